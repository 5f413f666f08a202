"""Top-two posterior sampling over paths, which stops by itself."""

import math
from typing import Any

import gymnasium as gym
import numpy as np

from pathlearn.agents.sampling import posterior
from pathlearn.agents.sampling.walks import SamplingAgent, edges_back
from pathlearn.graph.adjacency import group_by_tail
from pathlearn.planners.nnbf import spread
from pathlearn.planners.relaxation import NO_ARC
from pathlearn.support.jit import jit
from pathlearn.support.options import check_range
from pathlearn.support.types import Array

_LOSSES_ALLOWED = 4  # The stopping test makes as many draws as it takes to expect this many.
_WALKS_TO_FULL_TOLERANCE = 500
_MOST_WALKS_AT_ONCE = 100


class ThompsonAgent(SamplingAgent):
    """Walk the leader, which is the best path by the means, and rivals that beat it in a draw.

    It stops when, in a `confidence` share of draws, no path beats the leader by more than
    `tolerance` of its length, and the leader has been walked often enough that a delay which
    strikes a `rare` share of trips would, with the same confidence, have shown itself.
    """

    saved = (*SamplingAgent.saved, "_share_won")

    def __init__(
        self,
        env: gym.Env[Any, Any],
        seed: int = 0,
        *,
        confidence: float = 0.995,
        tolerance: float = 0.01,
        rare: float = 0.1,
    ) -> None:
        super().__init__(env, seed)
        check_range("confidence", confidence, 0.5, 0.99999)
        check_range("tolerance", tolerance, 0, 1)
        check_range("rare", rare, 1e-9, 1)
        self.confidence, self.tolerance, self.rare = confidence, tolerance, rare
        self._share_won = 0.0

    @property
    def stops_itself(self) -> bool:
        return True

    def plan_probability(self) -> float:
        return self._share_won

    def next_walks(self) -> list[list[int]]:
        # Untried edges are all but free, so the leader takes in as few of them as it can.
        hair = 1e-9 * (self.mean.max() or 1)
        leader = self.planner.best(np.where(self.count > 0, self.mean, hair))
        walked = int(self.count[leader].min())
        if walked < 2:
            self._share_won = 0.0
            return [leader]
        rivals = self._rivals(leader, walked)
        if len(rivals) > _LOSSES_ALLOWED:
            # Late on, one more walk changes little, so choose several at once.
            rivals = rivals[: 1 + walked // 25]
            return [*rivals, *[leader] * len(rivals)]
        return [leader] * min(self._least_walks(len(leader)) - walked, _MOST_WALKS_AT_ONCE)

    def _least_walks(self, hops: int) -> int:
        """A short route is cheap to check, so it is checked for still rarer delays."""
        if self.rare == 1:
            return 0
        to_see_delay = math.log1p(-self.confidence) / math.log1p(-self.rare)
        return math.ceil(to_see_delay * max(1, 3 / hops) ** 2)

    def _rivals(self, leader: list[int], walked: int) -> list[list[int]]:
        """Draw until the leader has lost too often, or has passed. Return the paths that won."""
        belief = posterior.fit(self.count, self.mean, self.squares, self.cubes, self.longest)
        low, high = belief.bounds()
        close = np.flatnonzero(
            self.planner.is_useful & (self.planner.through(low) <= high[leader].sum() * (1 + 1e-9))
        )
        ends, nodes = np.unique(
            [self.edges.tails[close], self.edges.heads[close]], return_inverse=True
        )
        tails, heads = nodes.reshape(2, -1)
        arcs = group_by_tail(len(ends), tails, heads, self.mean[close], close)
        start, goal = np.searchsorted(ends, [self.task.start, self.task.goal]).tolist()
        belief, on_leader = belief.of(arcs.edges), np.isin(arcs.edges, leader)
        # A tie is accepted only after a real attempt to break it.
        margin = self.tolerance * min(1, walked / _WALKS_TO_FULL_TOLERANCE) ** 2 + 1e-9

        rivals: list[list[int]] = []
        drawn, enough = 0, round(_LOSSES_ALLOWED / (1 - self.confidence))
        while drawn < enough and len(rivals) <= _LOSSES_ALLOWED:
            count = min(max(16, 2 * drawn), enough - drawn, 1 + 1_000_000 // len(close))
            means = belief.draw(self.rng, count)
            best, winners = _plan_each(arcs.offsets, arcs.tails, arcs.heads, means, start, goal)
            for row in np.flatnonzero(best < (1 - margin) * means[:, on_leader].sum(axis=1)):
                rivals.append(edges_back(arcs, winners[row], goal)[::-1])
            drawn += count
        self._share_won = 1 - len(rivals) / drawn
        return rivals


@jit
def _plan_each(
    offsets: Array, tails: Array, heads: Array, means: Array, start: int, goal: int
) -> tuple[Array, Array]:
    """Run NN-BF on each row of means. Return the goal's distances, and every node's winning arc."""
    best, distances = np.empty(len(means)), np.empty(len(offsets) - 1)
    winners = np.full((len(means), len(distances)), NO_ARC, np.int32)
    for row in range(len(means)):
        distances[:] = math.inf
        distances[start] = 0
        spread(
            offsets, tails, heads, means[row], 0.0, start, distances, winners[row], None, None, None
        )
        best[row] = distances[goal]
    return best, winners
