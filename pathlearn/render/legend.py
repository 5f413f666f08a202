"""The legend. Whatever draws a thing also gives its key, so the two always agree."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from pathlearn.render import theme
from pathlearn.render.canvas import Box, Canvas
from pathlearn.render.fonts import text_width

Sample = Literal[
    "dot", "ring", "line", "band", "dashes", "arrow", "patch", "cross", "ramp", "digits"
]
_RAMP_ENDS, _RAMP_WIDTH = ("0.37", "1"), 6
_SAMPLE, _GAP, _PITCH = 2.7, 1.4, 1.6  # Of the font's size.
_SIZES = np.arange(13, 4, -0.5)


class Key(NamedTuple):
    """A "ramp" is the colour bar of activity, and "digits" stand for numbers in the picture."""

    name: str
    shape: Sample
    colour: theme.Colour = theme.INK


def draw_legend(canvas: Canvas, keys: Sequence[Key]) -> None:
    """Fill the canvas column by column, in the largest type that leaves room for every key."""
    keys = list({key.name: key for key in keys}.values())
    for size in _SIZES:
        rows = max(int(canvas.height / (_PITCH * size)), 1)
        columns = [keys[first : first + rows] for first in range(0, len(keys), rows)]
        widths = [max(_width(key) for key in column) * size for column in columns]
        if sum(widths) - _GAP * size <= canvas.width:
            break
    for left, column in zip(np.cumsum([0, *widths]), columns, strict=False):
        for row, key in enumerate(column):
            box = Box(left, row * _PITCH * size, canvas.width - left, _PITCH * size)
            _draw_key(canvas.part(box, size), key)


def _width(key: Key) -> float:
    ramp = _RAMP_WIDTH + text_width("  ".join(_RAMP_ENDS), 1) if key.shape == "ramp" else 0
    return max(_SAMPLE, ramp + 1) + text_width(key.name, 1) + _GAP


def _draw_key(canvas: Canvas, key: Key) -> None:
    """The canvas's unit is the font's size."""
    y, colour = canvas.height / 2, key.colour
    left, middle, right = np.array([[(0.35, y)], [(1.05, y)], [(1.75, y)]])
    match key.shape:
        case "dot":
            canvas.discs(middle, 0.5, colour if colour != theme.AGENT else theme.INK)
            canvas.discs(middle, 0.41, colour)
        case "ring":
            canvas.discs([middle[0]] * 2, [0.52, 0.34], [colour, theme.PAPER])
        case "line":
            canvas.strokes(left, right, 0.24, colour)
        case "band":
            canvas.strokes([left[0]] * 2, [right[0]] * 2, [0.7, 0.28], [colour, theme.PAPER])
        case "dashes":
            canvas.strokes(
                [(x, y) for x in (0.3, 1.35)], [(x, y) for x in (0.75, 1.8)], 0.24, colour
            )
        case "arrow":
            tails = [(0.45, y), (1.3, y - 0.3), (1.3, y + 0.3)]
            canvas.strokes(tails, [(1.65, y)] * 3, 0.12, colour)
        case "patch":
            canvas.fill(colour, Box(0.3, y - 0.48, 1.5, 0.96))
        case "cross":
            canvas.crosses(middle, 0.33, colour)
        case "digits":
            canvas.text("12", (1.05, y), 0.92, colour, align="center")
        case "ramp":
            return _draw_ramp(canvas, key.name)
    canvas.text(key.name, (_SAMPLE, y), 1)
    return None


def _draw_ramp(canvas: Canvas, name: str) -> None:
    y, (low, high) = canvas.height / 2, _RAMP_ENDS
    x = 0.3 + canvas.text(name, (0.3, y), 1) + 0.7
    x += canvas.text(low, (x, y), 1, theme.MUTED) + 0.3
    colours = theme.activity_colours(np.geomspace(1 / math.e, 1, 24))
    canvas.cells(Box(x, y - 0.45, _RAMP_WIDTH, 0.9), colours[None].astype(np.uint8))
    canvas.text(high, (x + _RAMP_WIDTH + 0.3, y), 1, theme.MUTED)
