"""A world's truth as plain data: what never changes, and what holds for now."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from pathlearn.graph import Graph
from pathlearn.support.types import Array

Kind = Literal["arena", "graph", "sequence", "stochastic"]


@dataclass(frozen=True, eq=False)
class WorldMap:
    """What never changes. `graph` holds every edge that may ever be open."""

    kind: Kind
    title: str
    graph: Graph
    bounds: tuple[float, ...] | None = None


@dataclass(frozen=True, eq=False)
class WorldState:
    """The world between two changes. `optimum` is None where the goal is cut off."""

    open_edges: Array
    start: int
    goal: int
    optimum: Array | None
    optimal_cost: float
    obstacles: tuple[Any, ...] = ()

    def is_like(self, other: "WorldState") -> bool:
        ends_agree = (self.start, self.goal) == (other.start, other.goal)
        return ends_agree and self.obstacles == other.obstacles


def is_optimal(cost: float, optimal_cost: float) -> bool:
    """Paths that tie may add up their costs in another order, so allow for rounding."""
    return cost < math.inf and cost <= optimal_cost + 1e-9 * abs(optimal_cost)
