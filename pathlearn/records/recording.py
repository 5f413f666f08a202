"""A run as plain data, from which any of its moments can be drawn."""

import bisect
import copy
import dataclasses
import math
from array import array
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.records.costs import Episodes, costs_to_go, finished_episodes, regrets_of
from pathlearn.records.trajectory import Trajectory, Truth
from pathlearn.render.scene import Belief, Scene
from pathlearn.support.types import Array, Options, Quantity, Saved
from pathlearn.worlds.state import is_optimal
from pathlearn.worlds.walkers import Walkers


class Checkpoint(NamedTuple):
    """The agent's belief after `step` steps, scored in the phase numbered `phase`.

    `values` are those of the edges `changed` since the checkpoint before. In a key frame,
    `changed` is None and `values` covers every edge. `assumed`, if any, goes with `values`.
    """

    step: int
    phase: int
    plan: Array | None
    cost: float
    optimal_cost: float
    probability: float | None
    regret: float
    changed: Array | None
    values: Array
    assumed: Array | None


class Testimony(NamedTuple):
    """What the agent has to say for itself at the last step."""

    converged: bool = False
    stops_itself: bool = False
    report: Saved = {}  # noqa: RUF012
    remarks: Sequence[str] = ()


class Recording(Trajectory):
    """A trajectory, with what the agent believed at each checkpoint.

    `settings` are those of the agent's that differ from its defaults. A loop of the user's own
    shows no beliefs, and its recording has no plans. `seconds` is the time spent learning.
    """

    def __init__(self, truth: Truth, agent: str, seed: int | None, *, varies: bool = False) -> None:
        super().__init__(truth, varies=varies)
        self.agent, self.seed, self.has_plans = agent, seed, True
        self.settings: Options = {}
        self.seconds, self.testimony = 0.0, Testimony()
        self.checkpoints: list[Checkpoint] = []
        self.quantity: Quantity | None = None
        # A checkpoint that is there only because learning paused, and goes when that goes on.
        self.last_is_provisional = False
        self._changes_since_key_frame = 0
        self._latest: tuple[int, Belief] = -1, Belief()
        self._regrets = array("d", [0.0])
        self._to_go: tuple[Truth, Array] | None = None
        self._episodes: tuple[tuple[int, ...], Episodes] | None = None

    @classmethod
    def of(cls, walkers: Walkers, agent: str, seed: int | None = None) -> Self:
        """An empty recording, which begins where the first of these walkers stands."""
        varies = walkers.ends_vary or walkers.layouts_vary
        return cls(Truth.of(walkers), agent, seed, varies=varies)

    def note_seed(self, seed: int | None) -> None:
        """A run's seed is that of the first reset to have one, if that came before any step."""
        if self.seed is None and seed is not None and not self.steps:
            self.seed = int(seed)

    def copy(self) -> Self:
        """The recording so far, which later steps leave as it is."""
        twin = copy.copy(self)
        for name, value in vars(self).items():
            if isinstance(value, array | list | dict):
                setattr(twin, name, copy.copy(value))
        twin.episode_beginnings = self.episode_beginnings.copy()
        twin.phase_beginnings = self.phase_beginnings.copy()
        return twin

    def regret_at(self, steps: ArrayLike) -> Array:
        """The regret of the first `steps` steps."""
        first = len(self._regrets) - 1
        if first < self.steps:
            fresh = np.empty(self.steps - first)
            for truth, at, edges in self.steps_by_truth(first):
                if self._to_go is None or self._to_go[0] != truth:
                    self._to_go = truth, costs_to_go(truth)
                fresh[at] = regrets_of(*self._to_go, edges)
            fresh[0] += self._regrets[-1]  # Summed in order, however often this is called.
            self._regrets.frombytes(fresh.cumsum().tobytes())
        regrets: Array = np.frombuffer(self._regrets).take(np.asarray(steps, int), mode="clip")
        return regrets

    def episodes(self) -> Episodes:
        """Each finished episode's cost, beside its own optimum."""
        progress = self.steps, len(self.episode_starts), len(self.open_episodes)
        if self._episodes is None or self._episodes[0] != progress:
            regrets = np.diff(self.regret_at(np.arange(self.steps + 1)))
            self._episodes = progress, finished_episodes(self, regrets)
        return self._episodes[1]

    def add_checkpoint(self, belief: Belief, *, is_provisional: bool = False) -> None:
        """A belief with no values keeps those of the checkpoint before."""
        phase = self.present_phases[0]
        optimal_cost, regret = self.truths[phase].state.optimal_cost, self.regret_at(self.steps)
        scores = belief.cost, optimal_cost, belief.probability, float(regret)
        news = self._news_in(belief)
        self.checkpoints.append(Checkpoint(self.steps, phase, belief.plan, *scores, *news))
        self.last_is_provisional = is_provisional
        if belief.values is not None:
            self.quantity, self._latest = belief.quantity, (len(self.checkpoints) - 1, belief)

    def drop_provisional_checkpoint(self) -> None:
        if self.last_is_provisional:
            self.checkpoints.pop()
            self.last_is_provisional, self._latest = False, (-1, Belief())

    def checkpoint_at(self, step: int) -> int:
        return max(bisect.bisect_right(self.checkpoints, step, key=lambda each: each.step) - 1, 0)

    def belief_at(self, number: int) -> Belief:
        known, belief = self._latest
        if known != number:
            first = number
            while first >= 0 and first != known and self.checkpoints[first].changed is not None:
                first -= 1
            values = assumed = None
            if first >= 0:
                base = belief if first == known else self.checkpoints[first]
                values, assumed = copy.copy(base.values), copy.copy(base.assumed)
            for each in self.checkpoints[first + 1 : number + 1]:
                if values is not None:
                    values[each.changed] = each.values
                if assumed is not None and each.assumed is not None:
                    assumed[each.changed] = each.assumed
            point = self.checkpoints[number]
            plan = point.plan, point.cost, point.probability
            belief = Belief(self.quantity, values, *plan, assumed)
            self._latest = number, belief
        return belief

    def scene_at(self, step: int) -> Scene:
        step = min(max(step, 0), self.steps)
        truth, trail = self.truths[self.shown_phase(step)], self.trail_at(step)
        number = self.checkpoint_at(step)
        belief, scored = self.belief_at(number), self.truths[self.checkpoints[number].phase]
        if self.varies and scored != truth:  # The belief dates from another episode.
            is_same_layout = scored.map is truth.map and np.array_equal(
                scored.state.open_edges, truth.state.open_edges
            )
            belief = dataclasses.replace(belief, plan=None, cost=math.inf, probability=None)
            belief = belief if is_same_layout else Belief()
        return Scene(truth.map, truth.state, belief, step, int(trail[-1]), trail)

    def learning_curve(self, since: int = 0) -> tuple[Array, Array]:
        """The steps at which the plan's cost over the optimum changed, and what it became."""
        points = self.checkpoints[since:]
        ratios = np.array([cost_ratio(each.cost, each.optimal_cost) for each in points])
        turns = np.flatnonzero(np.r_[True, ratios[1:] != ratios[:-1]])
        return np.array([points[i].step for i in turns]), ratios[turns]

    def _news_in(self, belief: Belief) -> tuple[Array | None, Array, Array | None]:
        """A checkpoint's `changed`, `values` and `assumed`."""
        values, assumed = belief.values, belief.assumed
        if values is None:
            return np.empty(0, np.int32), np.empty(0, np.float32), None
        last = self.belief_at(len(self.checkpoints) - 1) if self.checkpoints else Belief()
        if (
            last.values is not None
            and len(last.values) == len(values)
            and (last.assumed is None) == (assumed is None)
        ):
            differs = values.view(np.int32) != last.values.view(np.int32)  # NaN equals itself.
            changed = np.flatnonzero(differs | (assumed != last.assumed)).astype(np.int32)
            self._changes_since_key_frame += len(changed)
            # Replaying the changes since a key frame never costs much more than reading it.
            if self._changes_since_key_frame < 2 * len(values):
                return changed, values[changed], None if assumed is None else assumed[changed]
        self._changes_since_key_frame = 0
        return None, values, assumed


def cost_ratio(cost: float, optimal_cost: float) -> float:
    """Exactly 1 for an optimal plan, and infinite for none."""
    if is_optimal(cost, optimal_cost):
        return 1.0
    return cost / optimal_cost if 0 < optimal_cost < math.inf else math.inf
