"""The canvas of pixels. It antialiases its own lines, as pygame is too slow for ten thousand."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import cast

import numpy as np
import pygame

from pathlearn.render import theme
from pathlearn.render.canvas import Align, Box, Canvas, Layer, Point, Shape, Size, T
from pathlearn.render.fonts import lettering
from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array

_FARTHEST = 1e12  # Pixels. The kernel squares its coordinates, and must not overflow.
_SHARE_TO_THE_LEFT = {"left": 0.0, "center": 0.5, "right": 1.0}


class RasterCanvas(Canvas):
    def __init__(self, size: Size) -> None:
        size = max(size[0], 1), max(size[1], 1)
        super().__init__(size)
        self.surface = pygame.Surface(size, depth=32)

    def to_array(self) -> Array:
        """Return a height × width × RGB copy."""
        flat = np.frombuffer(pygame.image.tobytes(self.surface, "RGB"), np.uint8)
        return flat.reshape(self.surface.get_height(), self.surface.get_width(), 3).copy()

    def layer(self, layer: Layer[T], inputs: tuple[object, ...], paint: Callable[[], T]) -> T:
        if layer.kept and all(old is new for old, new in zip(layer.kept[0], inputs, strict=True)):
            self._clipped().blit(cast(pygame.Surface, layer.kept[2]), self._area())
        else:
            layer.kept = inputs, paint(), self.surface.subsurface(self._area()).copy()
        return layer.kept[1]

    def _fill(self, box: Box, colour: theme.Colour) -> None:
        self._clipped().fill(colour, _whole_pixels(box).clip(self._area()))

    def _strokes(self, rows: Array) -> None:
        memory = self.surface.get_buffer()
        pixels = np.asarray(memory).view(np.uint32).reshape(self.surface.get_height(), -1)
        area = self._area()
        clip = np.array([*area.topleft, *area.bottomright], float)
        _draw(pixels, rows.clip(-_FARTHEST, _FARTHEST), clip, self.surface.get_shifts()[:3])

    def _shapes(self, shapes: Sequence[Shape], colours: Array) -> None:
        surface, rims = self._clipped(), []
        for shape, colour in zip(shapes, colours.tolist(), strict=True):
            corners: list[list[float]] = []
            for ring in shape:
                # pygame fills by the even-odd rule, so a hole joined on by a seam stays empty.
                points = ring.tolist()
                points.append(points[0])
                corners += [*points, shape[0][0].tolist()]
                rims += [(*a, *b, 1.2, *colour) for a, b in itertools.pairwise(points)]
            pygame.draw.polygon(surface, colour, corners)
        self._strokes(np.array(rims, float))

    def _cells(self, box: Box, colours: Array) -> None:
        rows, columns, _ = colours.shape
        place = _whole_pixels(box)
        if box.width < 2 * columns and box.height < 2 * rows:
            image = pygame.transform.smoothscale(_surface_of(colours), place.size)
            self._clipped().blit(image, place)
        elif seen := place.clip(self._area()):  # Zoomed in, one cell may dwarf the screen.
            xs = (np.arange(seen.left, seen.right) + 0.5 - place.left) * columns / place.width
            ys = (np.arange(seen.top, seen.bottom) + 0.5 - place.top) * rows / place.height
            pixels = colours.take(xs.astype(int), axis=1).take(ys.astype(int), axis=0)
            self._clipped().blit(_surface_of(pixels), seen)

    def _text(
        self, text: str, at: Point, size: float, colour: theme.Colour, align: Align, bold: bool
    ) -> None:
        image, ascent = lettering(text, size, colour, bold)
        left = at[0] - _SHARE_TO_THE_LEFT[align] * image.get_width()
        self._clipped().blit(image, (round(left), round(at[1] - ascent)))

    def _area(self) -> pygame.Rect:
        """The pixels that may be drawn on, which never reach beyond the surface."""
        whole = self.surface.get_rect()
        return _whole_pixels(self._clip).clip(whole) or pygame.Rect()

    def _clipped(self) -> pygame.Surface:
        self.surface.set_clip(self._area())
        return self.surface


def _surface_of(colours: Array) -> pygame.Surface:
    return pygame.image.frombuffer(colours.tobytes(), (colours.shape[1], colours.shape[0]), "RGB")


def _whole_pixels(box: Box) -> pygame.Rect:
    left, top = round(box.left), round(box.top)
    return pygame.Rect(left, top, max(round(box.right) - left, 1), max(round(box.bottom) - top, 1))


@leaf_jit
def _draw(pixels: Array, rows: Array, clip: Array, shifts: tuple[int, int, int]) -> None:
    """A pixel's coverage falls from 1 to 0 as its centre crosses the stroke's outline."""
    x_low, y_low, x_high, y_high = clip[0], clip[1], clip[2], clip[3]
    for i in range(len(rows)):
        x0, y0, dx, dy = rows[i, 0], rows[i, 1], rows[i, 2] - rows[i, 0], rows[i, 3] - rows[i, 1]
        reach, opacity = max(rows[i, 4], 1.0) / 2 + 0.5, min(rows[i, 4], 1.0)
        left, right = max(min(x0, x0 + dx) - reach, x_low), min(max(x0, x0 + dx) + reach, x_high)
        top, bottom = max(min(y0, y0 + dy) - reach, y_low), min(max(y0, y0 + dy) + reach, y_high)
        if not (left < right and top < bottom):
            continue
        per_length = 1 / max(dx * dx + dy * dy, 1e-12)
        slope = dx / dy if abs(dy) > 1e-6 else 0.0
        half_run = reach * math.sqrt(1 + slope * slope) if abs(dy) > 1e-6 else math.inf
        for y in range(int(top + 0.5), int(bottom + 0.5)):
            py = y + 0.5 - y0
            first, last = (
                max(left, x0 + py * slope - half_run),
                min(right, x0 + py * slope + half_run),
            )
            for x in range(int(min(first, right) + 0.5), int(max(last, left) + 0.5)):
                px = x + 0.5 - x0
                along = min(max((px * dx + py * dy) * per_length, 0.0), 1.0)
                gap = math.sqrt((px - along * dx) ** 2 + (py - along * dy) ** 2)
                share = min(reach - gap, 1.0) * opacity
                if share > 0:
                    old, new = np.int64(pixels[y, x]), 0
                    for channel, shift in enumerate(shifts):
                        value = (old >> shift) & 255
                        new |= int(value + (rows[i, 5 + channel] - value) * share + 0.5) << shift
                    pixels[y, x] = new
