"""A run as plain data, from which any of its moments can be drawn."""

import bisect
import math
from array import array
from typing import NamedTuple

import numpy as np

from pathlearn.render.scene import Belief, Scene
from pathlearn.support.types import Array, Quantity
from pathlearn.worlds.state import WorldMap, WorldState, is_optimal

_TRAIL = 30


class Checkpoint(NamedTuple):
    """The agent's belief after `step` steps.

    `values` are those of the edges `changed` since the checkpoint before. In a key frame,
    `changed` is None and `values` covers every edge.
    """

    step: int
    plan: Array | None
    cost: float
    optimal_cost: float
    probability: float | None
    regret: float
    changed: Array | None
    values: Array


class Recording:
    """Step i + 1 walked `edges[i]` (−1 if it was masked) and ended on `nodes[i]`."""

    def __init__(self, world_map: WorldMap, agent: str, seed: int) -> None:
        self.map, self.agent, self.seed = world_map, agent, seed
        self.edges, self.nodes = array("i"), array("i")
        self.episode_starts: list[int] = []
        self.phase_starts: list[int] = []
        self.phases: list[WorldState] = []
        self.checkpoints: list[Checkpoint] = []
        self.quantity: Quantity | None = None
        self._changes_since_key_frame = 0
        self._latest: tuple[int, Belief] = -1, Belief()

    @property
    def steps(self) -> int:
        return len(self.edges)

    def add_phase(self, phase: WorldState) -> None:
        self.phase_starts.append(self.steps)
        self.phases.append(phase)

    def add_checkpoint(self, belief: Belief, regret: float) -> None:
        changed: Array | None = np.empty(0, np.int32)
        values = np.empty(0, np.float32)
        if belief.values is not None:
            last = self.belief_at(len(self.checkpoints) - 1).values if self.checkpoints else None
            self.quantity, changed, values = belief.quantity, None, belief.values
            if last is not None:
                differs = np.flatnonzero(values.view(np.int32) != last.view(np.int32))
                self._changes_since_key_frame += len(differs)
                # Replaying the changes since a key frame never costs much more than reading it.
                if self._changes_since_key_frame < 2 * len(values):
                    changed, values = differs.astype(np.int32), values[differs]
            if changed is None:
                self._changes_since_key_frame = 0
        scores = belief.cost, self.phases[-1].optimal_cost, belief.probability, regret
        self.checkpoints.append(Checkpoint(self.steps, belief.plan, *scores, changed, values))
        self._latest = len(self.checkpoints) - 1, belief

    def phase_at(self, step: int) -> WorldState:
        return self.phases[bisect.bisect_right(self.phase_starts, step) - 1]

    def checkpoint_at(self, step: int) -> int:
        return max(bisect.bisect_right(self.checkpoints, step, key=lambda each: each.step) - 1, 0)

    def belief_at(self, number: int) -> Belief:
        known, belief = self._latest
        if known != number:
            first = number
            while first >= 0 and first != known and self.checkpoints[first].changed is not None:
                first -= 1
            values = None
            if first >= 0:
                values = belief.values if first == known else self.checkpoints[first].values
            if values is not None:
                values = values.copy()
                for each in self.checkpoints[first + 1 : number + 1]:
                    values[each.changed] = each.values
            point = self.checkpoints[number]
            belief = Belief(self.quantity, values, point.plan, point.cost, point.probability)
            self._latest = number, belief
        return belief

    def scene_at(self, step: int) -> Scene:
        step = min(max(step, 0), self.steps)
        # The step that ends an episode shows where it ended, unless a reset is the latest news.
        find = bisect.bisect_right if step == self.steps else bisect.bisect_left
        episode = find(self.episode_starts, step) - 1
        began = self.episode_starts[episode] if episode >= 0 else 0
        trail = np.array(self.nodes[max(began, step - _TRAIL) : step], int)
        if step - began < _TRAIL:
            trail = np.concatenate([[self.phase_at(began).start], trail])
        belief = self.belief_at(self.checkpoint_at(step))
        return Scene(self.map, self.phase_at(step), belief, step, int(trail[-1]), trail)

    def learning_curve(self, since: int = 0) -> tuple[Array, Array]:
        """The steps at which the plan's cost over the optimum changed, and what it became."""
        points = self.checkpoints[since:]
        ratios = np.array([cost_ratio(each.cost, each.optimal_cost) for each in points])
        turns = np.flatnonzero(np.r_[True, ratios[1:] != ratios[:-1]])
        return np.array([points[i].step for i in turns]), ratios[turns]


def cost_ratio(cost: float, optimal_cost: float) -> float:
    """Exactly 1 for an optimal plan, and infinite for none."""
    if is_optimal(cost, optimal_cost):
        return 1.0
    return cost / optimal_cost if 0 < optimal_cost < math.inf else math.inf
