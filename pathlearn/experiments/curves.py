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
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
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
    with mpl.rc_context(STYLE), warnings.catch_warnings(action="ignore"):  # Of missing glyphs.
        figure = Figure(figsize=(11, 4.4), layout="constrained")
        share, quality = figure.subplots(1, 2, sharex=True)
        looks = zip(itertools.cycle(COLOURS), itertools.cycle(_DASHES))
        lines, groups = [], by_label(results)
        for runs, (colour, dashes) in zip(groups.values(), looks, strict=False):
            levels = _levels(runs, grid)
            shares = [wilson(int((each == 1).sum()), len(each)) for each in levels]
            middles = [bootstrap(each, iqm, 400) for each in levels]
            for axes, estimates in ((share, shares), (quality, middles)):
                value, low, high = np.transpose(estimates)
                axes.fill_between(
                    grid, low, high, color=colour, alpha=0.09, linewidth=0, step="post"
                )
                line = axes.step(grid, value, color=colour, linestyle=dashes, where="post")
            lines += line
        for axes, title in (
            (share, "share of runs with an optimal plan"),
            (quality, "optimum ÷ plan's cost (IQM; 0: no plan)"),
        ):
            axes.set(
                xscale="log",
                xlabel="environment steps",
                ylabel=title,
                ylim=(-0.03, 1.03),
                xlim=(1, last),
            )
            axes.xaxis.set_major_formatter("{x:,.0f}")
            axes.xaxis.set_minor_formatter("")
            for change in changes:
                axes.axvline(change, color="#555555", linewidth=0.8)
        title = printable(
            f"{comparison['world']}: {len(comparison['seeds'])} seeds, with 95% intervals"
        )
        figure.suptitle(title, fontproperties=FontProperties(fname=font_file(title), size=12))
        names = [printable(label) for label in groups]
        figure.legend(
            lines,
            names,
            loc="outside right center",
            prop=FontProperties(fname=font_file("".join(names))),
        )
        return {kind: _saved(figure, kind) for kind in ("png", "svg")}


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
