"""The native vector env, as Stable-Baselines3 expects one."""

from collections.abc import Sequence
from typing import Any

import gymnasium as gym
import numpy as np

from pathlearn.envs.factory import world_spec
from pathlearn.envs.registry import env_id
from pathlearn.support.errors import missing_extra
from pathlearn.support.types import Array

try:
    from stable_baselines3.common.vec_env import VecEnv
except ImportError:
    raise missing_extra("SB3VecEnv", "rl") from None


class SB3VecEnv(VecEnv):
    """`num_envs` copies of a world, named as for `make_env`. MaskablePPO finds its masks."""

    def __init__(self, world: Any, num_envs: int, **options: Any) -> None:
        plan = world_spec(world, **options)
        self._envs: Any = gym.make_vec(
            env_id(plan.env), num_envs, autoreset_mode="SameStep", **plan.options
        )
        spaces = self._envs.single_observation_space, self._envs.single_action_space
        super().__init__(num_envs, *spaces)

    def reset(self) -> Any:
        observations, info = self._envs.reset(seed=self._seeds, options=self._options[0])
        self.reset_infos = [_info_of(info, i) for i in range(self.num_envs)]
        self._reset_seeds()
        self._reset_options()
        return observations

    def step_async(self, actions: Array) -> None:
        self._actions = actions

    def step_wait(self) -> Any:
        observations, rewards, terminated, truncated, info = self._envs.step(self._actions)
        dones = terminated | truncated
        infos = [_info_of(info, i) | {"TimeLimit.truncated": False} for i in range(self.num_envs)]
        for i in np.flatnonzero(dones).tolist():
            self.reset_infos[i] = _info_of(info, i)
            infos[i] = _info_of(info["final_info"], i) | {
                "TimeLimit.truncated": bool(truncated[i]),
                "terminal_observation": info["final_obs"][i],
            }
        return observations, rewards.astype(np.float32), dones, infos

    def close(self) -> None:
        self._envs.close()

    def get_images(self) -> Sequence[Array | None]:
        return list(self._envs.render())

    def get_attr(self, attr_name: str, indices: Any = None) -> list[Any]:
        return [getattr(self._envs._env, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: Any = None) -> None:
        setattr(self._envs._env, attr_name, value)

    def env_method(
        self, method_name: str, *args: Any, indices: Any = None, **kwargs: Any
    ) -> list[Any]:
        if method_name == "action_masks":
            return list(self._envs.action_masks()[list(self._get_indices(indices))])
        results = []
        for i in self._get_indices(indices):
            self._envs._env._walkers[0] = self._envs._walkers[i]
            results.append(getattr(self._envs._env, method_name)(*args, **kwargs))
        return results

    def env_is_wrapped(self, wrapper_class: type, indices: Any = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]


def _info_of(info: dict[str, Any], i: int) -> dict[str, Any]:
    own = {"action_mask": info["action_mask"][i], "node": int(info["node"][i])}
    return own | {"penalty": float(info["penalty"][i]), "is_success": bool(info["is_success"][i])}
