"""Antialiased lines and discs by the ten thousand, which pygame's own calls are too slow for."""

import math
from typing import Any

import numpy as np
import pygame
from numpy.typing import ArrayLike

from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array


def strokes(
    surface: pygame.Surface,
    starts: ArrayLike,
    ends: ArrayLike,
    widths: ArrayLike,
    colours: ArrayLike,
) -> None:
    """Draw lines with round ends, in order. Widths and colours are one for all, or one each."""
    firsts = np.reshape(starts, (-1, 2))
    rows = np.empty((len(firsts), 8))
    rows[:, 0:2], rows[:, 2:4] = firsts, np.reshape(ends, (-1, 2))
    rows[:, 4], rows[:, 5:] = widths, colours
    memory: Any = surface.get_buffer()
    pixels = np.frombuffer(memory, np.uint32).reshape(surface.get_height(), -1)
    _draw(pixels, rows, *surface.get_shifts()[:3])


def polyline(
    surface: pygame.Surface, points: ArrayLike, width: ArrayLike, colour: ArrayLike
) -> None:
    corners = np.asarray(points)
    strokes(surface, corners[:-1], corners[1:], width, colour)


def discs(
    surface: pygame.Surface, centres: ArrayLike, radius: ArrayLike, colour: ArrayLike
) -> None:
    strokes(surface, centres, centres, 2 * np.asarray(radius), colour)


def blank(size: tuple[int, int], colour: tuple[int, int, int]) -> pygame.Surface:
    surface = pygame.Surface((max(size[0], 1), max(size[1], 1)), depth=32)
    surface.fill(colour)
    return surface


def to_array(surface: pygame.Surface) -> Array:
    """Return a height × width × RGB copy."""
    flat = np.frombuffer(pygame.image.tobytes(surface, "RGB"), np.uint8)
    return flat.reshape(surface.get_height(), surface.get_width(), 3).copy()


@leaf_jit
def _draw(pixels: Array, rows: Array, red_shift: int, green_shift: int, blue_shift: int) -> None:
    """A pixel's coverage falls from 1 to 0 as its centre crosses the stroke's outline."""
    height, width = pixels.shape
    for i in range(len(rows)):
        x0, y0, dx, dy = rows[i, 0], rows[i, 1], rows[i, 2] - rows[i, 0], rows[i, 3] - rows[i, 1]
        reach, opacity = max(rows[i, 4], 1.0) / 2 + 0.5, min(rows[i, 4], 1.0)
        left, right = max(min(x0, x0 + dx) - reach, 0.0), min(max(x0, x0 + dx) + reach, width)
        top, bottom = max(min(y0, y0 + dy) - reach, 0.0), min(max(y0, y0 + dy) + reach, height)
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
                    for channel, shift in enumerate((red_shift, green_shift, blue_shift)):
                        value = (old >> shift) & 255
                        new |= int(value + (rows[i, 5 + channel] - value) * share + 0.5) << shift
                    pixels[y, x] = new
