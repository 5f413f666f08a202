"""The link to an env that declares a `Task`, under any wrappers."""

import copy
import math
from collections.abc import Callable, Sequence
from typing import Any, cast

import gymnasium as gym
import numpy as np
from gymnasium.wrappers import StickyAction, TimeLimit

from pathlearn.agents.experience import Move, Route, View
from pathlearn.agents.links.link import Link
from pathlearn.agents.links.sightings import Sightings
from pathlearn.agents.links.spaces import all_actions, wrappers_of
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Env, Info, Observation, Saved, Wrapper
from pathlearn.task import Task, TaskEnv

# The plain wrappers of these packages keep books or time, and leave observations alone.
_BOOKKEEPERS = ("gymnasium.wrappers", "stable_baselines3", "pathlearn")


class DeclaredLink(Link):
    """Nodes and masks come from `info`, so learning does not depend on the observations."""

    def __init__(self, env: Env, *, needs_fixed_moves: bool) -> None:
        super().__init__(env, needs_fixed_moves=needs_fixed_moves)
        self._core, self.actions = cast(TaskEnv, env.unwrapped), _outer_actions(env)
        self.pays_lengths = True
        self._rewards: dict[tuple[int, int, int], float] = {}
        self._sightings = Sightings(10_000 + 4 * len(self.task.labels))
        self._calls, self._info = -1, Info()
        if any(
            isinstance(each, StickyAction) and each.repeat_action_probability
            for each in wrappers_of(env)
        ):
            self._moves_are_random("StickyAction repeats actions by chance")

    @property
    def task(self) -> Task:
        return self._core.task

    @property
    def fingerprint(self) -> str:
        return self._core.fingerprint

    def reset(self, seed: int | None) -> View:
        return self.view_at(*self.env.reset(seed=seed))

    def step(self, before: View, action: int) -> Move:
        if not 0 <= action < len(self.actions):
            raise InputError(f"an action must be from 0 to {len(self.actions) - 1}, not {action!r}")
        observation, paid, terminated, truncated, info = self.env.step(self.actions[action])
        core, penalty = self._core, info.get("penalty")
        taken, _, own_reward = core.last_step
        if taken != action or core.calls != self._calls + 1:
            self._moves_are_random("a wrapper changed or repeated an action")
        after, reward = self.view_at(observation, info), float(paid)
        length = -self.in_fixed_units(reward) if self._normalisers else -reward
        if length != -own_reward * self.reward_scale:
            self._check_reward(before.node, action, -length, own_reward, is_a_walk=not penalty)
        if penalty:
            length = max(-own_reward - penalty, 0.0) * (length / -own_reward)
            if after.node == before.node and before.mask[action]:  # It closed after the last look.
                before = before._replace(mask=before.mask * (np.arange(len(before.mask)) != action))
        return Move(before, action, reward, length, after, terminated, truncated > terminated)

    def view_at(self, observation: Observation, info: Info) -> View:
        """Take in what the env's latest reset or step returned."""
        self._calls, self._info = self._core.calls, info
        if observation is not (own := self._core.last_step[1]):
            self._sightings.add(observation, info["node"], own)
        return View(info["node"], observation, info["action_mask"])

    def blocked_neighbours(self) -> Array | None:
        return self._info.get("blocked")

    def resume_episode(self) -> bool:
        return self._calls == self._core.calls

    def view_of(self, observation: Observation) -> View:
        own = self._unwrapped(observation)
        return View(self.task.locate(own), observation, self._core.mask_at(own))

    def mask_of(self, observation: Observation) -> Array:
        return self._core.mask_at(self._unwrapped(observation))

    def rehearse(self, policy: Callable[[View], int]) -> Route | None:
        """A policy that stands still, or comes back to a node, would go round for ever."""
        env: Env = self._core.rehearsal()
        for wrapper in reversed(self._observation_wrappers()):
            env = copy.deepcopy(wrapper, {id(wrapper.env): env})
        chosen: dict[int, int] = {}
        (observation, info), terminated, truncated = env.reset(), False, False
        while not (terminated or truncated or info["node"] in chosen):
            view = View(info["node"], observation, info["action_mask"])
            chosen[view.node] = int(policy(view))
            observation, _, terminated, truncated, info = env.step(chosen[view.node])
        arrived = terminated and info["is_success"]
        return Route([*chosen, info["node"]], [*chosen.values()]) if arrived else None

    def saved_state(self) -> Saved:
        memory = {
            "trust": [self.is_repeatable, self.pays_lengths, self.reward_scale],
            "sightings": self._sightings.saved_state(),
            "elapsed": [each._elapsed_steps for each in self._time_limits()],  # noqa: SLF001
        }
        return {"env": self._core.snapshot(), "link": memory}

    def restore(self, saved: Saved, seed: int) -> bool:
        if memory := saved.get("link"):  # Format 1 has none.
            self.is_repeatable, self.pays_lengths, self.reward_scale = memory["trust"]
            self._sightings.restore(memory["sightings"])
        self.reset(seed)
        has_same_ends = self._core.restore(saved["env"])
        self._calls = self._core.calls
        if memory and has_same_ends:
            for each, steps in zip(self._time_limits(), memory["elapsed"], strict=False):
                each._elapsed_steps = steps or 0  # noqa: SLF001
        return has_same_ends

    def _time_limits(self) -> list[Any]:
        """Gymnasium offers no other way to resume one in mid-episode than its private count."""
        return [each for each in wrappers_of(self.env) if isinstance(each, TimeLimit)]

    def _check_reward(
        self, node: int, action: int, reward: float, own_reward: float, *, is_a_walk: bool
    ) -> None:
        """A wrapper may scale rewards. Any other change voids what the task says of lengths."""
        self._refuse_unless_finite(reward)
        if not self.reward_scale and reward * own_reward > 0:
            self.reward_scale = reward / own_reward
        if not math.isclose(reward, own_reward * self.reward_scale, rel_tol=1e-6):
            self.pays_lengths = False
        task = self.task
        if is_a_walk and task.is_still and not (self.pays_lengths or task.has_random_lengths):
            first = self._rewards.setdefault((task.goal, node, action), reward)
            self._compare_rewards(first, reward)

    def _unwrapped(self, observation: Observation) -> Observation:
        if not (self._sightings or self._observation_wrappers()):
            return observation
        shape = self.env.unwrapped.observation_space.shape
        numbers = self._sightings.own_numbers(observation)
        return numbers if shape is None else numbers.reshape(shape)

    def _observation_wrappers(self) -> list[Wrapper]:
        return [
            each
            for each in wrappers_of(self.env)
            if isinstance(each, gym.ObservationWrapper)
            or each.observation_space != each.env.observation_space
            or (
                self._sightings
                and type(each).reset is not gym.Wrapper.reset
                and not type(each).__module__.startswith(_BOOKKEEPERS)
            )
        ]


def _outer_actions(env: Env) -> list[int] | list[Array]:
    """Masks speak of the env's own actions, so find what the wrappers take for each of those."""
    own, outer = all_actions(env.unwrapped.action_space), all_actions(env.action_space)
    inner: Sequence[Any] = outer
    for wrapper in wrappers_of(env):
        if isinstance(wrapper, gym.ActionWrapper) and not isinstance(wrapper, StickyAction):
            inner = [wrapper.action(action) for action in inner]
    leading_to = {int(taken): given for taken, given in zip(inner, outer, strict=True)}
    if set(leading_to) == set(own):
        return cast(list[int], [leading_to[action] for action in range(len(own))])
    if env.action_space != env.unwrapped.action_space:
        raise InputError("an action wrapper leaves some of the env's actions out of reach")
    return own  # The wrapper acts by chance, or drops actions. A step will show it.
