"""Lower bounds on distances, from the distances to and from a few far-flung nodes.

For any landmark L, the triangle inequality gives

    d(u, v) ≥ d(u, L) − d(v, L)        d(u, v) ≥ d(L, v) − d(L, u)

A node's row of the table holds d(·, L) and −d(L, ·) for each L, so the best bound on d(u, v) is
the largest entry of row u minus row v. The entries are whole numbers of a small `unit`, which
lets the processor subtract two rows at once.
"""

import math
from typing import NamedTuple

import numpy as np

from pathlearn.graph.adjacency import Adjacency
from pathlearn.planners.network import Network
from pathlearn.planners.nnbf import settle
from pathlearn.planners.relaxation import Search
from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array

MOST_LANDMARKS = 8
_UNITS_IN_MEDIAN = 2**24
FARTHEST = 2**30  # In units. Cutting distances off at any one value keeps the bounds true.


class Landmarks(NamedTuple):
    """The landmarks so far. `gaps` holds each node's distance from or to the nearest one."""

    number: int = 0
    unit: float = 0.0
    table: Array = np.zeros((0, 0), np.int32)
    gaps: Array = np.zeros(0)

    def with_another(self, network: Network, start: int, goal: int) -> "Landmarks":
        """Add the node farthest from the other landmarks, given a route's ends to begin from."""
        gaps = self.gaps if self.number else np.full(network.by_tail.num_nodes, math.inf)
        if gaps[goal] == math.inf:
            gaps = np.minimum(gaps, _distances(network, network.by_tail, start))
        landmark = int(np.where(gaps < math.inf, gaps, -1).argmax())
        away = _distances(network, network.by_tail, landmark)
        towards = _distances(network, network.by_head.flipped(), landmark)
        unit = self.unit or _unit(gaps)
        table = np.empty((len(gaps), 2 * self.number + 2), np.int32)
        if self.number:
            table[:, :-2] = self.table
        table[:, -2] = np.minimum(towards, FARTHEST * unit) / unit
        table[:, -1] = np.minimum(away, FARTHEST * unit) / -unit
        return Landmarks(self.number + 1, unit, table, np.minimum(gaps, np.minimum(away, towards)))


@leaf_jit
def potential(table: Array, unit: float, start: int, goal: int, v: int) -> float:
    """Half of the bound on d(v, goal) less that on d(start, v). It is right to one unit."""
    ahead = behind = np.int32(0)
    for k in range(table.shape[1]):
        ahead = max(ahead, np.int32(table[v, k] - table[goal, k]))
        behind = max(behind, np.int32(table[start, k] - table[v, k]))
    return float(ahead - behind) * (unit / 2)


def _distances(network: Network, arcs: Adjacency, source: int) -> Array:
    search = Search(arcs.num_nodes, source, None)
    settle(arcs, search, network.cheapest)
    return search.distances


def _unit(distances: Array) -> float:
    usable = distances[(distances > 0) & (distances < 1e290)]
    return max(float(np.median(usable)) / _UNITS_IN_MEDIAN if len(usable) else 0.0, 1e-300)
