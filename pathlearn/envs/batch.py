"""The native vector env: many walkers, stepped by one compiled loop."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.utils.seeding import np_random
from gymnasium.vector import AutoresetMode
from gymnasium.vector.utils import batch_space

from pathlearn.envs.stepper import Step, Stepper
from pathlearn.envs.subenvs import SingleEnv, SubEnvs
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.options import check_range, is_whole
from pathlearn.support.types import Array, Info, Observation, Options
from pathlearn.worlds import batch_dynamics
from pathlearn.worlds.dynamics import TRUNCATED
from pathlearn.worlds.resets import deal, prepare
from pathlearn.worlds.walkers import Walkers
from pathlearn.worlds.world import World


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
        self._stepper, self._singles = Stepper(walkers, env.observer), SubEnvs(env)
        self._varies, self._is_ready = walkers.ends_vary or walkers.layouts_vary, False
        self._final_edges: Array | None = None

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
        walkers, stepper, restart = self._walkers, self._stepper, self._mode == "NextStep"
        if only is not None and (self._mode != "SameStep" or np.shape(only) != (len(walkers),)):
            raise InputError("only is for the mode SameStep, and needs a flag for each env")
        actions = stepper.as_actions(actions)
        if self._mode == "Disabled" and walkers.records["status"].any():
            raise gym.error.ResetNeeded('reset the ended envs, with options={"reset_mask": ...}')
        if restart and self._varies and len(ended := walkers.ended()):
            stepper.check_range(actions)
            deal(walkers, ended)
        if only is None:
            result = stepper.move(actions, restart)
        else:
            result = stepper.move_only(actions, only)
        if self._most_steps is not None:  # As `TimeLimit` does, even on the step that arrives.
            is_late = walkers.records["steps"] >= self._most_steps
            walkers.records["status"][is_late & ~result[2]], result[3][is_late] = TRUNCATED, True
        if self.render_mode is not None:
            moved = np.arange(len(walkers)) if only is None else np.flatnonzero(only)
            self._singles.trace(walkers, moved)
        return self._restart_ended(*result) if self._mode == "SameStep" else result

    def action_masks(self) -> Array:
        """Each sub-env's allowed actions."""
        masks: Array = self._stepper.outputs_now()[0]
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
    def walkers(self) -> Walkers:
        return self._walkers

    @property
    def last_edges(self) -> Array:
        """The edge of each sub-env's latest move, or NO_EDGE, even if it has since restarted."""
        return self._walkers.last_edges.copy() if self._final_edges is None else self._final_edges

    def world_of(self, i: int) -> World:
        return self._walkers.world_of(i)

    def _begin(self, chosen: Array) -> Step:
        batch_dynamics.begin_some(self._walkers.records, chosen, self._walkers.played)
        if self.render_mode is not None:
            self._singles.trace(self._walkers, chosen)
        return self._stepper.look()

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


def _only_for(marked: Array, info: Info) -> Info:
    """By Gymnasium's rule, "_key" marks the sub-envs that have "key"."""
    return info | {key: marked.copy() for key in info if key[0] == "_"}
