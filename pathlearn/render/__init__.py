"""Draw one scene: a world as it stands, with what an agent has learned of it.

A `scene` is plain data. `layout` and `placement` say where its nodes go, and `painter` draws it
with `grid`, `roll`, `obstacles`, `lines` and `nodes`. They all draw on a `canvas`, which is either
`raster`, for windows and films, or `vector`, for SVG and PDF.
"""

import os

# pygame greets on standard output, where it would spoil `--json`.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
