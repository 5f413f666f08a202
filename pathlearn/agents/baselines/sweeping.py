"""Prioritized sweeping (Moore and Atkeson): pass on the largest changes first."""

import heapq
import math

import numpy as np

from pathlearn.agents.baselines.model import Edge
from pathlearn.agents.baselines.searches import CostsToGo, plus
from pathlearn.agents.baselines.tuned import tuned_settings
from pathlearn.agents.baselines.value_based import ValueBasedAgent
from pathlearn.support.types import Env, Saved

_TUNED = tuned_settings("sweeping")
_NEGLIGIBLE = 1e-12  # As a share of the cost itself, so that it has no unit.


class SweepingAgent(ValueBasedAgent):
    """A node's priority is how far its cost to go has moved since the edges into it were updated.

    After each step, the `planning_steps` most urgent nodes update those edges, which may make
    their tails urgent in turn. A share `epsilon` of the steps are random.
    """

    def __init__(
        self,
        env: Env,
        seed: int = 0,
        *,
        planning_steps: int = _TUNED["planning_steps"],
        epsilon: float = _TUNED["epsilon"],
    ) -> None:
        super().__init__(env, seed, epsilon, planning_steps)
        self._passed_on: CostsToGo = {}
        self._priorities: dict[int, float] = {}
        self._queue: list[tuple[float, int]] = []  # A heap. Entries that are out of date stay in.

    def update(self, node: int, edge: Edge | None, reached: int) -> None:
        if edge is not None:
            self._back_up(edge, self._least_cost(edge.head))
        self._prioritise(node)
        self._prioritise(reached)
        for _ in range(self.planning_steps):
            if not self._priorities:
                break
            urgent = self._pop()
            cost = self._passed_on[urgent] = self._least_cost(urgent)
            for each in self.model.into.get(urgent, ()):
                self._back_up(each, cost)
            for each in self.model.into.get(urgent, ()):
                self._prioritise(each.tail)
        if len(self._queue) > 4 * len(self._priorities):
            self._rebuild_queue()

    def adopt(self, to_go: CostsToGo) -> None:
        super().adopt(to_go)
        self._passed_on = {node: self._least_cost(node) for node in self.model.places}
        self._priorities, self._queue = {}, []

    def learned_state(self) -> Saved:
        tables = {"passed_on": self._passed_on, "priorities": self._priorities}
        arrays = {name: np.array(sorted(each.items())) for name, each in tables.items()}
        return super().learned_state() | arrays

    def restore_learned(self, learned: Saved) -> None:
        super().restore_learned(learned)
        self._passed_on, self._priorities = (
            {int(node): value for node, value in learned[name].tolist()}
            for name in ("passed_on", "priorities")
        )
        self._rebuild_queue()

    def _back_up(self, edge: Edge, ahead: float) -> None:
        edge.value = plus(edge.cost, 0.0 if self.model.is_last(edge) else ahead)

    def _prioritise(self, node: int) -> None:
        cost, before = self._least_cost(node), self._passed_on.get(node, 0.0)
        if math.isclose(cost, before, rel_tol=_NEGLIGIBLE):
            self._priorities.pop(node, None)
        elif self._priorities.get(node) != (change := abs(cost - before)):
            self._priorities[node] = change
            heapq.heappush(self._queue, (-change, node))

    def _pop(self) -> int:
        while True:
            negated, node = heapq.heappop(self._queue)
            if self._priorities.get(node) == -negated:
                del self._priorities[node]
                return node

    def _rebuild_queue(self) -> None:
        self._queue = sorted((-change, node) for node, change in self._priorities.items())
