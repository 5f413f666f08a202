"""Draw a comparison's curves: all agents in one column of a paper, or each in a row of its own."""

import contextlib
import io
import itertools
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pathlearn.experiments import tables
from pathlearn.experiments.curves import Curve, curves_of, last_step
from pathlearn.experiments.rows import given_text
from pathlearn.render.fonts import font_file
from pathlearn.support.text import printable
from pathlearn.support.types import Saved

# Okabe and Ito's without its yellow, which is faint on white, and then four more.
COLOURS = (
    *("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#888888", "#882255", "#999933", "#5E3CC4"),
)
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
_MOST_BANDS = 4  # More would blur into one.

_PRINT: Any = {"font.size": 7.5, "axes.linewidth": 0.6, "svg.fonttype": "none", "pdf.fonttype": 42}
_COLUMN_INCHES, _LETTERS_IN_A_LINE, _MOST_CHANGES = 3.25, 56, 12
_DASHES = ("-", (0, (4, 1.2)), (0, (1, 1)))
_CHANGE: Any = {"color": "#555555", "linewidth": 0.7, "linestyle": (0, (2, 2))}
_NAMES = {
    "optimal": "runs with an\noptimal plan",
    "regret": "regret\nso far",
    "episode_cost_ratio": "episode's cost\nover its optimum",
}
_WITHOUT_DATE = {"png": None, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Figures:
    """The figures of one comparison, which share their axes, colours and dashes."""

    def __init__(self, comparison: Saved) -> None:
        self._curves, self._title = curves_of(comparison), printable(tables.headline(comparison))
        self._names = {
            row["label"]: printable(f"{row['label']} [{given_text(row)}]")
            for row in comparison["summary"]
        }
        looks = zip(itertools.cycle(COLOURS), itertools.cycle(_DASHES))
        self._looks: dict[str, Any] = {
            label: {"color": colour, "linestyle": dash, "linewidth": 1.2}
            for label, (colour, dash) in zip(self._names, looks, strict=False)
        }
        results = comparison["results"]
        changes = {at for each in results for at in each.get("changes", [each["changed_at"]]) if at}
        self.changes = sorted(changes) if len(changes) <= _MOST_CHANGES else []
        self.measures, self.is_crowded = list(self._curves), len(self._names) > _MOST_BANDS
        self._last = max(last_step(comparison), *self.changes, 0)
        # A logarithmic axis would squeeze what follows a change, and all of a short run.
        plans = [step for each in results for step, ratio in each["curve"] if ratio == 1]
        first = max(min(plans, default=self._last) // 2, 10)
        is_still = not (changes or comparison.get("varies"))
        self._first = first if self._last > 30 * first and is_still else 0
        self._x_name = "environment steps" + " (log scale)" * bool(self._first)

    def main(self, *kinds: str) -> dict[str, bytes]:
        """A panel for each measure, one above the other, as each kind of file."""
        lines = [Line2D([], [], **look) for look in self._looks.values()]
        names = [textwrap.fill(name, _LETTERS_IN_A_LINE - 8) for name in self._names.values()]
        if self.changes:
            lines, names = [*lines, Line2D([], [], **_CHANGE)], [*names, "the world changes"]
        across = 2 if max(map(len, names)) < _LETTERS_IN_A_LINE // 2 - 2 else 1
        legend_lines = -(-sum(1 + name.count("\n") for name in names) // across)
        with self._style():
            height = 0.75 + 1.2 * len(self._curves) + 0.14 * legend_lines
            figure = Figure(figsize=(_COLUMN_INCHES, height), layout="constrained")
            panels = figure.subplots(len(self._curves), sharex=True, squeeze=False)[:, 0]
            for axes, (measure, curves) in zip(panels, self._curves.items(), strict=True):
                for label, curve in reversed(curves.items()):  # The first agent lies on top.
                    self._draw(axes, measure, label, curve, with_band=not self.is_crowded)
                self._scale(axes, measure)
                axes.set_ylabel(_NAMES[measure])
            panels[-1].set_xlabel(self._x_name)
            figure.align_ylabels()
            figure.suptitle(textwrap.fill(self._title, _LETTERS_IN_A_LINE - 6), size="medium")
            figure.legend(
                lines,
                names,
                title="agent [what it is given]" + "; 95% bands" * (not self.is_crowded),
                loc="outside lower center",
                ncols=across,
                fontsize=7,
                labelspacing=0.3,
                columnspacing=0.8,
                handletextpad=0.4,
                borderpad=0,
            )
            return _saved(figure, kinds)

    def by_agent(self) -> bytes:
        """An SVG with a row of panels for each agent, in which its intervals can be seen."""
        with self._style():
            # The margins are fixed, as fitting them to so many panels would take seconds.
            width, height = 0.15 + 1.6 * max(len(self._curves), 2), 0.7 + 0.85 * len(self._names)
            figure = Figure(figsize=(width, height))
            sides = {"left": 0.45 / width, "right": 1 - 0.2 / width, "wspace": 0.45}
            ends = {"bottom": 0.4 / height, "top": 1 - 0.58 / height, "hspace": 0.5}
            shape = len(self._names), len(self._curves)
            rows = figure.subplots(*shape, squeeze=False, gridspec_kw=sides | ends)
            for row, (label, name) in zip(rows, self._names.items(), strict=True):
                row[0].set_title(name, loc="left", size="medium", y=1)
                for axes, (measure, curves) in zip(row, self._curves.items(), strict=True):
                    self._draw(axes, measure, label, curves[label], with_band=True)
                    self._scale(axes, measure, most_ticks=2)
                    axes.tick_params(labelbottom=label == list(self._names)[-1])
            for top, bottom, measure in zip(rows[0], rows[-1], self._curves, strict=True):
                top.set_title(f"{_NAMES[measure]}\n\n", size="medium", weight="bold", y=1)
                bottom.set_xlabel(self._x_name.removeprefix("environment "))
            return _saved(figure, ["svg"])["svg"]

    def _draw(self, axes: Axes, measure: str, label: str, curve: Curve, *, with_band: bool) -> None:
        look, shown = self._looks[label], self._shown(curve)
        steps, value, low, high = (each[shown] for each in curve)
        holds = measure == "optimal"
        axes.plot(steps, value, drawstyle="steps-post" if holds else "default", **look)
        if with_band:
            band = {"color": look["color"], "alpha": 0.15, "linewidth": 0}
            axes.fill_between(steps, low, high, step="post" if holds else None, **band)

    def _shown(self, curve: Curve) -> slice:
        """The points in view, and the one on either side."""
        first, last = np.searchsorted(curve.steps, [self._first, self._last])
        return slice(max(first - 1, 0), last + 1)

    def _scale(self, axes: Axes, measure: str, most_ticks: int = 4) -> None:
        axes.set(xscale="log" if self._first else "linear", xlim=(self._first, self._last))
        _tick(axes.xaxis, most_ticks)
        for change in self.changes:
            axes.axvline(change, **_CHANGE)
        if measure == "optimal":
            axes.set(ylim=(-0.04, 1.04), yticks=[0, 0.5, 1])
            axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
            return
        curves = self._curves[measure].values()
        values = np.concatenate([each.value[self._shown(each)] for each in curves])
        finals = [each.value[self._shown(each)][-1] for each in curves]
        best = 1.0 if "ratio" in measure else min(filter(lambda x: x > 0, finals), default=1)
        most = max(np.nanmax(values, initial=0), 1.5 if "ratio" in measure else best)
        # Over logarithmic steps, a regret that grows steadily is straight only on a like scale.
        if most > 20 * best or (self._first and measure == "regret" and any(values > 0)):
            least = best if "ratio" in measure else best / 10
            axes.set(yscale="log", ylim=(0.8 * least, 1.5 * most))
        else:
            bottom = 1 if "ratio" in measure else 0
            axes.set_ylim(bottom - 0.04 * (most - bottom), bottom + 1.12 * (most - bottom))
        _tick(axes.yaxis, most_ticks)
        if "ratio" in measure:  # The optimum needs a tick, and no other may crowd it.
            low, high = axes.get_ylim()
            least_tick = 2 if axes.get_yscale() == "log" else low + 0.2 * (high - low)
            axes.set_yticks([1, *(y for y in axes.get_yticks() if least_tick < y <= high)])

    @contextlib.contextmanager
    def _style(self) -> Iterator[None]:
        font = font_file("".join([self._title, *self._names.values()]))
        font_manager.fontManager.addfont(font)
        family: Any = {"font.family": [font_manager.get_font(font).family_name, "sans-serif"]}
        # The warnings are of missing glyphs.
        with mpl.rc_context(STYLE | _PRINT | family), warnings.catch_warnings(action="ignore"):
            yield


def _tick(axis: Any, most: int) -> None:
    if axis.get_scale() == "log":
        low, high = axis.get_view_interval()
        has_room = high / low < 10 ** (most / 2 + 0.3)
        axis.set_major_locator(ticker.LogLocator(subs=[1, 3][: 1 + has_room], numticks=most + 3))
    else:
        axis.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]))
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(lambda value, _: _short(value))


def _short(value: float) -> str:
    """
    >>> [_short(each) for each in (0.25, 1500, 20_000, 3e6)]
    ['0.25', '1,500', '20k', '3M']
    """
    if value >= 1e6:
        return f"{value / 1e6:,g}M"
    return f"{value / 1e3:g}k" if value >= 1e4 else f"{value:,g}"


def _saved(figure: Figure, kinds: Sequence[str]) -> dict[str, bytes]:
    files = {}
    for kind in kinds:
        figure.savefig(buffer := io.BytesIO(), format=kind, dpi=300, metadata=_WITHOUT_DATE[kind])
        figure.set_layout_engine(None)  # Laying it out once is enough.
        files[kind] = buffer.getvalue()
    return files
