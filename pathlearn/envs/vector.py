"""Many walkers in one world, stepped by one compiled loop."""

import functools
from collections.abc import Callable
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.utils.seeding import np_random
from gymnasium.vector import AutoresetMode
from gymnasium.vector.utils import batch_space

from pathlearn.envs.arena import ArenaEnv, DynamicArenaEnv
from pathlearn.envs.graph import GraphEnv
from pathlearn.envs.sequence import SequenceEnv
from pathlearn.envs.stochastic import StochasticGraphEnv
from pathlearn.envs.walk import WalkEnv
from pathlearn.graph.sampling import stream_state
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.jit import leaf_jit, specialise
from pathlearn.support.options import check_range
from pathlearn.support.types import Array, Info
from pathlearn.worlds.dynamics import (
    DEAD_END,
    RUNNING,
    SUCCEEDED,
    TRUNCATED,
    begin_episode,
    move,
    write_mask,
)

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
        self._mode = AutoresetMode(autoreset_mode).value
        self.num_envs, self.render_mode = num_envs, env.render_mode
        self.metadata = env.metadata | {"autoreset_mode": modes[self._mode]}
        self.single_observation_space = env.observation_space
        self.single_action_space = env.action_space
        self.observation_space = batch_space(env.observation_space, num_envs)
        self.action_space = batch_space(env.action_space, num_envs)
        self._walkers = env._walkers.repeat(num_envs)
        self._played = None if env._played is None else np.tile(env._played, (num_envs, 1))
        self._all_true = np.ones((7, num_envs), bool)
        self._is_ready = False
        self._step_all: Callable[..., bool] | None = None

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
            phase = 0 if seed is not None else int(self._walkers["phase"][0])
            self._env._adopt(self._env._world_for(options, phase))
            for name in ("start", "goal", "dead_end_penalty"):
                self._walkers[name] = self._env._walkers[name]
        for i in np.flatnonzero(chosen):
            if seeds[i] is not None or not self._is_ready:
                generator, _ = np_random(None if seeds[i] is None else int(seeds[i]))
                self._walkers["state"][i] = stream_state(generator)
                self._walkers["moves"][i] = self._walkers["phase"][i] = 0
        self._is_ready = True
        return self._begin(np.flatnonzero(chosen))

    def step(self, actions: Any) -> tuple[Any, Array, Array, Array, Info]:
        if not self._is_ready:
            raise gym.error.ResetNeeded("call reset() before step()")
        actions = np.asarray(actions)
        if actions.shape != (self.num_envs,) or actions.dtype.kind not in "iu":
            raise InputError(f"actions must be {self.num_envs} whole numbers, not {actions!r:.80}")
        if self._mode == "Disabled" and self._walkers["status"].any():
            raise gym.error.ResetNeeded('reset the ended envs, with options={"reset_mask": ...}')
        world, outputs = self._env.world, self._blank_outputs()
        whole, restart = np.ascontiguousarray(actions, np.int64), self._mode == "NextStep"
        arguments = (self._walkers, whole, restart, self._played, *outputs, *world.tables)
        self._step_all = self._step_all or specialise(_step_all, *arguments)
        if not self._step_all(*arguments):
            raise self._env._bad_action(int(actions[(whole < 0) | (whole >= world.num_actions)][0]))
        result = self._result(*outputs)
        return self._restart_ended(*result) if self._mode == "SameStep" else result

    def action_masks(self) -> Array:
        masks: Array = self._begin(np.empty(0, np.intp))[1]["action_mask"]
        return masks.view(bool)

    def render(self) -> tuple[Any, ...]:
        frames = []
        for i in range(self.num_envs):
            self._env._walkers[0] = self._walkers[i]
            frames.append(self._env.render())
        return tuple(frames)

    def close_extras(self, **_: Any) -> None:
        self._env.close()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_step_all": None}

    def _begin(self, chosen: Array) -> tuple[Any, Info]:
        tables, outputs = self._env.world.tables, self._blank_outputs()
        _begin_some(self._walkers, chosen, self._played)
        _report(self._walkers, self._played, *outputs, tables.offsets, tables.flags)
        observations, _, _, _, info = self._result(*outputs)
        return observations, info

    def _blank_outputs(self) -> tuple[Array, Array, Array, Array]:
        count = self.num_envs
        masks = np.zeros((count, self._env.world.num_actions), np.int8)
        return masks, np.empty(count, np.int64), np.empty((2, count)), self._all_true.copy()

    def _result(
        self, masks: Array, nodes: Array, numbers: Array, flags: Array
    ) -> tuple[Any, Array, Array, Array, Info]:
        env = self._env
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
        observations, fresh = self._begin(np.flatnonzero(ended))
        final_info = info | {f"_{key}": ended.copy() for key in _KEYS}
        fresh |= {"final_obs": final, "_final_obs": ended, "final_info": final_info}
        return observations, rewards, terminated, truncated, fresh | {"_final_info": ended.copy()}


@leaf_jit
def _step_all(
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
) -> bool:
    """Move the walkers and report them. If an action is out of range, only return False."""
    # Sorting those that move from those that restart, to the two ends, saves a branch on each.
    order, movers, last, is_valid = nodes.view(np.uint64), 0, len(walkers) - 1, True
    for i in range(len(walkers)):
        is_valid &= (actions[i] >= 0) & (actions[i] < masks.shape[1])
        restarts = restart & (walkers[i].status != RUNNING)
        order[np.uint64(movers)] = order[np.uint64(last)] = i
        movers, last = movers + 1 - restarts, last - restarts
    if not is_valid:
        return False
    for i in order[:movers]:
        own = None if played is None else played[i]
        numbers[0, i] = move(
            walkers[i], actions[i], own, offsets, slots, is_open, phase_ends, parameters
        )
    for i in order[movers:]:
        numbers[0, i] = 0
        begin_episode(walkers[i], None if played is None else played[i])
    _report(walkers, played, masks, nodes, numbers, flags, offsets, is_open)
    return True


@leaf_jit
def _begin_some(walkers: Array, chosen: Array, played: Array | None) -> None:
    for i in chosen:
        begin_episode(walkers[i], None if played is None else played[i])


@leaf_jit
def _report(
    walkers: Array,
    played: Array | None,
    masks: Array,
    nodes: Array,
    numbers: Array,
    flags: Array,
    offsets: Array,
    is_open: Array,
) -> None:
    """Rows of `numbers`: reward, penalty. Of `flags`: terminated, truncated, success, and ones."""
    for i in range(len(walkers)):
        walker, status = walkers[i], walkers[i].status
        write_mask(walker, masks[i], None if played is None else played[i], offsets, is_open)
        nodes[i], numbers[1, i] = walker.node, walker.penalty
        flags[0, i] = (status == SUCCEEDED) | (status == DEAD_END)
        flags[1, i], flags[2, i] = status == TRUNCATED, status == SUCCEEDED


ArenaVectorEnv = functools.partial(WalkVectorEnv, ArenaEnv)
DynamicArenaVectorEnv = functools.partial(WalkVectorEnv, DynamicArenaEnv)
SequenceVectorEnv = functools.partial(WalkVectorEnv, SequenceEnv)
StochasticGraphVectorEnv = functools.partial(WalkVectorEnv, StochasticGraphEnv)
GraphVectorEnv = functools.partial(WalkVectorEnv, GraphEnv)
