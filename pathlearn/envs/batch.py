"""The native vector env: many walkers, stepped by one compiled loop."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.utils.seeding import np_random
from gymnasium.vector import AutoresetMode
from gymnasium.vector.utils import batch_space

from pathlearn.envs.observations import GoalObserver
from pathlearn.envs.subenvs import SingleEnv, SubEnvs
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.jit import specialise
from pathlearn.support.options import check_range, is_whole
from pathlearn.support.types import Array, Info, Observation, Options
from pathlearn.worlds import crowds
from pathlearn.worlds.dynamics import NO_EDGE, RUNNING, TRUNCATED
from pathlearn.worlds.resets import deal, prepare
from pathlearn.worlds.state import WorldState
from pathlearn.worlds.world import World

Step = tuple[Observation, Array, Array, Array, Info]


class BatchEnv(gym.vector.VectorEnv):
    """`num_envs` copies of `env`. Sub-env i behaves as a single env seeded with `seed + i`.

    `autoreset_mode` is any of Gymnasium's, and `max_episode_steps` acts as its `TimeLimit`.
    """

    def __init__(
        self,
        env: SingleEnv,
        num_envs: int,
        autoreset_mode: AutoresetMode | str,
        max_episode_steps: int | None,
    ) -> None:
        if not is_whole(num_envs):
            raise InputError(f"num_envs must be a whole number, not {num_envs!r}")
        check_range("num_envs", num_envs, 1)
        modes = {mode.value: mode for mode in AutoresetMode}
        self._mode = getattr(autoreset_mode, "value", autoreset_mode)
        if self._mode not in modes:
            raise unknown("autoreset_mode", autoreset_mode, modes)
        if env.render_mode == "human":
            gym.logger.warn('a vector env draws nothing as it steps; use render_mode="rgb_array"')
        self._walkers = walkers = env.walkers.copies(0, num_envs)
        self._most_steps = None if max_episode_steps == -1 else max_episode_steps
        if self._most_steps is not None:
            check_range("max_episode_steps", self._most_steps, 1)
        self.num_envs, self.render_mode = num_envs, env.render_mode
        self.metadata = env.metadata | {"autoreset_mode": modes[self._mode]}
        self.single_observation_space = env.observation_space
        self.single_action_space = env.action_space
        self.observation_space = batch_space(env.observation_space, num_envs)
        self.action_space = batch_space(env.action_space, num_envs)
        self._observer, self._singles = env.observer, SubEnvs(env)
        self._varies, self._is_ready = walkers.ends_vary or walkers.layouts_vary, False
        self._all_true = np.ones((8, num_envs), bool)
        self._final_edges: Array | None = None
        self._step_all: Callable[..., int] | None = None

    def reset(
        self, *, seed: Any = None, options: Options | Sequence[Options | None] | None = None
    ) -> tuple[Observation, Info]:
        """Reset every sub-env, or those that the option "reset_mask" marks.

        `seed` is one number, or one for each. `options` are one dict, or a list of one for each.
        """
        count, marked = self.num_envs, np.ones(self.num_envs, bool)
        if not isinstance(options, Sequence):
            shared = dict(options or {})
            marked, options = np.asarray(shared.pop("reset_mask", marked), bool), [shared] * count
        seeds = seed if np.ndim(seed) else [seed] * count
        if (len(seeds), len(options), *marked.shape) != (count,) * 3:
            raise InputError(f"seeds, options and a reset_mask need {count} entries, one an env")
        if not (self._is_ready or marked.all()):
            raise InputError("the first reset must reset all envs")
        chosen, spread = np.flatnonzero(marked), not np.ndim(seed)
        seeds = [
            None if seeds[i] is None else operator.index(seeds[i]) + i * spread
            for i in chosen.tolist()
        ]
        if seed is not None and spread:
            super().reset(seed=operator.index(seed))
        unseeded = None if self._is_ready else self.np_random
        generators = [unseeded if each is None else np_random(each)[0] for each in seeds]
        prepare(self._walkers, chosen, generators, [options[i] for i in chosen.tolist()])
        for i, each in zip(chosen.tolist(), seeds, strict=True):
            if each is not None:
                self._singles.seeded(i, each)
        self._is_ready, self._final_edges = True, None
        observations, _, _, _, info = self._begin(chosen)
        return observations, info if marked.all() else _only_for(marked, info)

    def step(self, actions: Any, only: Array | None = None) -> Step:
        """Take one of `actions` in each sub-env, or in SameStep mode `only` in those marked."""
        if not self._is_ready:
            raise gym.error.ResetNeeded("call reset() before step()")
        actions, walkers, restart = np.asarray(actions), self._walkers, self._mode == "NextStep"
        if actions.shape != (len(walkers.records),) or actions.dtype.kind not in "iu":
            raise InputError(f"actions must be {len(walkers)} whole numbers, not {actions!r:.80}")
        whole = np.ascontiguousarray(actions, np.int64)
        if self._mode == "Disabled" and walkers.records["status"].any():
            raise gym.error.ResetNeeded('reset the ended envs, with options={"reset_mask": ...}')
        if restart and self._varies and len(ended := walkers.ended()):
            self._check_range(whole)
            deal(walkers, ended)
        result = self._move(whole, restart) if only is None else self._move_only(whole, only)
        if self._most_steps is not None:  # As `TimeLimit` does, even on the step that arrives.
            is_late, status = (
                walkers.records["steps"] >= self._most_steps,
                walkers.records["status"],
            )
            result[3][is_late], status[is_late & (status == RUNNING)] = True, TRUNCATED
        if self.render_mode is not None:
            self._singles.trace(
                walkers, np.flatnonzero(np.ones(len(whole)) if only is None else only)
            )
        return self._restart_ended(*result) if self._mode == "SameStep" else result

    def action_masks(self) -> Array:
        """Each sub-env's allowed actions."""
        masks: Array = self._look()[0]
        return masks.view(bool)

    def call(self, name: str, *arguments: Any, **keywords: Any) -> tuple[Any, ...]:
        """Call the method `name` of each sub-env, or read the attribute."""

        def call(env: Any) -> Any:
            found = getattr(env, name)
            return found(*arguments, **keywords) if callable(found) else found

        return tuple(self.for_each(call, range(self.num_envs)))

    def get_attr(self, name: str) -> tuple[Any, ...]:
        """Read the attribute `name` of each sub-env."""
        return self.call(name)

    def set_attr(self, name: str, values: Any) -> None:
        """Set the attribute `name` of each sub-env, to one value or to a list of `values`."""
        values = values if isinstance(values, list | tuple) else [values] * self.num_envs
        if len(values) != self.num_envs:
            raise InputError(f"there are {len(values)} values for {self.num_envs} envs")
        each = iter(values)
        self.for_each(lambda env: setattr(env, name, next(each)), range(self.num_envs))

    def for_each(self, function: Callable[[Any], Any], indices: Iterable[int]) -> list[Any]:
        """Apply a `function` to the sub-envs of these `indices`, each as a single env."""
        results = []
        for i in indices:
            with self._singles.lend(self._walkers, range(len(self._walkers))[i]) as env:
                results.append(function(env))
        return results

    def render(self) -> tuple[Any, ...]:
        return self.call("render")

    def close_extras(self, **_: Any) -> None:
        self._singles.close()

    @property
    def np_random(self) -> np.random.Generator:
        """Setting this seeds every sub-env's draws afresh."""
        return super().np_random

    @np_random.setter
    def np_random(self, generator: np.random.Generator) -> None:
        self._np_random, self._np_random_seed = generator, -1
        for i in range(len(self._walkers) * self._is_ready):
            self._walkers.seed(i, generator)

    # The truth, for scoring.

    @property
    def last_edges(self) -> Array:
        """The edge of each sub-env's latest move, or NO_EDGE, even if it has since restarted."""
        return self._walkers.last_edges.copy() if self._final_edges is None else self._final_edges

    def world_of(self, i: int) -> World:
        return self._walkers.world_of(i)

    def world_state_of(self, i: int) -> WorldState:
        return self.world_of(i).state(self._walkers.phase_of(i))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_step_all": None}

    def _move(self, actions: Array, restart: bool) -> Step:
        walkers, outputs = self._walkers, self._blank_outputs()
        arguments = (walkers.records, actions, restart, walkers.played, *outputs, *walkers.tables)
        self._step_all = self._step_all or specialise(crowds.step_all, *arguments)
        if self._step_all(*arguments):
            self._check_range(actions)
            self._price(outputs[2])
        return self._result(*outputs)

    def _move_only(self, actions: Array, only: Array) -> Step:
        walkers, waiting = self._walkers, ~np.asarray(only, bool)
        if self._mode != "SameStep" or waiting.shape != actions.shape:
            raise InputError("only is for the mode SameStep, and needs a flag for each env")
        rows = [each for each in (walkers.records, walkers.played) if each is not None]
        kept = [each[waiting] for each in rows]
        rewards = self._move(np.where(waiting, 0, actions), False)[1]
        for each, values in zip(rows, kept, strict=True):
            each[waiting] = values
        walkers.records["edge"][waiting], walkers.records["penalty"][waiting] = NO_EDGE, 0
        outputs = self._look()
        outputs[2][0] = np.where(waiting, 0, rewards)
        return self._result(*outputs)

    def _begin(self, chosen: Array) -> Step:
        crowds.begin_some(self._walkers.records, chosen, self._walkers.played)
        if self.render_mode is not None:
            self._singles.trace(self._walkers, chosen)
        return self._result(*self._look())

    def _look(self) -> tuple[Array, Array, Array, Array]:
        walkers, outputs = self._walkers, self._blank_outputs()
        outputs[2][0], tables = 0, walkers.tables
        if crowds.report(walkers.records, walkers.played, *outputs, tables.offsets, tables.flags):
            self._price(outputs[2])
        return outputs

    def _price(self, numbers: Array) -> None:
        for i in np.flatnonzero(np.isnan(numbers[2])).tolist():
            numbers[2, i] = self._walkers.optimal_cost(i)

    def _check_range(self, actions: Array) -> None:
        count = self._walkers.worlds[0].num_actions
        if actions.view(np.uint64).max() >= count:
            raise bad_action(int(actions[(actions < 0) | (actions >= count)][0]), count)

    def _blank_outputs(self) -> tuple[Array, Array, Array, Array]:
        count = self._all_true.shape[1]
        masks = np.zeros((count, self._walkers.worlds[0].num_actions), np.int8)
        return masks, np.empty(count, np.int64), np.empty((3, count)), np.array(self._all_true)

    def _result(self, masks: Array, nodes: Array, numbers: Array, endings: Array) -> Step:
        info = {
            "action_mask": masks,
            "_action_mask": endings[3],
            "node": nodes,
            "_node": endings[4],
            "penalty": numbers[1],
            "_penalty": endings[5],
            "is_success": endings[2],
            "_is_success": endings[6],
            "optimal_cost": numbers[2],
            "_optimal_cost": endings[7],
        }
        if self._walkers.has_chart:
            info |= {"blocked": self._walkers.blocked_neighbours(), "_blocked": endings[7].copy()}
        if type(self._observer) is GoalObserver:
            info |= {"cost": 0.0 - numbers[0], "_cost": endings[7].copy()}
        return (
            self._observer.observe(self._walkers, nodes),
            numbers[0],
            endings[0],
            endings[1],
            info,
        )

    def _restart_ended(
        self, seen: Observation, rewards: Array, terminated: Array, truncated: Array, info: Info
    ) -> Step:
        ended, self._final_edges = terminated | truncated, None
        if not ended.any():
            return seen, rewards, terminated, truncated, info
        chosen, final = np.flatnonzero(ended), np.full(len(ended), None, object)
        for i in chosen.tolist():
            final[i] = {k: each[i] for k, each in seen.items()} if type(seen) is dict else seen[i]
        self._final_edges = self._walkers.last_edges.copy()
        if self._varies:
            deal(self._walkers, chosen)
        seen, _, _, _, fresh = self._begin(chosen)
        if "cost" in info:
            fresh["cost"] = np.where(ended, 0.0, info["cost"])
        fresh |= {"final_obs": final, "_final_obs": ended, "_final_info": ended.copy()}
        return seen, rewards, terminated, truncated, fresh | {"final_info": _only_for(ended, info)}


def bad_action(action: object, num_actions: int) -> InputError:
    last = num_actions - 1
    return InputError(f"an action must be a whole number from 0 to {last}, not {action!r}")


def _only_for(marked: Array, info: Info) -> Info:
    """By Gymnasium's rule, "_key" marks the sub-envs that have "key"."""
    return info | {key: marked.copy() for key in info if key[0] == "_"}
