"""One recording as it is shown: its title, its scenes and its curve."""

import bisect
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pathlearn.player.options import EdgeLabels
from pathlearn.records.recording import Recording
from pathlearn.render.scene import Belief, EdgeNumbers, Scene
from pathlearn.support.text import number_text
from pathlearn.support.types import Array

_MOST_DOTS = 1500


class Curve(NamedTuple):
    """How far over the optimum a run was at some `steps`, up to its `end`.

    An infinite `excess` means what `failure` says. Episodes are dots, and a plan is a line.
    """

    title: str
    failure: str
    steps: Array
    excess: Array
    end: int
    is_dots: bool = False


class Story:
    def __init__(self, recording: Recording, title: str, subtitle: str) -> None:
        self.recording, self.title, self.subtitle = recording, title, subtitle
        self._counted: tuple[int, int, Array] = 0, 0, np.empty(0, int)
        self._curve: tuple[tuple[int, int], Curve] | None = None
        self._world_starts = [0]
        self._phases_compared = 1

    @property
    def is_by_episode(self) -> bool:
        """Is it shown by its episodes, for want of a plan that lasts?"""
        return not getattr(self.recording, "has_plans", True)

    @property
    def changes(self) -> list[int]:
        """The steps at which the world changed."""
        return self.recording.phase_starts[1:]

    def scene_at(self, step: int, edge_labels: EdgeLabels = None) -> Scene:
        scene = self.recording.scene_at(step)
        if self.is_by_episode:
            scene = replace(scene, belief=self._trajectories(scene))
        return replace(scene, numbers=self._numbers(scene, edge_labels)) if edge_labels else scene

    def walks(self, scene: Scene, since: int = 0) -> Array:
        """How often each edge was walked from step `since` up to the scene."""
        began, counted, counts = self._counted
        size = scene.map.graph.num_edges
        if began != since or len(counts) != size:
            counted, counts = since, np.zeros(size, int)
        if counted != scene.step:
            edges = self._edges(*sorted((counted, scene.step)))
            change = np.bincount(edges, minlength=size)[:size]
            counts = counts + change if scene.step > counted else counts - change
        self._counted = since, scene.step, counts
        return counts

    def episode_start(self, step: int) -> int:
        """When the episode began that `step` belongs to, or ends."""
        starts = self.recording.episode_starts
        return starts[max(bisect.bisect_left(starts, step) - 1, 0)] if starts else 0

    def curve(self) -> Curve:
        recording = self.recording
        length = recording.steps, len(recording.checkpoints)
        if self._curve is None or self._curve[0] != length:
            self._curve = (
                length,
                self._episode_curve() if self.is_by_episode else self._plan_curve(),
            )
        return self._curve[1]

    def _plan_curve(self) -> Curve:
        recording = self.recording
        if recording.map.kind != "sequence":
            steps, ratios = recording.learning_curve()
            title = "plan's cost, % over the optimum"
            return Curve(title, "no plan", steps, 100 * (ratios - 1), recording.steps)
        steps = np.array([each.step for each in recording.checkpoints])
        costs = recording.map.graph.costs
        wrong = np.array([wrong_pairs(costs, each.plan) for each in recording.checkpoints], float)
        return Curve("wrong pairs in the plan", "no plan", steps, wrong, recording.steps)

    def _episode_curve(self) -> Curve:
        ends, costs, _, optima, _, reached = self.recording.episodes()
        with np.errstate(all="ignore"):
            excess = np.where(reached, np.nan_to_num(100 * (costs / optima - 1)).clip(0), np.inf)
        some = np.unique(np.linspace(0, len(ends) - 1, min(len(ends), _MOST_DOTS)).astype(int))
        title = "episodes, % over the optimum"
        return Curve(title, "no goal", ends[some], excess[some], self.recording.steps, is_dots=True)

    def _trajectories(self, scene: Scene) -> Belief:
        """The walks since the world last changed, and the latest episode that ended in it."""
        recording, step = self.recording, scene.step
        first = self.episode_start(step)
        walks = self.walks(scene, self._world_start(first if self._ends_at(step) else step))
        episodes = recording.episodes()
        latest = int(np.searchsorted(episodes.ends, step, "right")) - 1
        if latest >= 0:
            end = int(episodes.ends[latest])
            began = self.episode_start(end)
            if end == step or recording.phase_at(began) is scene.state:
                cost = episodes.costs[latest] if episodes.reached[latest] else math.inf
                return Belief(
                    "walks", walks, np.unique(self._edges(began, end)), float(cost), is_episode=True  # type: ignore[arg-type]  # noqa: E501
                )
        return Belief(None, walks, is_episode=True)

    def _ends_at(self, step: int) -> bool:
        return bool(step in self.recording.episodes().ends)

    def _world_start(self, step: int) -> int:
        """When the open edges last changed, before `step`. New ends are no change."""
        phases, starts = self.recording.phases, self.recording.phase_starts
        for i in range(self._phases_compared, len(phases)):
            old, new = phases[i - 1].open_edges, phases[i].open_edges
            if old is not new and not np.array_equal(old, new):
                self._world_starts.append(starts[i])
        self._phases_compared = len(phases)
        return self._world_starts[bisect.bisect_right(self._world_starts, step) - 1]

    def _edges(self, first: int, last: int) -> Array:
        edges = np.array(self.recording.edges[first:last], int)
        return edges[edges >= 0]

    def _numbers(self, scene: Scene, what: EdgeLabels) -> EdgeNumbers:
        if what == "draws":
            steps = slice(self.episode_start(scene.step), scene.step)
            draws = zip(
                self.recording.edges[steps],
                getattr(self.recording, "lengths", [])[steps],
                strict=False,
            )
            texts = {edge: number_text(length, 3) for edge, length in draws if edge >= 0}
            return EdgeNumbers("length drawn in this episode", texts)
        if what == "samples":
            meaning, values, style = "times walked", self.walks(scene), ","
        elif what == "lengths":
            meaning = "true mean length" if scene.map.kind == "stochastic" else "length"
            values, style = scene.lengths, ".3g"
        elif scene.belief.values is None:
            return EdgeNumbers("", {})
        else:
            meaning, values = estimate_name(scene), scene.belief.values
            style = ".2f" if scene.belief.meaning == "probability" else ".3g"
        shown = np.flatnonzero(scene.state.open_edges & np.isfinite(values)).tolist()
        return EdgeNumbers(meaning, {edge: _short(values[edge], style) for edge in shown})


