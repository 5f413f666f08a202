"""Scenes and recordings, which are plain data, and the pygame code that draws and plays them."""

import os

# pygame greets on standard output, where it would spoil `--json`.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
