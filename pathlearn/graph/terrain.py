"""The graph of a grid map, by the rules of the Moving AI benchmarks."""

import math

import numpy as np

from pathlearn.graph.graph import Graph
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array

LAND, WATER, WALLS = b".GS", b"W", b"@OT"
# North first, then clockwise; y counts rows downwards.
COMPASS = ((0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1))


def cell_kinds(terrain: Array) -> Array:
    """Return 0 for a wall, 1 for land and 2 for water."""
    kinds = np.zeros(256, np.uint8)
    kinds[list(LAND)], kinds[list(WATER)] = 1, 2
    return kinds[terrain]


def terrain_graph(terrain: Array) -> Graph:
    """Join each cell to its eight neighbours of the same kind, without cutting corners."""
    check_limit("map_cells", terrain.size)
    kinds = np.pad(cell_kinds(terrain), 1)
    ys, xs = np.nonzero(kinds)
    nodes = np.zeros(kinds.shape, np.int32)
    nodes[ys, xs] = np.arange(len(xs))
    own = kinds[ys, xs]
    sources, targets, costs = [], [], []
    for dx, dy in COMPASS:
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
    )
