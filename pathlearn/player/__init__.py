"""Windows and films of recorded runs: replay, live, by hand, and the sandbox."""

from pathlearn import render as render  # It silences pygame's greeting, so it must come first.
