"""Regenerate every result under results/. Finished pieces are kept, so a rerun resumes."""

import argparse

from scripts.common import run_parts

PARTS = (
    "baselines",
    "textbook",
    "best_route",
    "nnbf_planning",
    "nnbf_learning",
    "dla",
    "thompson",
    "travel",
    "length_weighted",
)

parser = argparse.ArgumentParser(prog="python -m scripts.reproduce", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
parser.add_argument("--mode", choices=["quick", "full"], default="quick")
arguments = parser.parse_args()
run_parts("scripts.reproduce", PARTS, arguments.parts, arguments.mode)
