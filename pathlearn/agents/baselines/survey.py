"""How Q-learning explores where it cannot be optimistic, as nothing bounds the rewards."""

import math

import numpy as np

from pathlearn.agents.baselines.model import Edge, Model
from pathlearn.agents.baselines.searches import Guide, plus, refuse_paying_cycles
from pathlearn.agents.experience import Move, View
from pathlearn.agents.links.link import Link
from pathlearn.support.types import Saved

_STEPS_BETWEEN_CHECKS = 1000

Table = dict[tuple[int, int], list[float]]  # (node, action) → [Q, visits]


class Survey:
    """Q starts at −∞ and rises, and the agent walks to the nearest action that would change it.

    It remembers its moves to find that action, but Q changes only by real steps. Once nothing is
    left to change, Q is exact. Rising from below, it cannot be trapped by a cycle that is free.
    """

    def __init__(
        self, table: Table, rate: float, link: Link, rng: np.random.Generator, seed: int
    ) -> None:
        self._table, self._rate, self._model = table, rate, Model(link)
        self._guide = Guide(self._model, rng, seed)

    def begin_episode(self, view: View, now: int) -> None:
        self._guide.think_again()
        self._model.look(view, now)

    def lead(self, view: View) -> int | None:
        return self._guide.lead(view, self._would_change)

    def observe(self, move: Move, now: int) -> None:
        model, pair = self._model, (move.before.node, move.action)
        if move.before.node not in model.edges:  # The survey began with this step.
            model.look(move.before, now)
        is_news = model.add(move, now)
        if move.before.mask[move.action]:
            entry = self._table.setdefault(pair, [-math.inf, 0])
            if (edge := model.edges[move.before.node].get(move.action)) is not None:
                value = self._updated(edge)
                is_news |= value != entry[0]
                entry[:] = value, entry[1] + 1
        if is_news:
            self._guide.think_again()
        # Round a cycle that pays, Q would rise for ever.
        if now.bit_count() == 1 or now % _STEPS_BETWEEN_CHECKS == 0:
            refuse_paying_cycles(model)

    def saved_state(self) -> Saved:
        return {"model": self._model.saved_state(), "guide": self._guide.saved_state()}

    def restore(self, saved: Saved) -> None:
        self._model.restore(saved["model"])
        self._guide.restore(saved["guide"])

    def _value(self, edge: Edge) -> float:
        return self._table.get((edge.tail, edge.action), (-math.inf,))[0]

    def _updated(self, edge: Edge) -> float:
        """Q + α(r + max Q′ − Q). The first finite target is taken whole."""
        model, value = self._model, self._value(edge)
        onward = map(self._value, model.out_of(edge.head))
        ahead = 0.0 if model.is_last(edge) else max(onward, default=-math.inf)
        target = -plus(edge.cost, -ahead)
        if self._rate == 1 or -math.inf in (value, target):
            return target
        return value + self._rate * (target - value)

    def _would_change(self, edge: Edge) -> bool:
        if edge.tail == self._model.goal:
            return False
        return not edge.visits or self._updated(edge) != self._value(edge)
