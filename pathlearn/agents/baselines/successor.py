"""The successor representation (Dayan), kept up to date by replay as in SR-Dyna."""

import math

import numpy as np

from pathlearn.agents.baselines.model import Edge
from pathlearn.agents.baselines.searches import CostsToGo, cost_by, plus
from pathlearn.agents.baselines.tuned import tuned_settings
from pathlearn.agents.baselines.value_based import ValueBasedAgent
from pathlearn.support.types import Env, Saved

_TUNED = tuned_settings("successor")

Pair = tuple[int, int]  # A node and an action.
_STUCK: Pair = (-1, -1)  # What follows a dead end. It costs infinity.


class SuccessorAgent(ValueBasedAgent):
    """V(s) = M(s)·w, where M(s) counts the edges that will be walked from s, and w has their costs.

    So a new cost changes at once the value of every node whose way leads over it. The update is
    M(s) ← 1ₑ + M(s′), for the best edge e from s to s′: at each step, and for `planning_steps`
    nodes at random. A share `epsilon` of the steps are random.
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
        self.counts: dict[int, dict[Pair, int]] = {}  # M, without its zeros.
        self.costs: dict[Pair, float] = {_STUCK: math.inf}  # w
        self._products: CostsToGo = {}

    def cost_to_go(self, edge: Edge) -> float:
        if not edge.visits:
            return 0.0
        return plus(edge.cost, 0.0 if self.model.is_last(edge) else self._value(edge.head))

    def update(self, node: int, edge: Edge | None, reached: int) -> None:
        if edge is not None and self.costs.setdefault((node, edge.action), edge.cost) != edge.cost:
            self.costs[node, edge.action], self._products = edge.cost, {}
        places = self.model.places
        draws = self.rng.random(self.planning_steps) * len(places)
        for each in (reached, node, *(places[draw] for draw in draws.astype(int).tolist())):
            if each in self.model.seen_at:
                self._follow(each, min(self.model.out_of(each), key=self.cost_to_go, default=None))

    def adopt(self, to_go: CostsToGo) -> None:
        model = self.model
        self.counts, self._products = {}, {}
        self.costs = {_STUCK: math.inf} | {(e.tail, e.action): e.cost for e in model.tried}
        for node in model.places:
            # Walk the best route as far as a node that is done, and count backwards from there.
            way: dict[int, Edge | None] = {}
            while node not in self.counts and node not in way:
                if node not in to_go or (self._link.pays_lengths and model.has_unknowns(node)):
                    self.counts[node] = {} if node in to_go else {_STUCK: 1}
                    break
                tried = (edge for edge in model.out_of(node) if edge.visits)
                best = way[node] = min(tried, key=lambda edge: cost_by(model, edge, to_go))
                node = node if model.is_last(best) else best.head
            for each, edge in reversed(way.items()):
                self._follow(each, edge)

    def learned_state(self) -> Saved:
        counts = [(s, *pair, n) for s, row in self.counts.items() for pair, n in row.items()]
        return super().learned_state() | {
            "counts": np.array(sorted(counts), int),
            "costs": np.array(sorted((*pair, cost) for pair, cost in self.costs.items())),
        }

    def restore_learned(self, learned: Saved) -> None:
        super().restore_learned(learned)
        self.costs = {(int(node), int(a)): cost for node, a, cost in learned["costs"].tolist()}
        self.counts, self._products = {}, {}
        for node, tail, action, count in learned["counts"].tolist():
            self.counts.setdefault(node, {})[tail, action] = count

    def _follow(self, node: int, edge: Edge | None) -> None:
        """M(node) ← 1ₑ + M(head). An untried edge is taken to end the trip for free."""
        row = {} if edge else {_STUCK: 1}
        if edge and edge.visits:
            row = {} if self.model.is_last(edge) else dict(self.counts.get(edge.head, {}))
            row[node, edge.action] = row.get((node, edge.action), 0) + 1
        if row != self.counts.get(node):
            self.counts[node] = row
            self._products.pop(node, None)

    def _value(self, node: int) -> float:
        if node not in self._products:
            row = self.counts.get(node, {})
            self._products[node] = math.fsum(n * self.costs[pair] for pair, n in row.items())
        return self._products[node]
