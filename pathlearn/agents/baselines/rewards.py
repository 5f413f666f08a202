"""Rewards as the model-free learners use them."""

from dataclasses import dataclass, field

import numpy as np

from pathlearn.agents.experience import Move
from pathlearn.support.types import Array

_SAMPLES_FOR_SCALE = 100


@dataclass
class UnitRewards:
    """Divides rewards by the typical size of the first few, so that no learner fails on units.

    Undiscounted, a cycle of zero length could be walked for ever at no cost, so the step that
    closes one is charged a unit. No simple path pays that, and the best path stays the best.
    """

    total: float = 0.0
    count: int = 0
    free_run: list[int] = field(default_factory=list)

    @property
    def unit(self) -> float:
        return self.total / self.count if self.count else 1.0

    def __call__(self, move: Move) -> float:
        self._measure(move.length)
        if move.reward or move.terminated or move.truncated:
            self.free_run = []
        elif _closes_cycle(self.free_run, move.before.node, move.after.node):
            return -1.0
        return move.reward * self.count / self.total if self.count else float(np.sign(move.reward))

    def of_many(
        self,
        rewards: Array,
        penalties: Array,
        edges: tuple[Array, Array],
        ended: Array,
        free_runs: dict[int, list[int]],
    ) -> Array:
        """The same for a step in each of many envs, whose free runs are kept in `free_runs`."""
        if self.count < _SAMPLES_FOR_SCALE:
            for length in (-rewards - penalties).tolist():
                self._measure(length)
        scaled = rewards * self.count / self.total if self.count else np.sign(rewards)
        going_on = {
            i: free_runs.get(i, []) for i in ((rewards == 0) & ~ended).nonzero()[0].tolist()
        }
        free_runs.clear()
        free_runs.update(going_on)
        for i, run in going_on.items():
            if _closes_cycle(run, edges[0][i], edges[1][i]):
                scaled[i] = -1.0
        return scaled

    def _measure(self, length: float) -> None:
        if length and self.count < _SAMPLES_FOR_SCALE:
            self.total, self.count = self.total + abs(length), self.count + 1


def _closes_cycle(free_run: list[int], tail: int, head: int) -> bool:
    free_run.append(tail)
    if is_closed := head in free_run:
        free_run.clear()
    return is_closed
