"""Everything that one picture shows, as plain data. Nodes and edges are indices."""

import math
from dataclasses import dataclass, field

import numpy as np

from pathlearn.support.types import Array, Quantity
from pathlearn.worlds.state import WorldMap, WorldState, is_optimal


@dataclass(frozen=True, eq=False)
class Belief:
    """What an agent has learned: a value for each edge (NaN where it has none), and a plan.

    `cost` is the plan's true cost; `probability` is the agent's own for it, if it keeps one.
    `assumed` marks the edges whose values come from a chart, and have not yet been seen.
    """

    quantity: Quantity | None = None
    values: Array | None = None
    plan: Array | None = None
    cost: float = math.inf
    probability: float | None = None
    assumed: Array | None = None


@dataclass(frozen=True, eq=False)
class Scene:
    map: WorldMap
    state: WorldState
    belief: Belief = Belief()
    step: int = 0
    walker: int | None = None
    trail: Array = field(default_factory=lambda: np.empty(0, int))

    @property
    def is_optimal(self) -> bool:
        return is_optimal(self.belief.cost, self.state.optimal_cost)
