"""The canvas of SVG and PDF figures: paths and text, with no pixels. Its unit is the point."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path as FilePath

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from numpy.typing import ArrayLike

from pathlearn.render import theme
from pathlearn.render.canvas import Align, Box, Canvas, Point, Shape, Size
from pathlearn.render.fonts import font_file
from pathlearn.support.types import Array

_POINTS_AN_INCH = 72
_STYLE = {
    "svg.fonttype": "none",  # Text stays text,
    "pdf.fonttype": 42,  # in a font that journals accept.
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "svg.hashsalt": "pathlearn",
    "text.parse_math": False,
}
_MOVE, _LINE, _CLOSE = Path.MOVETO, Path.LINETO, Path.CLOSEPOLY
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])


class VectorCanvas(Canvas):
    def __init__(self, size: Size) -> None:
        super().__init__(size)
        self._size = size
        self._transform = Affine2D().scale(1, -1).translate(0, size[1])
        # Each artist is made when the figure is saved, under the figure's own settings.
        self._marks: list[tuple[Callable[[], Artist], Box]] = []

    def save(self, path: FilePath) -> None:
        """Write an SVG or a PDF, as the extension says. The same picture gives the same bytes."""
        with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            width, height = np.divide(self._size, _POINTS_AN_INCH)
            figure = Figure((width, height), dpi=_POINTS_AN_INCH)
            for make, clip in self._marks:
                artist = figure.add_artist(make())
                artist.set(transform=self._transform, zorder=0, clip_on=True)
                artist.set_clip_box(TransformedBbox(Bbox.from_bounds(*clip), self._transform))
            date = "Date" if path.suffix.lower() == ".svg" else "CreationDate"
            figure.savefig(path, metadata={date: None})

    def _fill(self, box: Box, colour: theme.Colour) -> None:
        self._add_path(_rings(box.corners[None, [0, 1, 2, 3, 0]]), colour)

    def _strokes(self, rows: Array) -> None:
        """Neighbouring strokes of one style make one path."""
        is_disc = (rows[:, 0:2] == rows[:, 2:4]).all(axis=1)
        styles = np.column_stack([rows[:, 4].round(1).clip(0.1), rows[:, 5:].round(), is_disc])
        for first, last in _runs(styles):
            width, *colour, are_discs = styles[first].tolist()
            ends = rows[first:last, :4].reshape(-1, 2, 2).round(2)
            if are_discs:  # Some viewers leave out a line of no length.
                circle = Path.unit_circle()
                points = ends[:, :1] + np.multiply(circle.vertices, width / 2)
                self._add_path(_repeated(points, np.asarray(circle.codes)), colour)
            else:
                self._add_path(_repeated(ends, [_MOVE, _LINE]), colour, width)

    def _shapes(self, shapes: Sequence[Shape], colours: Array) -> None:
        for first, last in _runs(colours):
            rings = [
                _rings(np.vstack([ring, ring[:1]])[None, :: 1 if is_forwards else -1])
                for shape in shapes[first:last]
                for number, ring in enumerate(shape)
                # A hole stays empty only if it winds against its outline.
                for is_forwards in [_is_clockwise(ring) == (number == 0)]
            ]
            self._add_path(Path.make_compound_path(*rings), colours[first].tolist())

    def _cells(self, box: Box, colours: Array) -> None:
        """Each run of like cells in a row is a rectangle, and each colour one path."""
        height, width, _ = colours.shape
        rows = np.repeat(np.arange(height), width)
        firsts, lasts = _runs(np.column_stack([colours.reshape(-1, 3), rows])).T
        corners = np.column_stack([firsts % width, firsts // width])[:, None]
        sides = np.column_stack([lasts - firsts, np.ones(len(firsts))])[:, None]
        rectangles = (corners + _SQUARE * sides) * np.divide(box[2:], (width, height)) + box[:2]
        palette, kinds = np.unique(colours.reshape(-1, 3)[firsts], axis=0, return_inverse=True)
        for kind, colour in enumerate(palette.tolist()):
            if tuple(colour) != theme.PAPER:
                self._add_path(_rings(rectangles[kinds == kind].round(2)), colour)

    def _text(
        self, text: str, at: Point, size: float, colour: theme.Colour, align: Align, bold: bool
    ) -> None:
        def make() -> Text:
            weight = "bold" if bold else "normal"
            font = FontProperties(fname=font_file(text, bold), size=round(size, 2), weight=weight)
            return Text(*at, text, color=_hex(colour), ha=align, fontproperties=font)

        self._marks.append((make, self._clip))

    def _add_path(self, path: Path, colour: Sequence[float], width: float = 0) -> None:
        """With a `width` the path is stroked, and without one it is filled."""
        face, edge = ("none", _hex(colour)) if width else (_hex(colour), "none")

        def make() -> PathPatch:
            return PathPatch(path, fc=face, ec=edge, lw=width, capstyle="round", snap=False)

        self._marks.append((make, self._clip))


def _runs(rows: Array) -> Array:
    """Where each run of equal rows begins and ends."""
    firsts = np.flatnonzero(np.r_[len(rows) > 0, (rows[1:] != rows[:-1]).any(axis=1)])
    return np.column_stack([firsts, np.r_[firsts, len(rows)][1:]])


def _repeated(figures: Array, codes: ArrayLike) -> Path:
    """One path of many figures, which all have the same `codes`."""
    return Path(figures.reshape(-1, 2), np.tile(codes, len(figures)))


def _rings(rings: Array) -> Path:
    return _repeated(rings, [_MOVE, *[_LINE] * (rings.shape[1] - 2), _CLOSE])


def _is_clockwise(ring: Array) -> bool:
    x, y = ring.T
    return bool(x @ np.roll(y, 1) > y @ np.roll(x, 1))


def _hex(colour: Sequence[float]) -> str:
    return f"#{bytes(map(int, colour)).hex()}"
