"""Three-factor Hebbian rules.

On a move, both neurons get an external input of 1. So pre = post = 1 at the synapse that was
walked and 0 at every other, and a rule need only say what becomes of that one weight.
"""

import math
from dataclasses import dataclass

from pathlearn.support.errors import note

_BELOW_ONE = 1 - 1e-9


class Rule:
    """Subclass this with `update`. Attributes that are numbers are saved with the agent."""

    def update(self, weight: float, reward: float, visits: float) -> float:
        """Return the new `weight` of a synapse on its walk number `visits`.

        `reward` is −length, or ±1 for a pair of letters.
        """
        raise NotImplementedError

    def rescale(self, reward: float) -> float:
        """Return a power to raise every weight to before this update. It changes no plan."""
        return 1.0


@dataclass
class PrintedRule(Rule):
    """Δw = α · pre · post · R, with 0 ≤ w < 1.

    In navigation R = 1 − β · length; with no β, R is the reward itself.
    """

    alpha: float
    beta: float | None = None
    has_warned: bool = False

    def update(self, weight: float, reward: float, visits: float) -> float:
        third_factor = reward if self.beta is None else 1 + self.beta * reward
        if self.beta is not None and third_factor <= 0 and not self.has_warned:
            self.has_warned = True
            note(
                f"an edge of length {-reward:g} gets no positive R = 1 - beta * length, so the "
                "printed rule never learns it; set a smaller beta"
            )
        return min(max(weight + self.alpha * third_factor, 0.0), _BELOW_ONE)


@dataclass
class ExactRule(Rule):
    """Δw = α · pre · post · (R − w), with R = exp(−β · length) and α = max(1/visits, `floor`).

    Its fixed point is NN-BF's exact weight, so the plan is the shortest known path. β follows the
    world's scale, keeping β · (a typical length) near `sharpness`. With random lengths that must
    be small: the mean of R favours a risky edge by β · variance / 2. A move that is paid for has a
    negative length, and so a weight above 1.
    """

    sharpness: float = 1.0
    floor: float = 0.0
    beta: float = 0.0
    log_total: float = 0.0
    count: int = 0
    longest: float = 0.0

    @property
    def typical_cost(self) -> float:
        """β · a typical length. It is far below `sharpness` if one edge is vastly longer."""
        return self.beta * math.exp(self.log_total / self.count) if self.count else 1.0

    def update(self, weight: float, reward: float, visits: float) -> float:
        rate, third_factor = max(1 / visits, self.floor), math.exp((self.beta or 1) * reward)
        return third_factor if rate >= 1 else weight + rate * (third_factor - weight)

    def rescale(self, reward: float) -> float:
        size = abs(reward)
        return self.follow_scale(math.log(size), 1, size) if size else 1.0

    def follow_scale(self, log_total: float, count: int, longest: float) -> float:
        """Take in `count` more lengths, and return the power that the weights must be raised to."""
        self.log_total, self.count = self.log_total + log_total, self.count + count
        self.longest = max(self.longest, longest)
        # The second term keeps the longest edge's weight above exp(−400), clear of underflow.
        wanted = self.sharpness * min(math.exp(-self.log_total / self.count), 100 / self.longest)
        if wanted / 4 < self.beta < wanted * 4:
            return 1.0
        power, self.beta = wanted / (self.beta or wanted), wanted
        return power
