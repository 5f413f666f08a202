"""An arena's floor and its obstacles."""

import itertools

import numpy as np
import shapely

from pathlearn.render import theme
from pathlearn.render.canvas import Box, Canvas
from pathlearn.render.legend import Key
from pathlearn.render.placement import Placement
from pathlearn.render.scene import Scene


def draw_obstacles(canvas: Canvas, place: Placement, scene: Scene) -> list[Key]:
    camera = place.camera
    corners = np.sort(camera.to_pixels(place.layout.box), axis=0)
    canvas.outline(Box(*corners[0], *(corners[1] - corners[0])), 1.5 * place.em, theme.RULE)
    view = shapely.box(*camera.to_world(np.array([(-9, -9), np.add(camera.size, 9)])).ravel())
    in_view = shapely.intersection(np.array(scene.state.obstacles, object), view)
    parts = shapely.get_parts(shapely.get_parts(in_view))
    rings, owners = shapely.get_rings(parts, return_index=True)
    if not len(rings):
        return []
    points, ring_of = shapely.get_coordinates(rings, return_index=True)
    outlines = np.split(camera.to_pixels(points), np.flatnonzero(np.diff(ring_of)) + 1)
    firsts = np.flatnonzero(np.diff(owners, prepend=-1, append=-1))
    canvas.shapes([outlines[a:b] for a, b in itertools.pairwise(firsts)], theme.WALL)
    return [Key("obstacle", "patch", theme.WALL)]
