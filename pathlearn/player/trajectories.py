"""Where a run walked, for pictures of a learner whose plan is not known."""

import bisect
import math
from dataclasses import replace

import numpy as np

from pathlearn.records.recording import Recording
from pathlearn.render.scene import Belief, Scene
from pathlearn.support.types import Array


class Trajectories:
    """A run's episodes, and its walks of each edge.

    Of a vector env, it shows the first sub-env's episodes, and counts the walks of them all.
    """

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._counted: tuple[int, int, Array] = 0, 0, np.empty(0, int)
        self._phases_compared, self._layouts_vary = 0, False

    @property
    def changes(self) -> list[int]:
        """The steps at which the world changed. What every reset brings is no change."""
        recording = self._recording
        return [] if recording.varies else sorted({*recording.phase_starts} - {0})

    def walks(self, scene: Scene, since: int = 0) -> Array:
        """How often each edge was walked, from step `since` up to the scene, in its layout."""
        size = scene.map.graph.num_edges
        if self._has_many_layouts():
            return np.bincount(self.edges_of(self.episode_steps(scene.step)), minlength=size)
        began, counted, counts = self._counted
        if began != since or len(counts) != size:
            counted, counts = since, np.zeros(size, int)
        if counted != scene.step:
            edges = np.array(self._recording.edges[slice(*sorted((counted, scene.step)))], int)
            change = np.bincount(edges[edges >= 0], minlength=size)
            counts = counts + change if scene.step > counted else counts - change
        self._counted = since, scene.step, counts
        return counts

    def episode_steps(self, step: int) -> list[int]:
        """The numbers, from 0, of the steps of the episode that `step` is in, or ends."""
        recording, ends = self._recording, self.episode_ends()
        starts = recording.episode_starts
        began = starts[recording.episode_beginnings.latest(step - 1)] if starts else 0
        began = min(ends[ends < step].max(initial=began), step)
        return list((began + np.flatnonzero(recording.walkers_of(began, step) == 0)).tolist())

    def episode_ends(self) -> Array:
        """The steps at which the episodes that can be shown ended."""
        ends, walkers = self._recording.episodes().ends, self._recording.walkers
        written = ends[ends <= len(walkers)]
        return np.delete(ends, np.flatnonzero(np.frombuffer(walkers, np.int32)[written - 1]))

    def with_walks(self, scene: Scene) -> Belief:
        """For want of learned values, count the walks since the world last changed."""
        changes = [0, *self.changes]
        since = changes[bisect.bisect_right(changes, scene.step) - 1]
        return replace(scene.belief, quantity=None, values=self.walks(scene, since))

    def with_latest_episode(self, scene: Scene) -> Belief:
        """In place of a plan, take the latest episode that has ended."""
        belief = replace(scene.belief, plan=None, cost=math.inf, is_episode=True)
        ends = self.episode_ends()
        end = int(ends[ends <= scene.step].max(initial=0))
        if not end or not self.is_shown_at(end, scene.step):
            return belief
        episodes = self._recording.episodes()
        number = np.searchsorted(episodes.ends, end)
        cost = float(episodes.costs[number]) if episodes.reached[number] else math.inf
        edges = self.edges_of(self.episode_steps(end))
        firsts = np.sort(np.unique(edges, return_index=True)[1])
        return replace(belief, plan=edges[firsts], cost=cost)

    def is_shown_at(self, end: int, step: int) -> bool:
        """Is the world at `step` that of the episode that ended at `end`?"""
        recording = self._recording
        return recording.phase_beginnings.latest(end - 1) == recording.shown_phase(step)

    def edges_of(self, steps: list[int]) -> Array:
        """Those that were walked in these steps. A masked action walks none."""
        edges = np.array([self._recording.edges[step] for step in steps], int)
        return edges[edges >= 0]

    def _has_many_layouts(self) -> bool:
        recording = self._recording
        first, fresh = recording.truths[0], recording.truths[self._phases_compared :]
        self._phases_compared += len(fresh)
        self._layouts_vary = recording.varies and (
            self._layouts_vary
            or any(
                each.map is not first.map
                or not np.array_equal(each.state.open_edges, first.state.open_edges)
                for each in fresh
            )
        )
        return self._layouts_vary
