"""Everything that one picture shows, as plain data. Nodes and edges are indices."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from pathlearn.graph import Graph
from pathlearn.support.types import Array

Kind = Literal["arena", "graph", "sequence", "stochastic"]
Quantity = Literal["weight", "probability", "mean length", "cost to go"]


@dataclass(frozen=True, eq=False)
class Stage:
    """What never changes. `graph` holds every edge that may ever be open."""

    kind: Kind
    title: str
    graph: Graph
    bounds: tuple[float, ...] | None = None

    @cached_property
    def positions(self) -> Array:
        from pathlearn.render.layout import lay_out

        return lay_out(self)


@dataclass(frozen=True, eq=False)
class Phase:
    """The world between two changes. `optimum` is None where the goal is cut off."""

    open_edges: Array
    start: int
    goal: int
    optimum: Array | None
    optimal_cost: float
    obstacles: tuple[Any, ...] = ()

    def is_like(self, other: "Phase") -> bool:
        ends_agree = (self.start, self.goal) == (other.start, other.goal)
        return ends_agree and self.obstacles == other.obstacles


@dataclass(frozen=True, eq=False)
class Belief:
    """What an agent has learned: a value for each edge (NaN where it has none), and a plan.

    `cost` is the plan's true cost; `probability` is the agent's own for it, if it keeps one.
    """

    quantity: Quantity | None = None
    values: Array | None = None
    plan: Array | None = None
    cost: float = math.inf
    probability: float | None = None


@dataclass(frozen=True, eq=False)
class Scene:
    stage: Stage
    phase: Phase
    belief: Belief = Belief()
    step: int = 0
    walker: int | None = None
    trail: Array = field(default_factory=lambda: np.empty(0, int))

    @property
    def is_optimal(self) -> bool:
        return is_optimal(self.belief.cost, self.phase.optimal_cost)


def is_optimal(cost: float, optimal_cost: float) -> bool:
    """Paths that tie may add up their costs in another order, so allow for rounding."""
    return cost < math.inf and cost <= optimal_cost + 1e-9 * abs(optimal_cost)
