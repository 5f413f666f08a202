"""Bounds on the means of lengths from 0 to B, which hold for all edges and at all times at once.

Before each sample x of an edge whose true mean is μ and whose mean so far is c, a gambler stakes
λ on x being high (λ > 0) or low (λ < 0), and multiplies a wealth W by

    (1 + λ(x − c)) · exp(−λ(μ − c))

That is positive, and its expectation is at most 1, as 1 + y ≤ exp(y). So log W = gain − Λ·μ, with
Λ = Σλ, stays small at the true μ, which bounds μ on one side. Each edge has gamblers of many
sizes on each side. docs/random-lengths.md has the whole argument.
"""

import math

import numpy as np

from pathlearn.agents.sampling.routes import RoutePlanner, Walk
from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array

# Gambler j stakes 2⁻ʲ of all that it could without ruin, and starts with a weight ∝ 1/(j + 1).
_SIZES = 14
_RANKS = 1.0 + np.arange(_SIZES)
_LOG_WEIGHTS = np.log(1 / _RANKS / np.sum(1 / _RANKS))
_SLACKS = (0.0, 1 / 3, 2 / 3)  # As shares of the widest doubt on the route.
_WALKS_PER_CHECK = 1 / 16  # As a share of the samples that the doubtful edges have.

_GAIN, _STAKE = range(2)


def no_bets(edges: int) -> Array:
    """By edge, `_GAIN` or `_STAKE` (|Λ|), side and size. Side 0 bets on long lengths."""
    return np.zeros((edges, 2, 2, _SIZES))


@leaf_jit
def settle_bets(bets: Array, samples: Array, e: int, length: float, bound: float) -> None:
    """Call this before `length` is added to the samples: a bet may depend only on the past."""
    centre, caution = samples[e].mean, bound / (samples[e].count + 1)
    for side in range(2):
        sign, most_lost = (-1.0, bound - centre) if side else (1.0, centre)
        stake = 1 / (most_lost + caution)
        for j in range(_SIZES):
            bet = sign * stake
            bets[e, _GAIN, side, j] += math.log1p(bet * (length - centre)) + bet * centre
            bets[e, _STAKE, side, j] += stake
            stake /= 2


class Guarantee:
    """What the bets so far prove of the routes that `planner` finds, with this `confidence`."""

    def __init__(
        self, bets: Array, samples: Array, planner: RoutePlanner, bound: float, confidence: float
    ) -> None:
        self._bets, self._samples, self._planner, self._bound = bets, samples, planner, bound
        edges = len(planner.useful)
        self._handicaps = math.log(edges) - _LOG_WEIGHTS
        self._budget = edges * math.log1p(2 / edges) - math.log1p(-confidence)

    def limits(self, slack: float) -> tuple[Array, Array]:
        """Each useful edge's least and greatest mean. Together they overstep by at most `slack`."""
        limits = np.empty((2, len(self._bets)))
        _write_limits(self._bets, self._handicaps, self._budget, self._bound, slack, limits)
        return limits[0], limits[1]

    def interval(self, route: Walk) -> tuple[float, float]:
        """The least and the greatest expected length of a route."""
        shortest, longest = 0.0, math.inf
        for slack in self._slacks(route):
            low, high = self.limits(slack)
            shortest = max(shortest, float(low[route].sum()) - slack)
            longest = min(longest, float(high[route].sum()) + slack)
        return shortest, longest

    def walks_to_prove(self, leader: Walk, tolerance: float) -> list[Walk]:
        """Those that would tell most, or none once the leader is proven within `tolerance`."""
        tests = (self._test(leader, tolerance, slack) for slack in self._slacks(leader))
        lead, weakest, costs, low, high = max(tests, key=lambda test: test[0])
        if lead >= 0:
            return []
        rival = self._planner.best_through(costs, weakest)
        count, mean = self._samples["count"], self._samples["mean"]
        own, others = sorted(set(leader) - set(rival)) or leader, sorted(set(rival) - set(leader))
        if not count[others].all():
            return [rival]
        # One more sample narrows an edge's limit in proportion to its width over its count.
        helps_leader = np.sum((high - mean)[own] / count[own])
        helps_rival = np.sum((mean - low)[others] / count[others])
        walk, doubtful = (leader, own) if helps_leader >= helps_rival else (rival, others)
        return [walk] * (1 + int(_WALKS_PER_CHECK * count[doubtful].min()))

    def _test(
        self, leader: Walk, tolerance: float, slack: float
    ) -> tuple[float, int, Array, Array, Array]:
        """The least that (1 + tolerance) · another route can exceed the leader by, and where.

        An edge that both routes take cancels, but for the tolerance's share of it.
        """
        low, high = self.limits(slack)
        costs = (1 + tolerance) * low
        costs[leader] = high[leader] + tolerance * low[leader]
        others = self._planner.through(costs)
        others[leader] = math.inf
        weakest = self._planner.least(others)
        lead = others[weakest] - high[leader].sum() - (1 + tolerance) * slack
        return float(lead), weakest, costs, low, high

    def _slacks(self, route: Walk) -> list[float]:
        """Any slack is valid, so these are only good guesses."""
        widest = float((self.limits(0.0)[1] - self._samples["mean"])[route].max())
        return [share * max(widest, 0.0) for share in _SLACKS]


@leaf_jit
def _write_limits(
    bets: Array, handicaps: Array, budget: float, bound: float, slack: float, limits: Array
) -> None:
    for e in range(len(bets)):
        for side in range(2):
            sign, least = (-1.0, -bound) if side else (1.0, 0.0)  # The least that sign · μ can be.
            for j in range(_SIZES):
                stake = bets[e, _STAKE, side, j]
                if stake > 0:
                    limit = (bets[e, _GAIN, side, j] - handicaps[j]) / stake
                    least = max(least, limit - max(budget / stake - slack, 0.0))
            limits[side, e] = min(max(sign * least, 0.0), bound)
