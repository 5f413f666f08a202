"""The panel's chart of how far a run is from the optimum. Runs side by side share their axes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pathlearn.player.story import Curve
from pathlearn.render import theme
from pathlearn.render.axis import Axis, tick_text
from pathlearn.render.canvas import Box, Canvas
from pathlearn.render.fonts import text_width
from pathlearn.support.types import Array

LEAST_HEIGHT = 105
MOST_CHANGES = 30  # More marks than this would be a grey wash.
_SIZE, _FAILURE_BAND = 11, 16


class Axes(NamedTuple):
    steps: Axis
    excess: Axis


def shared_axes(curves: Sequence[Curve]) -> list[Axes]:
    """One axis of steps for all the curves, and one of excess for those that measure the same."""
    end = max(1, *(curve.end for curve in curves))
    settled = min((curve.steps[-1] for curve in curves if curve.steps.any()), default=end)
    steps = Axis(end) if end <= 200 or settled > end / 8 else Axis(end, max(settled / 3, 10))
    return [
        Axes(steps, _excess_axis([each.excess for each in curves if each.title == curve.title]))
        for curve in curves
    ]


def _excess_axis(curves: Sequence[Array]) -> Axis:
    excess = np.concatenate(curves)
    highest = excess[np.isfinite(excess)].max(initial=0) or 10
    digit = 10 ** max(math.floor(math.log10(highest)), 0)
    top = math.ceil(highest / digit) * digit
    return Axis(top) if top <= 100 else Axis(top, 10)


def draw_chart(canvas: Canvas, curve: Curve, axes: Axes, step: int, changes: Sequence[int]) -> None:
    """What is still to come at `step` is pale. Upright lines mark the world's `changes`."""
    canvas.text(curve.title, (0, 8), 12, theme.MUTED, most_width=canvas.width)
    left = text_width(curve.failure, _SIZE) + 7
    frame = Box(left, 21, canvas.width - left - 6, canvas.height - 54)
    top, bottom = frame.top + _FAILURE_BAND + 7, frame.bottom - 6

    def x_of(steps: Array | float) -> Array:
        return np.array(frame.left + frame.width * axes.steps.shares(steps))

    def y_of(excess: Array | float) -> Array:
        ys = bottom + (top - bottom) * axes.excess.shares(excess)
        return np.where(np.isfinite(excess), ys, frame.top + _FAILURE_BAND / 2)

    canvas.fill(theme.PAPER, frame)
    canvas.fill(theme.tint(theme.RULE, 0.6), frame._replace(height=_FAILURE_BAND))
    for tick in [*axes.excess.ticks(1.5 * _SIZE / max(bottom - top, 1)), math.inf]:
        y, name = float(y_of(tick)), curve.failure if tick == math.inf else tick_text(tick)
        canvas.text(name, (left - 5, y), _SIZE, theme.MUTED, align="right")
        if tick < math.inf:
            canvas.polyline([(left, y), (frame.right, y)], 0.7, theme.RULE)
    for tick in axes.steps.ticks(3.4 * _SIZE / frame.width):
        x, name = float(x_of(tick)), tick_text(tick)
        canvas.polyline([(x, frame.bottom), (x, frame.bottom + 3)], 1, theme.MUTED)
        x = min(x, canvas.width - text_width(name, _SIZE) / 2)
        canvas.text(name, (x, frame.bottom + 11), _SIZE, theme.MUTED, align="center")
    name = "steps" if axes.steps.is_even else "steps, log scale"
    if 0 < len(changes) <= MOST_CHANGES:
        y = frame.bottom + 25
        canvas.dashes(np.array([(1.5, y - 10)]), np.array([(1.5, y + 8)]), 1, theme.MUTED)
        canvas.text("world changes", (7, y), _SIZE, theme.MUTED)
        xs = x_of(np.array(changes))
        ends = [np.column_stack([xs, np.full(len(xs), y)]) for y in (frame.top, frame.bottom)]
        canvas.dashes(ends[0], ends[1], 1, theme.MUTED)
    canvas.text(name, (frame.right, frame.bottom + 25), _SIZE, theme.MUTED, align="right")
    canvas.outline(frame, 1, theme.RULE)

    now = min(step, curve.end)
    past = int(np.searchsorted(curve.steps, now, "right"))
    xs, ys = x_of(curve.steps), y_of(curve.excess)
    pale = theme.tint(theme.PLAN, 0.3)
    if curve.is_dots:
        dots, radius = np.column_stack([xs, ys]), 2 if len(xs) < 200 else 1.2
        canvas.discs(dots[past:], radius, pale)
        canvas.discs(dots[:past], radius, theme.PLAN)
    else:
        canvas.polyline(_staircase(xs, ys, x_of(curve.end)), 2, pale)
        canvas.polyline(_staircase(xs[:past], ys[:past], x_of(now)), 2, theme.PLAN)
    if past:
        canvas.discs([(xs[past - 1] if curve.is_dots else x_of(now), ys[past - 1])], 3.5, theme.INK)


def _staircase(xs: Array, ys: Array, end: Array) -> Array:
    return np.column_stack([np.append(xs, end).repeat(2)[1:-1], ys.repeat(2)])
