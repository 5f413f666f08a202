"""What the reproductions share: their mode, resumable work on all cores, and figures."""

import hashlib
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import matplotlib as mpl
import numpy as np
from joblib import Parallel, delayed
from matplotlib.figure import Figure

from pathlearn.experiments.figures import COLOURS, STYLE
from pathlearn.support.files import write_text
from pathlearn.support.source import source_digest
from scripts import common

T = TypeVar("T")
MODE = "full" if "full" in sys.argv else "quick"
FOLDER = common.RESULTS / MODE
_SEEDS_A_PIECE = 10

mpl.rcParams.update(STYLE | {"axes.prop_cycle": mpl.cycler(color=COLOURS), "text.parse_math": True})


def by_mode(quick: T, full: T) -> T:
    return full if MODE == "full" else quick


def over_seeds(work: Callable[..., Any], count: int, *arguments: Any) -> Any:
    """Return `work(seed, *arguments)` for seeds from 0, as an array with one row for each."""
    code = source_digest(), source_digest(common.ROOT / "scripts" / "reproduce")
    key = hashlib.sha256(repr((code, work.__name__, arguments)).encode()).hexdigest()
    pieces = [
        range(first, min(first + _SEEDS_A_PIECE, count))
        for first in range(0, count, _SEEDS_A_PIECE)
    ]
    paths = {
        seeds: common.RESULTS / "pieces" / f"{key[:16]}-{seeds.start}-{seeds.stop}.json"
        for seeds in pieces
    }
    missing = [seeds for seeds in pieces if not paths[seeds].exists()]
    calls = (delayed(work)(seed, *arguments) for seeds in missing for seed in seeds)
    rows = Parallel(-1, return_as="generator")(calls)
    for seeds in missing:
        piece = [np.asarray(next(rows), float).tolist() for _ in seeds]
        write_text(paths[seeds], json.dumps(piece), overwrite=True)
    list(rows)  # Lets joblib finish.
    return np.concatenate([json.loads(path.read_text()) for path in paths.values()])


def report(name: str, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    common.report(f"{MODE}/{name}", title, header, list(rows))


def figure(
    rows: int, columns: int, size: tuple[float, float], **options: Any
) -> tuple[Figure, Any]:
    drawing = Figure(figsize=size, layout="constrained")
    return drawing, drawing.subplots(rows, columns, **options)


def save(drawing: Figure, name: str) -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    drawing.savefig(FOLDER / f"{name}.png", dpi=110)
    print(f"Drew {FOLDER / name}.png\n", flush=True)
