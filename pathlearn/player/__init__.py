"""Windows and films of recorded runs: replay, live, by hand, and the sandbox.

`run` holds what users call. A `story` turns one recording into scenes and a curve, and a `board`
draws stories beside their panels. `export` puts a board into a file, and `replay` into a window,
on which `live`, `manual` and `sandbox` build.
"""

from pathlearn import render as render  # It silences pygame's greeting, so it must come first.
