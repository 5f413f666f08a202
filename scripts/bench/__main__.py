"""python -m scripts.bench [PART ...]"""

import sys

from scripts.common import run_parts

PARTS = (
    "planners",
    "routes",
    "first_search",
    "scale",
    "files",
    "envs",
    "agents",
    "sampling",
    "networks",
    "record",
    "player",
    "startup",
)

run_parts("scripts.bench", PARTS, sys.argv[1:])
