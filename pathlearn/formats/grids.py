"""What every grid of walls shares, whether it came as an array, a table, text or an image."""

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.options import FileOptions
from pathlearn.graph.cells import Cell
from pathlearn.graph.terrain import array_graph
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array


def grid_rows(walls: Array, options: FileOptions) -> EdgeRows:
    """Make a grid's graph. If its outer wall has just two openings, they are its ends."""
    graph = array_graph(walls, 4 if options.moves is None else options.moves)
    graph.ends = _openings(np.asarray(walls) != 0)
    return EdgeRows(graph)


def wall_values(options: FileOptions) -> list[float]:
    """The numbers that `--walls` lists, for a table or an array."""
    try:
        return [float(each) for each in str(options.walls).split(",")]
    except ValueError:
        raise InputError(
            f"this grid holds numbers, so its walls are such as 0 or 1,4, not {options.walls!r}"
        ) from None


def _openings(walls: Array) -> tuple[Cell | None, Cell | None]:
    """Return the middles of the outer wall's two gaps, the upper or the left one first."""
    rim = ~walls
    rim[1:-1, 1:-1] = False
    if min(walls.shape) < 3 or rim.sum() > sum(walls.shape) / 2:
        return None, None
    from scipy import ndimage

    gaps, count = ndimage.label(rim)
    if count != 2:
        return None, None
    start, goal = (cells[len(cells) // 2] for cells in (np.argwhere(gaps == n) for n in (1, 2)))
    return (int(start[1]), int(start[0])), (int(goal[1]), int(goal[0]))
