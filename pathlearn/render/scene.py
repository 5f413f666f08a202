"""Everything that one picture shows, as plain data. Nodes and edges are indices."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pathlearn.support.types import Array, Quantity
from pathlearn.worlds.state import WorldMap, WorldState, is_optimal


@dataclass(frozen=True, eq=False)
class Belief:
    """What an agent has learned: a value for each edge (NaN where it has none), and a plan.

    `cost` is the plan's true cost; `probability` is the agent's own for it, if it keeps one.
    `assumed` marks the edges whose values come from a chart, and have not yet been seen.
    Where a learner shows no values, those with no `quantity` count the walks of each edge. Where it
    shows no plan, the plan `is_episode`.
    """

    quantity: Quantity | None = None
    values: Array | None = None
    plan: Array | None = None
    cost: float = math.inf
    probability: float | None = None
    assumed: Array | None = None
    is_episode: bool = False

    @property
    def meaning(self) -> str | None:
        """What the values are."""
        return self.quantity or (None if self.values is None else "walks")


class EdgeNumbers(NamedTuple):
    """The `texts` to print on some edges, and their `meaning` for the legend."""

    meaning: str
    texts: dict[int, str]


@dataclass(frozen=True, eq=False)
class Scene:
    """One moment. `trail` has the walker's latest nodes, and `played` a tune's edges so far."""

    map: WorldMap
    state: WorldState
    belief: Belief = Belief()
    step: int = 0
    walker: int | None = None
    trail: Array = field(default_factory=lambda: np.empty(0, int))
    numbers: EdgeNumbers | None = None
    played: Array = field(default_factory=lambda: np.empty(0, int))

    @property
    def lengths(self) -> Array:
        """Each edge's true expected length, as of now."""
        return self.map.graph.costs if self.state.costs is None else self.state.costs

    @property
    def blocked(self) -> Array:
        blocked = self.state.blocked
        return np.zeros(self.map.graph.num_nodes, bool) if blocked is None else blocked

    def closures(self) -> Array:
        """The edges that are closed for now, although neither of their nodes is blocked."""
        graph, blocked = self.map.graph, self.blocked
        closed = np.flatnonzero(~self.state.open_edges)
        is_clear = ~blocked[graph.sources[closed]] & ~blocked[graph.targets[closed]]
        return closed[is_clear & np.isfinite(graph.costs[closed])]

    @property
    def is_optimal(self) -> bool:
        return is_optimal(self.belief.cost, self.state.optimal_cost)
