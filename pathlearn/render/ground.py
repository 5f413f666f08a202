"""What lies under the graph: a map's cells, or an arena's obstacles."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pygame
import shapely

from pathlearn.graph.terrain import cell_kinds
from pathlearn.render import raster, theme
from pathlearn.render.camera import Camera
from pathlearn.support.types import Array


def terrain_colours(terrain: Array) -> Array:
    return np.array([theme.OBSTACLE, theme.PAPER, theme.WATER], np.uint8)[cell_kinds(terrain)]


def draw_cells(surface: pygame.Surface, camera: Camera, colours: Array) -> None:
    """Draw an image that has one pixel for each map cell, or the part of it that is in view."""
    corners = camera.to_world([(0, 0), camera.size]) + 0.5
    x0, y0 = np.floor(corners[0]).clip(0, colours.shape[1::-1]).astype(int)
    x1, y1 = np.ceil(corners[1]).clip(0, colours.shape[1::-1]).astype(int)
    if x0 < x1 and y0 < y1:
        part = pygame.image.frombuffer(colours[y0:y1, x0:x1].tobytes(), (x1 - x0, y1 - y0), "RGB")
        low, high = camera.to_pixels(np.array([(x0, y0), (x1, y1)]) - 0.5).round().astype(int)
        resize = pygame.transform.scale if camera.scale >= 2 else pygame.transform.smoothscale
        surface.blit(resize(part, (high - low).clip(1).tolist()), low.tolist())


def draw_obstacles(surface: pygame.Surface, camera: Camera, obstacles: Sequence[Any]) -> None:
    low, high = camera.to_pixels(camera.box)
    raster.polyline(
        surface, [low, (low[0], high[1]), high, (high[0], low[1]), low], 1.5, theme.RULE
    )
    view = shapely.box(*camera.to_world(np.array([(-9, -9), np.add(camera.size, 9)])).ravel())
    parts = shapely.get_parts(
        shapely.get_parts(shapely.intersection(np.array(obstacles, object), view))
    )
    rings, owners = shapely.get_rings(parts, return_index=True)
    points, ring_of = shapely.get_coordinates(rings, return_index=True)
    pixels = camera.to_pixels(points)
    ring_starts = np.searchsorted(ring_of, np.arange(len(rings) + 1))
    outline: list[list[float]] = []
    for ring, owner in enumerate(owners):
        # pygame fills by the even-odd rule, so a hole joined to its shell by a seam stays empty.
        outline += (pixels[ring_starts[ring] : ring_starts[ring + 1]] - 0.5).round().tolist()
        outline.append(outline[0])
        if ring + 1 == len(owners) or owners[ring + 1] != owner:
            pygame.draw.polygon(surface, theme.OBSTACLE, outline)
            outline = []
    joined = ring_of[:-1] == ring_of[1:]
    width = 1.6 if len(parts) < 100 else 0.9
    raster.strokes(surface, pixels[:-1][joined], pixels[1:][joined], width, theme.OBSTACLE_EDGE)
