"""The graph of a grid, by the rules of the Moving AI benchmarks."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.graph.graph import Graph
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array

LAND, WATER, WALLS = b".GS", b"W", b"@OT"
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
    kinds = np.pad(cell_kinds(terrain), 1)
    ys, xs = np.nonzero(kinds)
    nodes = np.zeros(kinds.shape, np.int32)
    nodes[ys, xs] = np.arange(len(xs))
    own = kinds[ys, xs]
    sources, targets, costs = [], [], []
    for dx, dy in compass(moves):
        clear = (
            (kinds[ys + dy, xs + dx] == own)
            & (kinds[ys + dy, xs] == own)
            & (kinds[ys, xs + dx] == own)
        )
        sources.append(np.flatnonzero(clear).astype(np.int32))
        targets.append(nodes[ys[clear] + dy, xs[clear] + dx])
        costs.append(np.full(clear.sum(), math.hypot(dx, dy)))
    return Graph(
        tuple(zip((xs - 1).tolist(), (ys - 1).tolist(), strict=True)),
        np.concatenate(sources),
        np.concatenate(targets),
        np.concatenate(costs),
        positions=np.column_stack([xs - 1.0, ys - 1.0]),
        terrain=terrain,
        undirected=True,
        moves=int(moves),
    )
