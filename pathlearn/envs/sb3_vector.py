"""The native vector env, as Stable-Baselines3 expects one."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pathlearn.envs.factory import make_env
from pathlearn.envs.sources import WorldSource
from pathlearn.envs.walk import unwrap
from pathlearn.support.errors import missing_extra
from pathlearn.support.types import Array, Info, Observation

try:
    from stable_baselines3.common.vec_env import VecEnv
    from stable_baselines3.common.vec_env.base_vec_env import VecEnvIndices
except ImportError:
    raise missing_extra("SB3VecEnv", "rl") from None


class SB3VecEnv(VecEnv):
    """`num_envs` copies of a `world`, with its `options` as for `make_env`.

    It gives what a `DummyVecEnv` of them would, and MaskablePPO finds its masks. `native` is the
    Gymnasium vector env that does the work.
    """

    def __init__(self, world: WorldSource, num_envs: int, **options: Any) -> None:
        most_steps = options.pop("max_episode_steps", None)
        self.native: Any = unwrap(make_env(world, **options)).vectorised(num_envs, most_steps)
        spaces = self.native.single_observation_space, self.native.single_action_space
        super().__init__(num_envs, *spaces)

    def reset(self) -> Observation:
        """Reset every env, with the seeds and options that were set since the last time."""
        observations, info = self.native.reset(seed=self._seeds, options=self._options)
        self.reset_infos = _one_each(info)
        self._reset_seeds()
        self._reset_options()
        return observations

    def step_async(self, actions: Array) -> None:
        """Keep the `actions` for `step_wait`."""
        self._actions = actions

    def step_wait(self) -> tuple[Observation, Array, Array, list[Info]]:
        """Step every env, and reset those whose episode has ended."""
        observations, rewards, terminated, truncated, info = self.native.step(self._actions)
        dones, out_of_time = terminated | truncated, {"TimeLimit.truncated": truncated > terminated}
        infos = _one_each(info.get("final_info", info) | out_of_time)
        if len(ended := np.flatnonzero(dones)):
            for i, fresh in zip(ended.tolist(), _one_each(info, ended), strict=True):
                self.reset_infos[i], infos[i]["terminal_observation"] = fresh, info["final_obs"][i]
        return observations, rewards.astype(np.float32), dones, infos

    def close(self) -> None:
        """Close any windows."""
        self.native.close()

    def get_images(self) -> Sequence[Array | None]:
        """A picture of each env."""
        return list(self.native.render())

    def has_attr(self, attr_name: str) -> bool:
        """Do the envs have the attribute `attr_name`?"""
        return bool(self._for_each(lambda env: hasattr(env, attr_name), 0)[0])

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        """Read the attribute `attr_name` of the envs of these `indices`, or of all."""
        return self._for_each(lambda env: getattr(env, attr_name), indices)

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        """Set the attribute `attr_name` to `value`, in the envs of these `indices` or in all."""
        self._for_each(lambda env: setattr(env, attr_name, value), indices)

    def env_method(
        self, method_name: str, *args: Any, indices: VecEnvIndices = None, **kwargs: Any
    ) -> list[Any]:
        """Call the method `method_name` of the envs of these `indices`, or of all."""
        if method_name == "action_masks":
            return list(self.native.unwrapped.action_masks()[list(self._get_indices(indices))])
        return self._for_each(lambda env: getattr(env, method_name)(*args, **kwargs), indices)

    def env_is_wrapped(self, wrapper_class: type, indices: VecEnvIndices = None) -> list[bool]:
        """No env of these `indices` has a wrapper, of this `wrapper_class` or any other."""
        return [False for _ in self._get_indices(indices)]

    def _for_each(self, function: Callable[[Any], Any], indices: VecEnvIndices) -> list[Any]:
        return list(self.native.unwrapped.for_each(function, self._get_indices(indices)))


def _one_each(info: Info, which: Array | slice = slice(None)) -> list[Info]:
    """Turn a vector env's info into one for each of its sub-envs."""
    columns = {
        key: each[which].tolist() if each.ndim == 1 else each[which]
        for key, each in info.items()
        if not key.startswith(("_", "final_"))
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
