"""What everything is drawn on. One kind of canvas makes pixels, and the other SVG and PDF."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.render import theme
from pathlearn.render.fonts import shortened, text_width
from pathlearn.support.types import Array

Point = tuple[float, float]
Size = tuple[int, int]
Align = Literal["left", "center", "right"]
# An outline and its holes, each an array of corners.
Shape = Sequence[Array]
T = TypeVar("T")

_MOST_DASHES = 200  # On one line, however far the viewer zooms in.
_HALF_CAPITAL = 0.365  # Of the font's size: from the middle of a digit down to the baseline.


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def corners(self) -> Array:
        xs, ys = (self.left, self.right), (self.top, self.bottom)
        return np.array([(xs[0], ys[0]), (xs[1], ys[0]), (xs[1], ys[1]), (xs[0], ys[1])])

    def contains(self, point: Point) -> bool:
        return self.left <= point[0] < self.right and self.top <= point[1] < self.bottom

    def scaled(self, factor: float) -> "Box":
        return Box(*(side * factor for side in self))


@dataclass
class Layer(Generic[T]):
    """What a canvas keeps between frames: what it drew from, the result, and its picture."""

    kept: tuple[tuple[object, ...], T, object] | None = None


class Canvas(ABC):
    """A surface whose x runs right and y down. A width or a colour is one for all, or one each.

    The abstract methods work in the units of the whole picture, and draw only within `_clip`.
    """

    def __init__(self, size: Size) -> None:
        self.width: float = size[0]
        self.height: float = size[1]
        self._origin, self._scale, self._clip = np.zeros(2), 1.0, Box(0, 0, *size)

    def part(self, box: Box, zoom: float = 1.0) -> Self:
        """A canvas that covers `box`, on which all is drawn `zoom` times as large."""
        part = copy.copy(self)
        part.width, part.height = box.width / zoom, box.height / zoom
        vars(part).update(
            _origin=self._placed(box[:2]), _scale=self._scale * zoom, _clip=self._placed_box(box)
        )
        return part

    def layer(self, layer: Layer[T], inputs: tuple[object, ...], paint: Callable[[], T]) -> T:
        """Call `paint`, which covers the canvas, unless its picture of these `inputs` is kept."""
        return paint()

    def fill(self, colour: theme.Colour, box: Box | None = None) -> None:
        self._fill(self._clip if box is None else self._placed_box(box), colour)

    def strokes(
        self, starts: ArrayLike, ends: ArrayLike, widths: ArrayLike, colours: ArrayLike
    ) -> None:
        """Draw lines with round ends, in order."""
        firsts = np.reshape(starts, (-1, 2))
        rows = np.empty((len(firsts), 8))
        rows[:, 0:2], rows[:, 2:4] = self._placed(firsts), self._placed(np.reshape(ends, (-1, 2)))
        rows[:, 4], rows[:, 5:] = np.multiply(widths, self._scale), colours
        self._strokes(rows if np.isfinite(rows).all() else rows[np.isfinite(rows).all(axis=1)])

    def polyline(self, points: ArrayLike, width: ArrayLike, colour: ArrayLike) -> None:
        corners = np.asarray(points)
        self.strokes(corners[:-1], corners[1:], width, colour)

    def outline(self, box: Box, width: float, colour: theme.Colour) -> None:
        self.polyline(box.corners[[0, 1, 2, 3, 0]], width, colour)

    def mesh(self, box: Box, columns: int, rows: int, width: float, colour: theme.Colour) -> None:
        """Rule a box into cells."""
        tops = np.linspace(box.corners[0], box.corners[1], columns + 1)
        lefts = np.linspace(box.corners[0], box.corners[3], rows + 1)
        self.strokes(tops, np.add(tops, (0, box.height)), width, colour)
        self.strokes(lefts, np.add(lefts, (box.width, 0)), width, colour)

    def discs(self, centres: ArrayLike, radius: ArrayLike, colour: ArrayLike) -> None:
        self.strokes(centres, centres, np.multiply(radius, 2), colour)

    def dashes(self, starts: Array, ends: Array, width: float, colour: theme.Colour) -> None:
        counts = (np.hypot(*(ends - starts).T) / (3 * width + 3)).clip(1, _MOST_DASHES).astype(int)
        line = np.repeat(np.arange(len(counts)), counts)
        rank = np.arange(len(line)) - (counts.cumsum() - counts)[line]
        period = ((ends - starts) / counts[:, None])[line]
        firsts = starts[line] + period * (rank[:, None] + 0.3)
        self.strokes(firsts, firsts + 0.4 * period, width, colour)

    def crosses(self, centres: ArrayLike, radius: float, colour: theme.Colour) -> None:
        for arm in np.array([(radius, radius), (radius, -radius)]):
            self.strokes(np.subtract(centres, arm), np.add(centres, arm), 0.6 * radius, colour)

    def shapes(self, shapes: Sequence[Shape], colours: ArrayLike) -> None:
        placed = [[self._placed(ring) for ring in shape] for shape in shapes]
        if placed:
            self._shapes(placed, np.broadcast_to(colours, (len(placed), 3)).round().astype(int))

    def cells(self, box: Box, colours: Array) -> None:
        """Fill a box with a grid of cells, whose `colours` are bytes, as rows × columns × RGB."""
        self._cells(self._placed_box(box), colours)

    def text(
        self,
        text: str,
        at: Point,
        size: float,
        colour: theme.Colour = theme.INK,
        *,
        align: Align = "left",
        bold: bool = False,
        most_width: float = np.inf,
    ) -> float:
        """Write a line whose middle is level with `at`, cut short if need be. Return its width."""
        text = shortened(text, size, bold, most_width)
        x, baseline = self._placed((at[0], at[1] + _HALF_CAPITAL * size)).tolist()
        if text.strip():
            self._text(text, (x, baseline), size * self._scale, colour, align, bold)
        return text_width(text, size, bold)

    def _placed(self, points: ArrayLike) -> Array:
        placed: Array = np.multiply(points, self._scale) + self._origin
        return placed

    def _placed_box(self, box: Box) -> Box:
        left, top = self._placed(box[:2]).tolist()
        return box.scaled(self._scale)._replace(left=left, top=top)

    @abstractmethod
    def _fill(self, box: Box, colour: theme.Colour) -> None: ...

    @abstractmethod
    def _strokes(self, rows: Array) -> None:
        """Each row is x0, y0, x1, y1, the width, and red, green and blue. All are finite."""

    @abstractmethod
    def _shapes(self, shapes: Sequence[Shape], colours: Array) -> None: ...

    @abstractmethod
    def _cells(self, box: Box, colours: Array) -> None: ...

    @abstractmethod
    def _text(
        self, text: str, at: Point, size: float, colour: theme.Colour, align: Align, bold: bool
    ) -> None:
        """`at` is on the baseline."""
