"""From the world's coordinates to pixels, with zoom and pan."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.render.canvas import Point
from pathlearn.render.layout import Layout
from pathlearn.support.types import Array


@dataclass(frozen=True)
class Lens:
    """How far the viewer has zoomed, and panned in shares of the whole world's picture."""

    zoom: float = 1.0
    pan: tuple[float, float] = (0.0, 0.0)

    def panned(self, pixels: ArrayLike, size: Point) -> "Lens":
        x, y = (self.pan + np.asarray(pixels) / size / self.zoom).clip(-0.5, 0.5).tolist()
        return replace(self, pan=(x, y))

    def zoomed(self, factor: float, about: ArrayLike, size: Point) -> "Lens":
        """Keep what is at the pixel `about` in its place."""
        zoom = min(max(self.zoom * factor, 1.0), 500.0)
        offset = np.asarray(about) - np.divide(size, 2)
        return (
            Lens()
            if zoom == 1
            else Lens(zoom, self.pan).panned(offset * (1 - zoom / self.zoom), size)
        )


class Camera:
    """Unzoomed, it shows the whole layout, with a `margin` of pixels beside it and above it."""

    def __init__(self, layout: Layout, size: Point, lens: Lens, margin: Point = (0, 0)) -> None:
        room = np.maximum(np.subtract(size, np.multiply(margin, 2)), np.divide(size, 3))
        self.size, self.scale = size, float((room / layout.extent).min() * lens.zoom)
        # A map's rows run downwards, as the screen's do; every other y runs up.
        self._factor = self.scale * np.array([1, 1 if layout.is_grid else -1])
        middle = np.multiply(size, 0.5 + np.multiply(lens.pan, lens.zoom))
        self._shift = middle - layout.box.mean(axis=0) * self._factor

    def to_pixels(self, points: ArrayLike) -> Array:
        pixels: Array = np.asarray(points) * self._factor + self._shift
        return pixels

    def to_world(self, pixels: ArrayLike) -> Array:
        points: Array = (np.asarray(pixels) - self._shift) / self._factor
        return points
