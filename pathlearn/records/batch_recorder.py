"""A wrapper that records every step of a native vector env."""

from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.vector import AutoresetMode

from pathlearn.envs.batch import BatchEnv
from pathlearn.envs.stepper import Step
from pathlearn.records.recording import Recording
from pathlearn.records.trajectory import Truth, extend
from pathlearn.support.types import Array, Info, Observation
from pathlearn.worlds.dynamics import RUNNING


class BatchRecorder(gym.vector.VectorWrapper):
    """Adds the sub-envs' moves to one `recording`, round by round. An autoreset is no move.

    It learns of resets and changes from the walkers themselves, so it sees those too that are made
    behind its back, as through `call` or `env_method`.
    """

    def __init__(self, env: gym.vector.VectorEnv, recording: Recording) -> None:
        super().__init__(env)
        assert isinstance(env.unwrapped, BatchEnv)
        self.core, self.recording = env.unwrapped, recording
        self._restarts_by_a_step = env.metadata["autoreset_mode"] is AutoresetMode.NEXT_STEP
        self._everyone = np.arange(self.num_envs)
        self._has_begun = np.zeros(self.num_envs, bool)
        self._phases = np.full(self.num_envs, -1)
        self._worlds = self.core.walkers.worlds.copy()

    def reset(self, *, seed: Any = None, options: Any = None) -> tuple[Observation, Info]:
        result = self.env.reset(seed=seed, options=options)
        self.recording.note_seed(seed[0] if np.ndim(seed) else seed)
        return result

    def step(self, actions: Any, **only: Array) -> Step:
        """`only` is as for the env itself."""
        recording, moving = self.recording, self._everyone
        if only:
            moving = np.flatnonzero(only["only"])
        elif self._restarts_by_a_step:
            moving = np.flatnonzero(self.core.walkers.records["status"] == RUNNING)
        self.prepare(moving)
        _, rewards, terminated, truncated, info = result = self.env.step(actions, **only)
        info = info.get("final_info", info)
        if recording.keeps_lengths:
            extend(recording.lengths, (0.0 - rewards - info["penalty"])[moving])
        recording.credit(*moving.tolist())
        extend(recording.edges, self.core.last_edges[moving])
        extend(recording.nodes, info["node"][moving])
        for walker in moving[(terminated | truncated)[moving]].tolist():
            recording.end_episode(walker)
        return result

    def prepare(self, moving: Array) -> None:
        """Begin the episodes and the phases in which these walkers are about to move."""
        walkers = self.core.walkers
        records, phases = walkers.records, walkers.records["phase"][moving]
        is_new = (records["steps"][moving] == 0) | ~self._has_begun[moving]
        has_news = is_new | (phases != self._phases[moving])
        if walkers.worlds != self._worlds:
            has_news |= [walkers.worlds[i] is not self._worlds[i] for i in moving.tolist()]
        for i, begins in zip(moving[has_news].tolist(), is_new[has_news].tolist(), strict=True):
            if begins:
                self.recording.begin_episode(i)
            self.recording.follow(Truth.of(walkers, i), i, at_reset=begins)
            self._worlds[i] = walkers.worlds[i]
        self._has_begun[moving], self._phases[moving] = True, phases
