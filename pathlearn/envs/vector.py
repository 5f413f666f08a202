"""Many walkers in one world, stepped by one compiled loop."""

import functools
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.utils.seeding import np_random
from gymnasium.vector import AutoresetMode
from gymnasium.vector.utils import batch_space

from pathlearn.envs.arena import ArenaEnv, DynamicArenaEnv
from pathlearn.envs.dynamics import (
    BEGIN,
    DEAD_END,
    RUNNING,
    SUCCEEDED,
    TRUNCATED,
    begin_episode,
    move,
    write_mask,
)
from pathlearn.envs.graph import GraphEnv
from pathlearn.envs.sequence import SequenceEnv
from pathlearn.envs.stochastic import StochasticGraphEnv
from pathlearn.envs.walk import Info, WalkEnv, stream_state
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.jit import leaf_jit
from pathlearn.support.options import check_range
from pathlearn.support.types import Array

_WAIT = -2  # In place of an action: leave this walker as it is.
_KEYS = ("action_mask", "node", "penalty", "is_success")


class WalkVectorEnv(gym.vector.VectorEnv):
    """Sub-env i behaves as a single env seeded with `seed + i`, on its own obstacle clock."""

    def __init__(
        self,
        env_class: type[WalkEnv],
        num_envs: int = 1,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        **options: Any,
    ) -> None:
        check_range("num_envs", num_envs, 1)
        modes = {mode.value: mode for mode in AutoresetMode}
        if getattr(autoreset_mode, "value", autoreset_mode) not in modes:
            raise unknown("autoreset_mode", autoreset_mode, modes)
        if "max_episode_steps" in options:
            options["time_limit"] = options.pop("max_episode_steps")
        self._env = env = env_class(**options)
        self._mode = AutoresetMode(autoreset_mode)
        self.num_envs, self.render_mode = num_envs, env.render_mode
        self.metadata = env.metadata | {"autoreset_mode": self._mode}
        self.single_observation_space = env.observation_space
        self.single_action_space = env.action_space
        self.observation_space = batch_space(env.observation_space, num_envs)
        self.action_space = batch_space(env.action_space, num_envs)
        self._walkers = env._walkers.repeat(num_envs)
        self._played = None if env._played is None else np.tile(env._played, (num_envs, 1))
        self._is_ready = False

    def reset(self, *, seed: Any = None, options: dict[str, Any] | None = None) -> tuple[Any, Info]:
        """`seed` is one number, or one for each sub-env. The option "reset_mask" picks some."""
        options = dict(options or {})
        chosen = np.asarray(options.pop("reset_mask", np.ones(self.num_envs)), bool)
        seeds: Any = (
            seed
            if np.ndim(seed)
            else [None if seed is None else seed + i for i in range(self.num_envs)]
        )
        if len(seeds) != self.num_envs or chosen.shape != (self.num_envs,):
            raise InputError(
                f"seeds and a reset_mask need {self.num_envs} entries, one for each env"
            )
        if not chosen.all() and (options or not self._is_ready):
            raise InputError(
                "the first reset, and one that moves the start or goal, resets all envs"
            )
        if options:
            self._env._move_ends(options, 0 if seed is not None else self._walkers["phase"][0])
            for name in ("start", "goal", "dead_end_penalty"):
                self._walkers[name] = self._env._walkers[name]
        for i in np.flatnonzero(chosen):
            if seeds[i] is not None or not self._is_ready:
                generator, _ = np_random(None if seeds[i] is None else int(seeds[i]))
                self._walkers["state"][i] = stream_state(generator)
                self._walkers["moves"][i] = self._walkers["phase"][i] = 0
        self._is_ready = True
        observations, _, _, _, info = self._advance(np.where(chosen, BEGIN, _WAIT), False)
        return observations, info

    def step(self, actions: Any) -> tuple[Any, Array, Array, Array, Info]:
        if not self._is_ready:
            raise gym.error.ResetNeeded("call reset() before step()")
        actions = np.asarray(actions)
        if actions.shape != (self.num_envs,) or actions.dtype.kind not in "iu":
            raise InputError(f"actions must be {self.num_envs} whole numbers, not {actions!r:.80}")
        actions = np.ascontiguousarray(actions, np.int64)
        if (odd := _first_outside(actions, self._env._world.num_actions)) >= 0:
            raise self._env._bad_action(int(actions[odd]))
        if self._mode is AutoresetMode.DISABLED and self._walkers["status"].any():
            raise gym.error.ResetNeeded('reset the ended envs, with options={"reset_mask": ...}')
        result = self._advance(actions, self._mode is AutoresetMode.NEXT_STEP)
        return self._restart_ended(*result) if self._mode is AutoresetMode.SAME_STEP else result

    def action_masks(self) -> Array:
        masks: Array = self._advance(np.full(self.num_envs, _WAIT), False)[-1]["action_mask"]
        return masks.view(bool)

    def render(self) -> tuple[Any, ...]:
        frames = []
        for i in range(self.num_envs):
            self._env._walkers[0] = self._walkers[i]
            frames.append(self._env.render())
        return tuple(frames)

    def close_extras(self, **_: Any) -> None:
        self._env.close()

    def _advance(self, actions: Array, restart: bool) -> tuple[Any, Array, Array, Array, Info]:
        env, count = self._env, self.num_envs
        masks = np.zeros((count, env._world.num_actions), np.int8)
        nodes, numbers, flags = (
            np.empty(count, np.int64),
            np.empty((2, count)),
            np.ones((7, count), bool),
        )
        outputs = masks, nodes, numbers, flags
        _advance_all(self._walkers, actions, restart, self._played, *outputs, *env._world.tables)
        info = {
            "action_mask": masks,
            "node": nodes,
            "penalty": numbers[1],
            "is_success": flags[2],
            "_action_mask": flags[3],
            "_node": flags[4],
            "_penalty": flags[5],
            "_is_success": flags[6],
        }
        observations = env._observer.observe(nodes, env.task.goal, masks, self._played)
        return observations, numbers[0], flags[0], flags[1], info

    def _restart_ended(
        self, observations: Array, rewards: Array, terminated: Array, truncated: Array, info: Info
    ) -> tuple[Any, Array, Array, Array, Info]:
        ended = terminated | truncated
        if not ended.any():
            return observations, rewards, terminated, truncated, info
        final = np.full(self.num_envs, None, object)
        for i in np.flatnonzero(ended):
            final[i] = observations[i]
        observations, _, _, _, fresh = self._advance(np.where(ended, BEGIN, _WAIT), False)
        final_info = info | {f"_{key}": ended.copy() for key in _KEYS}
        fresh |= {"final_obs": final, "_final_obs": ended, "final_info": final_info}
        return observations, rewards, terminated, truncated, fresh | {"_final_info": ended.copy()}


