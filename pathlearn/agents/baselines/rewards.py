"""Rewards as the model-free learners use them."""

from dataclasses import dataclass, field

from pathlearn.agents.experience import Move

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
        if move.length and self.count < _SAMPLES_FOR_SCALE:
            self.total, self.count = self.total + abs(move.length), self.count + 1
        if move.reward or move.terminated or move.truncated:
            self.free_run = []
        else:
            self.free_run.append(move.before.node)
            if move.after.node in self.free_run:
                self.free_run = []
                return -1.0
        return move.reward * self.count / self.total if self.count else -float(move.reward < 0)
