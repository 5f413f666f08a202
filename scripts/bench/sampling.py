"""The steps a second of `thompson`, beside those of release 0.1.0."""

import os
import statistics
import subprocess
import sys
import tempfile

from scripts.bench.timing import process
from scripts.common import ROOT, report

RELEASE = "d2ea511"
RATE = """
import time
from pathlearn import make_agent, make_env

env = make_env("graph3")
make_agent("thompson", env, 99).learn(10**5)
began = time.process_time()
steps = sum(make_agent("thompson", env, seed).learn(10**5).steps for seed in range(30))
print(steps / (time.process_time() - began))
"""


def rate(source: object) -> float:
    paths = os.environ | {"PYTHONPATH": str(source)}
    return float(process([sys.executable, "-c", RATE], cwd=source, env=paths)[2])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "pathlearn"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        rounds = [(rate(ROOT), rate(folder)) for _ in range(3)]
    ours, released = map(statistics.median, zip(*rounds, strict=True))
    figures = f"{ours:,.0f} steps a second, {ours / released:.1f}× release 0.1.0"
    report("bench/sampling", "Posterior sampling", ["case", "result"], [["`graph3`", figures]])
