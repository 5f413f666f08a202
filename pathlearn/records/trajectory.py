"""Where the walkers went, and what was true of the world as they did."""

import bisect
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pathlearn.support.types import Array
from pathlearn.worlds.state import WorldMap, WorldState
from pathlearn.worlds.walkers import Walkers

_TRAIL = 30


class Truth(NamedTuple):
    """All that it takes to score and draw the steps of one phase."""

    map: WorldMap
    state: WorldState
    mask_penalty: float

    @classmethod
    def of(cls, walkers: Walkers, i: int = 0) -> "Truth":
        """What holds for walker `i` as of now."""
        world = walkers.world_of(i)
        return cls(world.map, world.state(walkers.phase_of(i)), world.mask_penalty)

    @property
    def costs(self) -> Array:
        """The true expected cost of each edge."""
        return self.map.graph.costs if self.state.costs is None else self.state.costs


@dataclass
class Beginnings:
    """Number i, an episode or a phase, began for `walkers[i]` once `steps[i]` steps were taken."""

    steps: list[int] = field(default_factory=list)
    walkers: list[int] = field(default_factory=list)

    def copy(self) -> "Beginnings":
        return Beginnings(self.steps.copy(), self.walkers.copy())

    def add(self, step: int, walker: int) -> None:
        self.steps.append(step)
        self.walkers.append(walker)

    def latest(self, step: int) -> int:
        """The number of the first walker's latest by `step`, or 0 if it has none."""
        number = bisect.bisect_right(self.steps, step) - 1
        while number > 0 and self.walkers[number]:
            number -= 1
        return max(number, 0)

    def latest_of_each(self, steps: Array, walkers: Array) -> Array:
        """The same for many steps, each with its own walker."""
        if len(self.steps) < 2:
            return np.zeros(len(steps), np.int64)
        if not any(self.walkers):
            return np.where(walkers, 0, np.searchsorted(self.steps[1:], steps, "right"))
        owners = np.array(self.walkers, np.int64)
        keys = (owners << 40) + self.steps
        order = keys.argsort(kind="stable")
        found = order[keys[order].searchsorted((walkers << 40) + steps, "right") - 1]
        is_own = (owners[found] == walkers) & (np.take(self.steps, found) <= steps)
        return np.where(is_own, found, 0)


class Trajectory:
    """Step i + 1 walked `edges[i]` (NO_EDGE if it was masked) and ended on `nodes[i]`.

    Where lengths are random, it drew `lengths[i]`. In a vector env, it was a step of the sub-env
    `walkers[i]`, and pictures follow the first. A *phase* lasts while nothing changes. A world
    `varies` if each reset may bring other ends or another layout, which is no news, and so does
    not count for `changed_at`.
    """

    def __init__(self, truth: Truth, *, varies: bool = False) -> None:
        self.map, self.varies, self.changed_at = truth.map, varies, 0
        self.edges, self.nodes, self.walkers = array("i"), array("i"), array("i")
        self.lengths = array("d")
        self.episode_beginnings, self.phase_beginnings = Beginnings(), Beginnings([0], [0])
        self.truths = [truth]
        self.open_episodes: dict[int, int] = {}
        self.present_phases = {0: 0}

    @property
    def steps(self) -> int:
        return len(self.edges)

    @property
    def keeps_lengths(self) -> bool:
        """A record of format 1 has none, so those of any further steps would be out of place."""
        return self.map.kind == "stochastic" and len(self.lengths) == self.steps

    @property
    def episode_starts(self) -> list[int]:
        return self.episode_beginnings.steps

    @property
    def phase_starts(self) -> list[int]:
        return self.phase_beginnings.steps

    @property
    def phases(self) -> list[WorldState]:
        return [truth.state for truth in self.truths]

    def credit(self, *walkers: int) -> None:
        """Say whose the next steps are. Any others are the first walker's."""
        self.walkers.extend([0] * (len(self.edges) - len(self.walkers)) + [*walkers])

    def begin_episode(self, walker: int = 0) -> None:
        if not self._has_just_begun(walker):
            self.open_episodes[walker] = len(self.episode_beginnings.steps)
            self.episode_beginnings.add(len(self.edges), walker)

    def end_episode(self, walker: int = 0) -> None:
        if not self._has_just_begun(walker):
            self.open_episodes.pop(walker, None)

    def follow(self, truth: Truth, walker: int = 0, *, at_reset: bool = False) -> None:
        """Begin a phase, unless `truth` already holds for this walker."""
        known = self.truths[self.present_phases.get(walker, 0)]
        is_routine = at_reset and self.varies
        if known != truth and (is_routine or not known.state.is_like(truth.state)):
            self.present_phases[walker] = len(self.truths)
            self.truths.append(truth)
            self.phase_beginnings.add(self.steps, walker)
            self.changed_at = self.changed_at if is_routine else self.steps

    def phase_at(self, step: int) -> WorldState:
        return self.truths[self.phase_beginnings.latest(step)].state

    def shown_phase(self, step: int) -> int:
        """The step that ends an episode shows where it ended, unless a reset is the latest news."""
        return self.phase_beginnings.latest(step - (self.varies and 0 < step < self.steps))

    def trail_at(self, step: int) -> Array:
        """The first walker's latest nodes in its episode."""
        episode = self.episode_beginnings.latest(step - (step < self.steps))
        began = self.episode_starts[episode] if self.episode_starts else 0
        first = max(began, step - _TRAIL * max(len(self.open_episodes), 1))
        trail: Array = np.array(self.nodes[first:step], int)[self.walkers_of(first, step) == 0]
        if first == began:
            trail = np.concatenate([[self.phase_at(began).start], trail])
        return trail[-_TRAIL:]

    def walkers_of(self, first: int, last: int) -> Array:
        """Whose each of these steps was. A single env's are not written down."""
        walkers, written = np.zeros(last - first, np.int64), self.walkers[first:last]
        walkers[: len(written)] = written
        return walkers

    def numbers_of_steps(self, beginnings: Beginnings, first: int = 0) -> Array:
        """The episode or the phase of each step from `first` on."""
        steps = np.arange(first, self.steps)
        return beginnings.latest_of_each(steps, self.walkers_of(first, self.steps))

    def steps_by_truth(self, first: int = 0) -> Iterator[tuple[Truth, Array, Array]]:
        """Yield each truth with the steps under it, counted from `first`, and their edges."""
        edges = np.array(self.edges[first:])
        if len(self.truths) == 1:  # The usual case, and this is called at every checkpoint.
            yield self.truths[0], np.arange(len(edges)), edges
            return
        phases = self.numbers_of_steps(self.phase_beginnings, first)
        order = phases.argsort(kind="stable")
        parts: dict[Truth, list[Array]] = {}
        for part in np.split(order, np.flatnonzero(np.diff(phases[order])) + 1):
            if len(part):
                parts.setdefault(self.truths[phases[part[0]]], []).append(part)
        for truth, each in parts.items():
            at = np.concatenate(each)
            yield truth, at, edges[at]

    def _has_just_begun(self, walker: int) -> bool:
        episode = self.open_episodes.get(walker)
        return episode is not None and self.episode_beginnings.steps[episode] == len(self.edges)


def extend(series: "array[int] | array[float]", numbers: Array) -> None:
    series.frombytes(np.asarray(numbers, series.typecode).tobytes())
