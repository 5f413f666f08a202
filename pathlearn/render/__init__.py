"""Draw one scene: a world as it stands, with what an agent has learned of it."""

import os

# pygame greets on standard output, where it would spoil `--json`.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
