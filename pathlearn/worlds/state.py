"""A world's truth as plain data: what never changes, and what holds for now."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from shapely import Geometry

from pathlearn.graph import Graph
from pathlearn.support.types import Array, Label

Kind = Literal["arena", "graph", "sequence", "tune", "stochastic"]


@dataclass(frozen=True, eq=False)
class WorldMap:
    """What never changes. `graph` holds every edge that may ever be open.

    `bounds` are (x0, y0, x1, y1): an arena's walls, or the cells that a robot's map has seen.
    In a tune, the edges of each node play the `letters`, in their order.
    """

    kind: Kind
    title: str
    graph: Graph
    bounds: tuple[float, ...] | None = None
    letters: Sequence[str] | None = None

    @property
    def is_sequence(self) -> bool:
        return self.kind in ("sequence", "tune")

    def labels_along(self, edges: Array) -> list[Label]:
        """The labels of the nodes on a path of these `edges`, or in a tune the letters played."""
        if self.letters is not None:
            return [self.letters[edge % len(self.letters)] for edge in edges]
        return self.graph.labels_of([*self.graph.sources[edges[:1]], *self.graph.targets[edges]])


@dataclass(frozen=True, eq=False)
class WorldState:
    """The world between two changes. `optimum` is None where the goal is cut off.

    `blocked` marks the nodes that are walls, or lie under an obstacle. `costs` are the edges' true
    expected lengths. Each is None where the map's graph says all there is to say.
    """

    open_edges: Array
    start: int
    goal: int
    optimum: Array | None
    optimal_cost: float
    obstacles: tuple[Geometry, ...] = ()
    blocked: Array | None = None
    costs: Array | None = None

    def is_like(self, other: "WorldState") -> bool:
        # Obstacles decide which places are blocked, and records of format 1 hold only them.
        return (
            (self.start, self.goal, self.obstacles) == (other.start, other.goal, other.obstacles)
            and _same(self.open_edges, other.open_edges)
            and _same(self.costs, other.costs)
            and (bool(self.obstacles) or _same(self.blocked, other.blocked))
        )


def is_optimal(cost: float, optimal_cost: float) -> bool:
    """Paths that tie may add up their costs in another order, so allow for rounding."""
    return cost < math.inf and cost <= optimal_cost + 1e-9 * abs(optimal_cost)


def _same(one: Array | None, other: Array | None) -> bool:
    return one is other or (one is not None and other is not None and np.array_equal(one, other))
