"""The graph of a grid, by the rules of the Moving AI benchmarks."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.graph.arrays import sealed
from pathlearn.graph.cells import cell_labels
from pathlearn.graph.graph import Graph
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit
from pathlearn.support.memory import check_memory
from pathlearn.support.types import Array

LAND, WATER, WALLS = b".GS", b"W", b"@OT"
UNMAPPED = ord("O")  # In a robot's map, the wall that stands for ground it never saw.
# What the graph takes, and then one search of it.
_BYTES_AN_EDGE, _BYTES_A_CELL = 60, 80
# North first, then clockwise; y counts rows downwards.
COMPASS = ((0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1))


def compass(moves: int) -> tuple[tuple[int, int], ...]:
    """Return the (dx, dy) of each of a grid's 4 or 8 moves."""
    if moves not in (4, 8):
        raise InputError(f"moves must be 4 or 8, not {moves!r}")
    return COMPASS if moves == 8 else COMPASS[::2]


def cell_kinds(terrain: Array) -> Array:
    """Return 0 for a wall, 1 for land and 2 for water."""
    kinds = np.zeros(256, np.uint8)
    kinds[list(LAND)], kinds[list(WATER)] = 1, 2
    return kinds[terrain]


def array_graph(walls: ArrayLike, moves: int = 4) -> Graph:
    """Make the graph of a grid in which cell (x, y) is a wall if `walls[y, x]` is not zero."""
    try:
        cells = np.asarray(walls)
    except ValueError:
        raise InputError("a grid's rows must all have the same length") from None
    if cells.ndim != 2 or cells.dtype.kind not in "biuf":
        raise InputError(
            "a grid is a two-dimensional array of numbers, in which nonzero is a wall; "
            f"this one has the shape {cells.shape} and the type {cells.dtype}"
        )
    check_limit("map_cells", cells.size)
    if cells.all():
        raise InputError("the grid has no free cell: zero is free, and all else is a wall")
    return terrain_graph(np.where(cells, np.uint8(WALLS[0]), np.uint8(LAND[0])), moves)


def terrain_graph(terrain: Array, moves: int = 8) -> Graph:
    """Join each cell to its 4 or 8 neighbours of the same kind, without cutting corners."""
    check_limit("map_cells", terrain.size)
    steps, (height, width) = compass(moves), terrain.shape
    kinds = np.pad(cell_kinds(terrain), 1)

    def beside(cells: Array, dx: int, dy: int) -> Array:
        return cells[1 + dy : 1 + dy + height, 1 + dx : 1 + dx + width]

    def can_move(dx: int, dy: int) -> Array:
        own = beside(kinds, 0, 0)
        is_clear = (beside(kinds, dx, 0) == own) & (beside(kinds, 0, dy) == own)
        return np.asarray((own > 0) & (beside(kinds, dx, dy) == own) & is_clear)

    counts = [int(np.count_nonzero(can_move(*step))) for step in steps]
    num_nodes = int(np.count_nonzero(kinds))
    check_memory(_BYTES_AN_EDGE * sum(counts) + _BYTES_A_CELL * num_nodes, "the grid's graph")
    nodes = (np.cumsum(kinds > 0, dtype=np.int32) - 1).reshape(kinds.shape)
    sources, targets = np.empty(sum(counts), np.int32), np.empty(sum(counts), np.int32)
    for step, count, end in zip(steps, counts, np.cumsum(counts), strict=True):
        movers = can_move(*step)
        sources[end - count : end] = beside(nodes, 0, 0)[movers]
        targets[end - count : end] = beside(nodes, *step)[movers]
    cells = np.argwhere(beside(kinds, 0, 0))[:, ::-1].astype(np.int32)
    return Graph(
        cell_labels(cells),
        sealed(sources),
        sealed(targets),
        sealed(np.repeat([math.hypot(*step) for step in steps], counts)),
        positions=cells,
        terrain=terrain,
        undirected=True,
        moves=int(moves),
    )