@leaf_jit
def _first_outside(actions: Array, num_actions: int) -> int:
    lowest = highest = 0
    for action in actions:
        lowest, highest = min(lowest, action), max(highest, action)
    if lowest < 0 or highest >= num_actions:
        for i in range(len(actions)):
            if not 0 <= actions[i] < num_actions:
                return i
    return -1


@leaf_jit
def _advance_all(
    walkers: Array,
    actions: Array,
    restart: bool,
    played: Array | None,
    masks: Array,
    nodes: Array,
    numbers: Array,
    flags: Array,
    offsets: Array,
    slots: Array,
    is_open: Array,
    phase_ends: Array,
    parameters: Array,
) -> None:
    for i in range(len(walkers)):
        walker, action, reward = walkers[i], actions[i], 0.0
        own = None if played is None else played[i]
        if action == BEGIN or (restart and walker.status != RUNNING):
            begin_episode(walker, own)
        elif action != _WAIT:
            reward = move(walker, action, own, offsets, slots, is_open, phase_ends, parameters)
        write_mask(walker, masks[i], own, offsets, slots, is_open)
        nodes[i], numbers[0, i], numbers[1, i] = walker.node, reward, walker.penalty
        flags[0, i] = (walker.status == SUCCEEDED) | (walker.status == DEAD_END)
        flags[1, i], flags[2, i] = walker.status == TRUNCATED, walker.status == SUCCEEDED


ArenaVectorEnv = functools.partial(WalkVectorEnv, ArenaEnv)
DynamicArenaVectorEnv = functools.partial(WalkVectorEnv, DynamicArenaEnv)
SequenceVectorEnv = functools.partial(WalkVectorEnv, SequenceEnv)
StochasticGraphVectorEnv = functools.partial(WalkVectorEnv, StochasticGraphEnv)
GraphVectorEnv = functools.partial(WalkVectorEnv, GraphEnv)
