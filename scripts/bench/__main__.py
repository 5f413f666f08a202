"""python -m scripts.bench [PART ...]"""

import sys

from scripts.common import run_parts

PARTS = ("planners", "scale", "files", "envs", "agents", "player", "startup")

run_parts("scripts.bench", PARTS, sys.argv[1:])
