"""One recording as it is shown: its title, its scenes and its curve."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pathlearn.player.options import EdgeLabels
from pathlearn.player.trajectories import Trajectories
from pathlearn.records.recording import Recording
from pathlearn.render.scene import EdgeNumbers, Scene
from pathlearn.support.types import Array
from pathlearn.worlds.state import WorldMap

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
        self.trajectories = Trajectories(recording)
        self._curve: tuple[tuple[int, int], Curve] | None = None

    @property
    def is_by_episode(self) -> bool:
        """Is it shown by its episodes, for want of a plan that outlasts them?"""
        return self.recording.varies or not self.recording.has_plans

    @property
    def closing_step(self) -> int:
        """The last step; or, where each reset brings a new world, the last to end an episode."""
        ends = self.trajectories.episode_ends()[:-3:-1].tolist() if self.recording.varies else []
        shown = (end for end in ends if self.trajectories.is_shown_at(end, end))
        return next(shown, self.recording.steps)

    def scene_at(self, step: int, edge_labels: EdgeLabels = None) -> Scene:
        scene = self.recording.scene_at(step)
        if self.is_by_episode and (
            scene.belief.plan is None or scene.step in self.trajectories.episode_ends()
        ):
            scene = replace(scene, belief=self.trajectories.with_latest_episode(scene))
        if scene.belief.values is None and (self.is_by_episode or not self.recording.quantity):
            scene = replace(scene, belief=self.trajectories.with_walks(scene))
        if scene.map.kind == "tune":
            scene = replace(scene, played=self.trajectories.edges_of(self._steps_so_far(scene)))
        return replace(scene, numbers=self._numbers(scene, edge_labels)) if edge_labels else scene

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
        if not recording.map.is_sequence:
            steps, ratios = recording.learning_curve()
            title = "plan's cost, % over the optimum"
            always_plans = all(each.plan is not None for each in recording.checkpoints)
            failure = "blocked" if always_plans and np.isinf(ratios).any() else "no plan"
            return Curve(title, failure, steps, 100 * (ratios - 1), recording.steps)
        steps = np.array([each.step for each in recording.checkpoints])
        costs = recording.map.graph.costs
        wrong = np.array([mistakes(costs, each.plan) for each in recording.checkpoints], float)
        title = f"{mistake_name(recording.map)}s in the plan"
        turns = np.r_[True, wrong[1:] != wrong[:-1]]
        return Curve(title, "no plan", steps[turns], wrong[turns], recording.steps)

    def _episode_curve(self) -> Curve:
        episodes = self.recording.episodes()
        with np.errstate(all="ignore"):
            excess = np.nan_to_num(100 * (episodes.costs / episodes.optima - 1), posinf=0).clip(0)
        some = slice(None, None, 1 + len(excess) // _MOST_DOTS)
        dots = episodes.ends[some], np.where(episodes.reached, excess, np.inf)[some]
        title = "episodes, % over the optimum"
        return Curve(title, "no goal", *dots, self.recording.steps, is_dots=True)

    def _steps_so_far(self, scene: Scene) -> list[int]:
        """The steps of the scene's episode, of which there are none just after a reset."""
        return self.trajectories.episode_steps(scene.step) if len(scene.trail) > 1 else []

    def _numbers(self, scene: Scene, what: EdgeLabels) -> EdgeNumbers:
        if what == "draws":
            edges, lengths = self.recording.edges, self.recording.lengths
            steps = self._steps_so_far(scene) if scene.step <= len(lengths) else []
            texts = {edges[step]: _short(lengths[step], ".3g") for step in steps}
            return EdgeNumbers("length drawn in this episode", texts)
        if what == "samples":
            meaning, values, style = "times walked", self.trajectories.walks(scene), ","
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


def mistake_name(world_map: WorldMap) -> str:
    return "wrong letter" if world_map.kind == "tune" else "wrong pair"


def mistakes(costs: Array, plan: Array | None) -> float:
    """In a sequence's graph, a right edge costs 1, and a wrong one more."""
    return math.inf if plan is None else int((costs[plan] > 1).sum())


def stories_of(recordings: Sequence[Recording]) -> list[Story]:
    """Title each run by its agent, and by whatever tells it from other runs of that agent."""
    titles, subtitles = [], []
    for recording in recordings:
        peers = [each for each in recordings if each.agent == recording.agent]
        names = dict.fromkeys(name for each in peers for name in each.settings)
        own = {name: f"{name}={value}" for name, value in recording.settings.items()}
        telling = [
            own.pop(name, f"default {name}")
            for name in names
            if len({repr(each.settings.get(name)) for each in peers}) > 1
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
