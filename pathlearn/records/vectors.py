"""Put recorders inside a vector env of Gymnasium or Stable-Baselines3, beneath its wrappers."""

from typing import Any

import gymnasium as gym

from pathlearn.envs.batch import BatchEnv
from pathlearn.records.batch_recorder import BatchRecorder
from pathlearn.records.recorder import Recorder, core_of
from pathlearn.records.recording import Recording
from pathlearn.support.errors import InputError
from pathlearn.support.types import Env


def record_beneath(outer: Any, name: str) -> Recording:
    """`outer` wraps the vector env. All the sub-envs' steps go into the one recording."""
    core = outer.unwrapped
    if isinstance(core, BatchEnv):
        return _record_native(outer, "env", name)
    if isinstance(getattr(core, "native", None), gym.vector.VectorEnv):
        return _record_native(core, "native", name)
    if isinstance(getattr(core, "envs", None), list):
        return _record_each(core.envs, name)
    raise InputError(
        f"the envs of this {type(core).__name__} are out of reach: wrap each in pathlearn.record "
        'as it is made, and get their runs with get_attr("run")'
    )


def _record_native(holder: Any, attribute: str, name: str) -> Recording:
    env = getattr(holder, attribute)
    if isinstance(env, gym.vector.VectorWrapper):
        return _record_native(env, "env", name)
    recording = Recording.of(env.walkers, name)
    setattr(holder, attribute, BatchRecorder(env, recording))
    return recording


def _record_each(envs: list[Env], name: str) -> Recording:
    cores = [core_of(env) for env in envs]
    recording = Recording.of(cores[0].walkers, name)
    recording.varies |= len({core.fingerprint for core in cores}) > 1
    for walker, env in enumerate(envs):
        envs[walker] = Recorder(env, recording, walker).outermost
    return recording
