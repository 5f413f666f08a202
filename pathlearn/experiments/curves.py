"""A comparison's learning curves."""

import io
import itertools
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from pathlearn.experiments.statistics import Result, bootstrap, by_label, iqm, wilson
from pathlearn.render.fonts import font_file
from pathlearn.support.text import printable
from pathlearn.support.types import Array

COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888")
_DASHES = ("-", "--", "-.")
_COLUMNS = ("share of runs with an optimal plan", "optimum ÷ plan's cost (IQM; 0: no plan)")
STYLE: Any = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.alpha": 0.25,
    "legend.frameon": False,
    "svg.hashsalt": "pathlearn",
    "text.parse_math": False,
    "text.usetex": False,
}


def draw_curves(comparison: dict[str, Any]) -> dict[str, bytes]:
    """Return the figure as "png" and as "svg". An agent that has stopped keeps its last plan."""
    results = comparison["results"]
    last = max(comparison["steps"] or 0, *(each["steps"] or 0 for each in results), 10)
    changes = {each["changed_at"] for each in results if each["changed_at"]}
    grid = np.unique(
        np.r_[np.geomspace(1, last, 150).round(), [*changes], [c - 1 or 1 for c in changes]]
    )
    groups = by_label(results)
    is_crowded = len(groups) > len(_DASHES)  # More bands than these would blur into one.
    with mpl.rc_context(STYLE), warnings.catch_warnings(action="ignore"):  # Of missing glyphs.
        height = 1 + 0.85 * len(groups) if is_crowded else 4.4
        figure = Figure(figsize=(11, height), layout="constrained")
        rows = figure.subplots(
            len(groups) if is_crowded else 1, 2, sharex=True, sharey=True, squeeze=False
        )
        dashes = ["-"] if is_crowded else _DASHES
        looks = zip(*map(itertools.cycle, (rows, COLOURS, dashes)), strict=False)
        for (label, runs), (row, colour, dash) in zip(groups.items(), looks, strict=False):
            levels = _levels(runs, grid)
            shares = [wilson(int((each == 1).sum()), len(each)) for each in levels]
            middles = [bootstrap(each, iqm, 400) for each in levels]
            for axes, estimates in zip(row, (shares, middles), strict=True):
                value, low, high = np.transpose(estimates)
                axes.fill_between(grid, low, high, color=colour, alpha=0.16, lw=0, step="post")
                axes.step(grid, value, color=colour, ls=dash, where="post", label=printable(label))
        _annotate(rows, last, changes)
        title = printable(
            f"{comparison['world']}: {len(comparison['seeds'])} seeds, with 95% intervals"
        )
        figure.suptitle(title, fontproperties=FontProperties(fname=font_file(title), size=12))
        return {kind: _saved(figure, kind) for kind in ("png", "svg")}


def _annotate(rows: Array, last: int, changes: set[int]) -> None:
    for top, bottom, title in zip(rows[0], rows[-1], _COLUMNS, strict=True):
        top.set_title(title, fontsize="medium")
        bottom.set(xscale="log", xlabel="environment steps", xlim=(1, last), ylim=(-0.05, 1.05))
        bottom.locator_params(axis="y", min_n_ticks=3)
        bottom.xaxis.set_major_formatter("{x:,.0f}")
        bottom.xaxis.set_minor_formatter("")
    for axes in rows[:, -1]:
        names = [line.get_label() for line in axes.lines]
        font = FontProperties(fname=font_file("".join(names)))
        axes.legend(axes.lines, names, loc="center left", bbox_to_anchor=(1, 0.5), prop=font)
    for axes, change in itertools.product(rows.flat, changes):
        axes.axvline(change, color="#555555", linewidth=0.8)


def _levels(runs: Sequence[Result], grid: Array) -> Array:
    """Optimum over cost: one row for each step of the grid, one column for each run."""
    levels = []
    for run in runs:
        steps, ratios = zip(*run["curve"], strict=True)
        values = np.array([0 if ratio is None else 1 / ratio for ratio in ratios])
        levels.append(values[np.searchsorted(steps, grid, side="right") - 1])
    return np.transpose(levels)


def _saved(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=150, metadata={"Date": None} if kind == "svg" else None)
    return buffer.getvalue()
