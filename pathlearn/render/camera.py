"""From the world's coordinates to pixels, with zoom and pan."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.render.layout import positions_of
from pathlearn.support.types import Array
from pathlearn.worlds.state import WorldMap


@dataclass(frozen=True)
class Lens:
    """How far the viewer has zoomed, and panned in shares of the whole world's picture."""

    zoom: float = 1.0
    pan: tuple[float, float] = (0.0, 0.0)

    def panned(self, pixels: ArrayLike, size: tuple[int, int]) -> "Lens":
        x, y = (self.pan + np.asarray(pixels) / size / self.zoom).clip(-0.5, 0.5).tolist()
        return replace(self, pan=(x, y))

    def zoomed(self, factor: float, about: ArrayLike, size: tuple[int, int]) -> "Lens":
        """Keep what is at the pixel `about` in its place."""
        zoom = min(max(self.zoom * factor, 1.0), 500.0)
        offset = np.asarray(about) - np.divide(size, 2)
        return (
            Lens()
            if zoom == 1
            else Lens(zoom, self.pan).panned(offset * (1 - zoom / self.zoom), size)
        )


class Camera:
    def __init__(self, world_map: WorldMap, size: tuple[int, int], lens: Lens) -> None:
        terrain, margin = world_map.graph.terrain, 0.03
        if terrain is not None:
            box = np.array([(0, 0), terrain.shape[::-1]]) - 0.5
        elif world_map.bounds is not None:
            box = np.reshape(world_map.bounds, (2, 2))
        else:
            places = positions_of(world_map)
            box, margin = np.array([places.min(axis=0), places.max(axis=0)]), 0.08
        extent = np.maximum(box[1] - box[0], (box[1] - box[0]).max() / 1e3 or 1)
        self.size, self.box = size, box
        self.scale = float((np.multiply(size, 1 - 2 * margin) / extent).min() * lens.zoom)
        # A map's rows run downwards, as the screen's do; every other y runs up.
        self._factor = self.scale * np.array([1, 1 if terrain is not None else -1])
        middle = np.multiply(size, 0.5 + np.multiply(lens.pan, lens.zoom))
        self._shift = middle - box.mean(axis=0) * self._factor

    def to_pixels(self, points: ArrayLike) -> Array:
        pixels: Array = np.asarray(points) * self._factor + self._shift
        return pixels

    def to_world(self, pixels: ArrayLike) -> Array:
        points: Array = (np.asarray(pixels) - self._shift) / self._factor
        return points
