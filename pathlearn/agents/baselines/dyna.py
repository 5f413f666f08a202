"""Dyna-Q and Dyna-Q+ (Sutton): Q-learning from real steps, and from remembered ones."""

import math

from pathlearn.agents.baselines.model import Edge
from pathlearn.agents.baselines.searches import CostsToGo, plus
from pathlearn.agents.baselines.tuned import tuned_settings
from pathlearn.agents.baselines.value_based import ValueBasedAgent
from pathlearn.support.options import check_range
from pathlearn.support.types import Env

_TUNED, _TUNED_PLUS = tuned_settings("dyna-q"), tuned_settings("dyna-q+")


class DynaQAgent(ValueBasedAgent):
    """Q ← Q + α(cost + γ min Q′ − Q), for each step and for `planning_steps` tried edges at random.

    α is `learning_rate`, and a share `epsilon` of the steps are random. With a `gamma` below 1 it
    is the textbook's agent and no more: it never solves its model, and its plan is greedy in Q.
    """

    def __init__(
        self,
        env: Env,
        seed: int = 0,
        *,
        planning_steps: int = _TUNED["planning_steps"],
        epsilon: float = _TUNED["epsilon"],
        learning_rate: float = 1.0,
        gamma: float = 1.0,
    ) -> None:
        super().__init__(env, seed, epsilon, planning_steps)
        check_range("learning_rate", learning_rate, 0, 1)
        check_range("gamma", gamma, 0, 1)
        self.learning_rate, self.gamma = learning_rate, gamma

    def update(self, node: int, edge: Edge | None, reached: int) -> None:
        if edge is not None:
            self._move_towards(edge, self._target(edge))
        if self.model.tried:
            self._replay()

    def planned_cost(self, edge: Edge) -> float:
        return super().planned_cost(edge) if self.gamma == 1 else edge.value

    def _replay(self) -> None:
        tried = self.model.tried
        for draw in self.rng.random(self.planning_steps).tolist():
            edge = tried[int(draw * len(tried))]
            self._move_towards(edge, self._target(edge))

    def _target(self, edge: Edge) -> float:
        ahead = 0.0 if self.model.is_last(edge) else self._least_cost(edge.head)
        if self.gamma == 1 or ahead == math.inf:
            return plus(edge.cost, ahead)
        return edge.cost + self.gamma * ahead

    def _move_towards(self, edge: Edge, target: float) -> None:
        if self.learning_rate == 1 or math.inf in (edge.value, target):
            edge.value = target
        else:
            edge.value += self.learning_rate * (target - edge.value)


class DynaQPlusAgent(DynaQAgent):
    """Dyna-Q that takes κ√τ off the cost of a remembered edge, τ steps after it was last tried.

    κ is `kappa` times the mean size of the costs, so it has no unit. As in the book, an untried
    action is remembered as staying put. The other settings are Dyna-Q's.
    """

    saved = (*DynaQAgent.saved, "_sizes", "_floor")

    def __init__(
        self,
        env: Env,
        seed: int = 0,
        *,
        kappa: float = _TUNED_PLUS["kappa"],
        planning_steps: int = _TUNED_PLUS["planning_steps"],
        epsilon: float = _TUNED_PLUS["epsilon"],
        learning_rate: float = 1.0,
        gamma: float = 1.0,
    ) -> None:
        rates = {"epsilon": epsilon, "learning_rate": learning_rate, "gamma": gamma}
        super().__init__(env, seed, planning_steps=planning_steps, **rates)
        check_range("kappa", kappa, 0)
        self.kappa, self._sizes = kappa, (0.0, 0)
        # With no discount, bonuses round a cycle would add up without end.
        self._floor = 0.0 if gamma == 1 else -math.inf

    def update(self, node: int, edge: Edge | None, reached: int) -> None:
        if edge is not None and edge.cost and edge.visits == 1:
            self._sizes = self._sizes[0] + abs(edge.cost), self._sizes[1] + 1
        super().update(node, edge, reached)

    def adopt(self, to_go: CostsToGo) -> None:
        super().adopt(to_go)
        self._floor = min([0.0, *to_go.values()]) if self.gamma == 1 else -math.inf

    def _replay(self) -> None:
        model, (total, count) = self.model, self._sizes
        # Until something has been paid, the unit is the textbook's 1, or does not matter.
        kappa = self.kappa * (total / count if count else 1.0)
        for place, action in self.rng.random((self.planning_steps, 2)).tolist():
            if edges := list(model.out_of(model.places[int(place * len(model.places))])):
                edge = edges[int(action * len(edges))]
                if edge.visits or self.gamma < 1:  # Otherwise it is as good as can be already.
                    bonus = kappa * math.sqrt(self.steps - edge.tried_at)
                    self._move_towards(edge, max(self._target(edge) - bonus, self._floor))