def _short(value: float, style: str) -> str:
    return f"{value:,.0f}" if 999 < abs(value) < 1e7 else format(value, style)


def estimate_name(scene: Scene) -> str:
    quantity = str(scene.belief.meaning)
    return {"mean length": "estimate", "walks": "times walked"}.get(quantity, quantity)


def wrong_pairs(costs: Array, plan: Array | None) -> float:
    """In a sequence's graph, a right pair of letters costs 1, and a wrong one more."""
    return math.inf if plan is None else int((costs[plan] > 1).sum())


def stories_of(recordings: Sequence[Recording]) -> list[Story]:
    """Title each run by its agent, and by whatever tells it from other runs of that agent."""
    titles, subtitles = [], []
    for recording in recordings:
        peers = [each for each in recordings if each.agent == recording.agent]
        names = dict.fromkeys(name for each in peers for name in getattr(each, "settings", {}))
        own = {
            name: f"{name}={value}" for name, value in getattr(recording, "settings", {}).items()
        }
        telling = [
            own.pop(name, f"default {name}")
            for name in names
            if len({repr(getattr(each, "settings", {}).get(name)) for each in peers}) > 1
        ]
        seed = [] if recording.seed is None else [f"seed {recording.seed}"]
        if not telling and len({each.seed for each in peers}) > 1:
            telling, seed = seed, []
        titles.append(", ".join([recording.agent, *telling]))
        subtitles.append(", ".join([recording.map.title, *seed, *own.values()]))
    uses = Counter(zip(titles, subtitles, strict=True))
    return [
        Story(recording, title if uses[title, subtitle] == 1 else f"{title}, run {i}", subtitle)
        for i, (recording, title, subtitle) in enumerate(
            zip(recordings, titles, subtitles, strict=True), 1
        )
    ]
