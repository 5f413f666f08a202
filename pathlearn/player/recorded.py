"""`pathlearn.record`: a `Run` from a loop of the user's own."""

from typing import TYPE_CHECKING, Any, SupportsFloat, overload

import gymnasium as gym

from pathlearn.player.run import HasRun
from pathlearn.records.recorder import Recorder, SeeThroughWrapper, core_of
from pathlearn.records.recording import Recording
from pathlearn.records.vectors import record_beneath
from pathlearn.support.types import Env, Info, Observation

if TYPE_CHECKING:
    from stable_baselines3.common.vec_env import VecEnv

    from pathlearn.player.recorded_sb3 import RecordedVecEnv


class RecordedEnv(HasRun, SeeThroughWrapper):
    """Behaves as the env that it wraps, and has the attribute `run`."""

    def __init__(self, env: Env, name: str) -> None:
        self._recording = Recording.of(core_of(env).walkers, name)
        super().__init__(Recorder(env, self._recording).outermost)

    def step(self, action: object) -> tuple[Observation, SupportsFloat, bool, bool, Info]:
        result = self.env.step(action)
        if result[2] or result[3]:  # A wrapper may end it, which the recorder cannot see.
            self._recording.end_episode()
        return result


class RecordedVectorEnv(HasRun, gym.vector.VectorWrapper):
    """Behaves as the vector env that it wraps, and has the attribute `run`."""

    def __init__(self, env: gym.vector.VectorEnv, name: str) -> None:
        super().__init__(env)
        self._recording = record_beneath(self, name)

    def __getattr__(self, name: str) -> Any:
        """Gymnasium's vector wrappers would hide `action_masks`, `call` and the like."""
        if name.startswith("_") or name == "env":
            raise AttributeError(name)
        return getattr(self.unwrapped, name)


@overload
def record(env: Env, name: str = ...) -> RecordedEnv: ...
@overload
def record(env: gym.vector.VectorEnv, name: str = ...) -> RecordedVectorEnv: ...
@overload
def record(env: "VecEnv", name: str = ...) -> "RecordedVecEnv": ...
def record(env: Any, name: str = "your loop") -> Any:
    """Wrap `env`, so that every step taken in it is kept. The wrapper's `run` is the `Run` so far.

    `env` is one of pathlearn's under any wrappers, or a vector env of them, Gymnasium's or
    Stable-Baselines3's, that steps in this process. `name` is the run's title in its pictures.

    >>> from pathlearn import make_env
    >>> env = record(make_env("sequence", target="ABC"))
    >>> _ = env.reset(), env.step(1), env.step(2)
    >>> env.run.result["goals"]
    1
    """
    if isinstance(env, gym.vector.VectorEnv):
        return RecordedVectorEnv(env, name)
    if hasattr(env, "step_async"):
        from pathlearn.player.recorded_sb3 import RecordedVecEnv

        return RecordedVecEnv(env, name)
    return RecordedEnv(env, name)
