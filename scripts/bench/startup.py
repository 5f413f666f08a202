"""How long the command takes to start, beside `import gymnasium`."""

import os
import sys
import tempfile

from scripts.bench.timing import PATHLEARN, medians, process
from scripts.common import report

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        options = {"cwd": scratch, "env": os.environ | {"NUMBA_CACHE_DIR": scratch}}
        commands = [
            [sys.executable, "-c", "import gymnasium"],
            [*PATHLEARN, "--help"],
            [*PATHLEARN, "run", "arena"],
        ]
        cold = process(commands[-1], **options)[0]
        peer, helping, warm = medians(
            [lambda each=each: process(each, **options) for each in commands]
        )
    rows = [
        [name, f"{time:.2f}", f"{time / peer:.1f}×"]
        for name, time in (
            ("`--help`", helping),
            ("`run arena`", warm),
            ("the very first `run arena`", cold),
        )
    ]
    report("bench/startup", "Start-up", ["command", "seconds", "vs `import gymnasium`"], rows)
