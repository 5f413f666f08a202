"""A wrapper that counts and records every step an agent takes, and holds it to its budget."""

import math
from typing import Any, SupportsFloat

import gymnasium as gym
from gymnasium.envs.registration import EnvSpec

from pathlearn.envs.walk import WalkEnv
from pathlearn.records.batch_recorder import BatchRecorder
from pathlearn.records.recording import Recording
from pathlearn.records.trajectory import Truth
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Env, Info, Observation, Options, Wrapper


class BudgetSpentError(BaseException):
    """Ends the `learn` of an agent that oversteps. Its `except Exception` cannot swallow this."""


class SeeThroughWrapper(gym.Wrapper[Any, Any, Any, Any]):
    """Leaves the env's spec and masks within reach, as if it were not there."""

    @property
    def spec(self) -> EnvSpec | None:  # type: ignore[override]
        return self.env.spec

    def action_masks(self) -> Array:
        """The allowed actions, as sb3-contrib asks for them."""
        masks: Array = self.env.get_wrapper_attr("action_masks")()
        return masks

    def vectorised(self, num_envs: int) -> gym.vector.VectorEnv:
        """Copies of the env, as a native vector env."""
        copies: gym.vector.VectorEnv = self.env.get_wrapper_attr("vectorised")(num_envs)
        return copies


class Recorder(SeeThroughWrapper):
    """Sits beneath all of `env`'s wrappers, where it sees each step and reset that they make.

    So agents must be given `outermost`. `remove` takes it out from under the wrappers again.
    Recorders that share a `recording` are numbered by `walker`.
    """

    def __init__(self, env: Env, recording: Recording, walker: int = 0) -> None:
        self.core = core = core_of(env)
        super().__init__(core)
        self.budget, self._walker = math.inf, walker
        self.outermost = self if env is core else env
        if env is not core:
            _wrapper_around(core, env).env = self
        self.carry_on(recording, at_reset=True)
        self._calls = -1  # Whatever the env has been doing, the first step begins an episode.

    def remove(self) -> None:
        if self.outermost is not self:
            _wrapper_around(self, self.outermost).env = self.env

    def carry_on(self, recording: Recording, *, at_reset: bool = False) -> None:
        """Add the steps from here on to `recording`, in the episode that it ends with."""
        self.recording, self._calls = recording, self.core.calls
        self._keeps_lengths = recording.keeps_lengths
        self.follow_world(at_reset=at_reset)

    def vectorised(self, num_envs: int) -> gym.vector.VectorEnv:
        return _RecordedCopies(super().vectorised(num_envs), self)

    def reset(
        self, *, seed: int | None = None, options: Options | None = None
    ) -> tuple[Observation, Info]:
        result = self.env.reset(seed=seed, options=options)
        if seed is not None:
            self.recording.note_seed(seed)
        self._begin_episode(may_have_changed=seed is not None)
        return result

    def step(self, action: object) -> tuple[Observation, SupportsFloat, bool, bool, Info]:
        core, recording = self.core, self.recording
        edges = recording.edges
        if len(edges) >= self.budget:
            raise BudgetSpentError
        if core.calls != self._calls:  # Someone reset the env behind our back.
            self._begin_episode(may_have_changed=True)
        elif core.task is not self._task:
            self.follow_world()
        _, reward, terminated, truncated, info = result = self.env.step(action)
        if self._walker:
            recording.credit(self._walker)
        edges.append(core.walkers.last_edges.item())
        recording.nodes.append(info["node"])
        if self._keeps_lengths:
            recording.lengths.append(-float(reward) - info["penalty"])
        if terminated or truncated:
            recording.end_episode(self._walker)
        self._calls = core.calls
        self.steps_to_change -= 1
        if not self.steps_to_change:
            self.follow_world()
        return result

    def follow_world(self, *, at_reset: bool = False) -> None:
        self._task = self.core.task
        self.steps_to_change: int = self.core.steps_to_change
        self.recording.follow(Truth.of(self.core.walkers), self._walker, at_reset=at_reset)

    def _begin_episode(self, *, may_have_changed: bool) -> None:
        self._calls = self.core.calls
        self.recording.begin_episode(self._walker)
        if may_have_changed or self.core.task is not self._task:
            self.follow_world(at_reset=True)


class _RecordedCopies(BatchRecorder):
    """The copies in which an agent learns. They share the `original`'s recording and budget."""

    def __init__(self, env: gym.vector.VectorEnv, original: Recorder) -> None:
        super().__init__(env, original.recording)
        self._original = original

    def prepare(self, moving: Array) -> None:
        recording = self.recording
        if recording.steps + len(moving) > self._original.budget:
            raise BudgetSpentError
        phase = recording.present_phases[0]
        super().prepare(moving)
        if recording.present_phases[0] != phase:
            # Plans are made in the original, and scored in the first copy's ends and layout.
            self._original.core.adopt(self.core.walkers.copies(0))


def core_of(env: object) -> WalkEnv:
    core = getattr(env, "unwrapped", None)
    if not isinstance(core, WalkEnv):
        raise InputError(
            f"a run is scored and drawn by its world's true graph, which {env} does not give: "
            "use an env from make_env. make_agent(name, env) learns other envs, without a record"
        )
    return core


def _wrapper_around(inner: Env, env: Env) -> Wrapper:
    assert isinstance(env, gym.Wrapper)
    return env if env.env is inner else _wrapper_around(inner, env.env)
