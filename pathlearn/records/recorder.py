"""A wrapper that counts and records every step an agent takes, and holds it to its budget."""

import math
from typing import Any

import gymnasium as gym
import numpy as np

from pathlearn.envs.walk import unwrap
from pathlearn.records.recording import Recording
from pathlearn.records.scoring import regret_of
from pathlearn.support.types import Info


class BudgetSpentError(BaseException):
    """Ends the `learn` of an agent that oversteps. Its `except Exception` cannot swallow this."""


class Recorder(gym.Wrapper[Any, Any, Any, Any]):
    def __init__(self, env: gym.Env[Any, Any], recording: Recording) -> None:
        super().__init__(env)
        self.budget, self._core = math.inf, unwrap(env)
        self.carry_on(recording)

    def carry_on(self, recording: Recording) -> None:
        """Add the steps from here on to `recording`."""
        self.recording = recording
        self._regret = recording.checkpoints[-1].regret if recording.checkpoints else 0.0
        self._settled = recording.steps
        self.follow_world()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, Info]:
        if seed is not None or options:
            self.regret()
        result = self.env.reset(seed=seed, options=options)
        starts = self.recording.episode_starts
        if not starts or starts[-1] != self.recording.steps:
            starts.append(self.recording.steps)
        if seed is not None or options:
            self.follow_world()
        return result

    def step(self, action: Any) -> tuple[Any, Any, bool, bool, Info]:
        recording = self.recording
        if len(recording.edges) >= self.budget:
            raise BudgetSpentError
        result = self.env.step(action)
        recording.edges.append(self._core.last_edge)
        recording.nodes.append(result[4]["node"])
        self.steps_to_change -= 1
        if not self.steps_to_change:
            self.regret()
            self.follow_world()
        return result

    def action_masks(self) -> Any:
        return self._core.action_masks()

    def regret(self) -> float:
        """The regret so far. Call it before the world changes, to price steps as they were."""
        if self._settled < self.recording.steps:
            edges = np.array(self.recording.edges[self._settled :])
            self._regret += regret_of(self._core.world, self._phase_number, edges)
            self._settled = self.recording.steps
        return self._regret

    def follow_world(self) -> None:
        core, phases = self._core, self.recording.phases
        self._phase_number: int = core.phase
        phase = core.world_state
        if not phases or not phase.is_like(phases[-1]):
            self.recording.add_phase(phase)
        self.steps_to_change: int = core.steps_to_change
