"""What the scripts share: where data and results live, and how a table is printed."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).parent.parent
RESULTS = ROOT / "results"
# Public data sets that may not be redistributed; docs/results.md says where to get them.
DATA = Path(os.environ.get("PATHLEARN_DATA", ROOT.parent / "shared" / "data"))


def data_file(name: str) -> Path | None:
    """Return a data set's path, or say that its case is skipped."""
    if (DATA / name).exists():
        return DATA / name
    print(f"Skipped: {name} is not in the data folder (set PATHLEARN_DATA).", flush=True)
    return None


def report(name: str, title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print a Markdown table, and keep it as results/NAME.md."""
    lines = [header, ["---"] * len(header), *rows]
    text = f"### {title}\n\n" + "".join(f"| {' | '.join(map(str, row))} |\n" for row in lines)
    print(text, flush=True)
    path = RESULTS / f"{name}.md"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def run_parts(package: str, parts: Sequence[str], chosen: Sequence[str], *arguments: str) -> None:
    """Run each chosen part in a process of its own, so that none warms or crowds the next."""
    if odd := [name for name in chosen if name not in parts]:
        sys.exit(f"unknown part {odd[0]!r}; choose from {', '.join(parts)}")
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    for name in chosen or parts:
        command = [sys.executable, "-m", f"{package}.{name}", *arguments]
        subprocess.run(command, check=True, cwd=ROOT, env=os.environ | threads)
