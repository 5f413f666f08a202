"""Share out a picture of any size among the worlds, their panels and the legend."""

import functools
import math
from typing import NamedTuple

from pathlearn.player.panel import LEAST_WIDE
from pathlearn.render.canvas import Box, Size

# Before zooming:
PANEL_WIDTH, LEGEND_HEIGHT, TITLE_HEIGHT = 264, 56, 30
_USUAL_SIZE = (900, 620)
_WIDE_PANEL, _TALL_PANEL, _LONE_PANEL = 166, 300, 400  # Heights.
_LEAST_WORLD = 240


class Arrangement(NamedTuple):
    """Text is `zoom` times its usual size. With no `legend` box, it goes in the only panel."""

    zoom: float
    worlds: list[Box]
    panels: list[Box]
    legend: Box | None = None


def zoom_for(size: Size) -> float:
    """Text grows with the picture. It shrinks more slowly, so as to stay legible."""
    fit = min(size[0] / _USUAL_SIZE[0], size[1] / _USUAL_SIZE[1])
    return float(fit if fit > 1 else fit**0.6)


def natural_size(side: int, count: int, aspect: float, with_panels: bool) -> Size:
    """A size in which one world is about `side` across. `aspect` is its width over its height."""
    aspect = min(max(aspect, 0.9 if with_panels else 0.4), 1.6 if with_panels else 3)
    width, height = side * aspect**0.5, side / aspect**0.5
    if count == 1 and with_panels:
        return round(side * (aspect**0.8 + 0.42)), side
    columns = count if count <= 3 else math.ceil(count**0.5)
    rows, shrink = math.ceil(count / columns), min(1, 2.2 / columns)
    width, height = width * shrink, height * shrink
    if with_panels:
        width, height = max(width, LEAST_WIDE + 10), height + _WIDE_PANEL + LEGEND_HEIGHT / rows
    return round(width * columns), round(height * rows)


@functools.lru_cache(maxsize=8)
def arrange(size: Size, count: int, aspect: float, with_panels: bool) -> Arrangement:
    """Of all grids, with the panels beside the worlds or under them, take the most legible."""

    def legibility(option: Arrangement) -> float:
        world = option.worlds[0]
        return float(min(world.width / aspect, world.height) * option.zoom**1.5)

    grids = [(columns, math.ceil(count / columns)) for columns in range(1, count + 1)]
    if not with_panels:
        return max((_bare(size, count, *grid) for grid in grids), key=legibility)
    options = [_beside(size, count, *grid) for grid in grids]
    if count > 1 or size[0] < size[1]:
        options += [_under(size, count, *grid, wide) for grid in grids for wide in (True, False)]
    return max(options, key=legibility)


def _cells(size: Size, count: int, columns: int, rows: int, footer: float) -> list[Box]:
    width, height = size[0] / columns, (size[1] - footer) / rows
    return [Box(i % columns * width, i // columns * height, width, height) for i in range(count)]


def _footer(size: Size, height: float) -> Box | None:
    return Box(0, size[1] - height, size[0], height) if height else None


def _bare(size: Size, count: int, columns: int, rows: int) -> Arrangement:
    """In place of panels, several runs have a line each for their titles."""
    zoom = min(zoom_for(size), size[1] / rows / 150)
    title = TITLE_HEIGHT * zoom * (count > 1)
    cells = _cells(size, count, columns, rows, 0)
    worlds = [cell._replace(top=cell.top + title, height=cell.height - title) for cell in cells]
    return Arrangement(zoom, worlds, [cell._replace(height=title) for cell in cells])


def _beside(size: Size, count: int, columns: int, rows: int) -> Arrangement:
    footer, least = (LEGEND_HEIGHT, _TALL_PANEL) if count > 1 else (0, _LONE_PANEL)
    zoom = min(
        zoom_for(size),
        size[0] / columns / (PANEL_WIDTH + _LEAST_WORLD),
        size[1] / (rows * least + footer),
    )
    cells, panel = _cells(size, count, columns, rows, footer * zoom), PANEL_WIDTH * zoom
    worlds = [cell._replace(width=cell.width - panel) for cell in cells]
    panels = [cell._replace(left=cell.right - panel, width=panel) for cell in cells]
    return Arrangement(zoom, worlds, panels, _footer(size, footer * zoom))


def _under(size: Size, count: int, columns: int, rows: int, is_wide: bool) -> Arrangement:
    least, height = (LEAST_WIDE + 1, _WIDE_PANEL) if is_wide else (PANEL_WIDTH, _TALL_PANEL)
    zoom = min(
        zoom_for((max(size), min(size))),
        size[0] / columns / least,
        size[1] / (rows * (height + _LEAST_WORLD) + LEGEND_HEIGHT),
    )
    cells, panel = _cells(size, count, columns, rows, LEGEND_HEIGHT * zoom), height * zoom
    worlds = [cell._replace(height=cell.height - panel) for cell in cells]
    panels = [cell._replace(top=cell.bottom - panel, height=panel) for cell in cells]
    return Arrangement(zoom, worlds, panels, _footer(size, LEGEND_HEIGHT * zoom))
