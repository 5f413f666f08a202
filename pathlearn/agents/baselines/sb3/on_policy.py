"""Stable-Baselines3's PPO and A2C, and sb3-contrib's MaskablePPO, on one env or on many."""

from typing import Self

import numpy as np
import torch
from sb3_contrib import MaskablePPO
from stable_baselines3 import A2C, PPO
from stable_baselines3.common.type_aliases import PyTorchObs

from pathlearn.agents.baselines.sb3.lockstep import Lockstep, Round, why_not_vectorised
from pathlearn.agents.baselines.sb3.network import Batch, NetworkAgent
from pathlearn.agents.baselines.tuned import is_map, settings_for_many
from pathlearn.agents.experience import Move, View
from pathlearn.support.errors import InputError
from pathlearn.support.options import is_whole
from pathlearn.support.types import Array, Observation, Options


class OnPolicyAgent(NetworkAgent):
    """With `n_envs` over 1 it learns in that many copies of its env, and counts all their steps."""

    _copies: Lockstep | None = None
    _is_first: Array = np.ones(1, bool)
    _actions: Array
    _rollouts = 0

    def learn(self, steps: int) -> Self:
        self._last_step = self.steps + steps if is_whole(steps) else self.steps
        return super().learn(steps)

    # One env.

    def begin_episode(self, view: View) -> None:
        self._is_first = np.ones(1, bool)

    def act(self, view: View) -> int:
        self._choose(self._batch([view.observation]), view.mask[None])
        return int(self._actions[0])

    def observe(self, move: Move) -> None:
        after, ended = move.after.observation, np.array([move.terminated or move.truncated])
        if self._store(self._take_in(move), ended, {0: after} if move.truncated else {}):
            self._train(self._batch([after]))

    # Many.

    def ends_moved(self) -> None:
        if self._copies and not (self.task.ends_vary or self.task.layouts_vary):
            self._copies = None
            self.model.rollout_buffer.reset()

    def _step(self) -> None:
        if self.model.n_envs == 1:
            super()._step()
            return
        copies = self._copies or self._make_copies()
        if not copies.moved:
            self._choose(copies.observations, copies.masks)
        moved, finished = copies.step(self._actions, self._last_step - self.steps)
        self.steps += moved
        if finished and self._take_in_round(finished, copies.nodes):
            self._train(copies.observations)

    def _make_copies(self) -> Lockstep:
        # Copy i is seeded with seed + i, so neighbouring seeds would share their noise.
        seed = int(np.random.default_rng([self.seed, 2, self.steps]).integers(2**31))
        count = self.model.n_envs
        self._copies, self._is_first = Lockstep(self.env, count, seed), np.ones(count, bool)
        self._free_runs: dict[int, list[int]] = {}
        self.episodes += count
        return self._copies

    def _take_in_round(self, steps: Round, heads: Array) -> bool:
        ended = steps.terminated | steps.truncated
        self._count(steps.rewards, ended, steps.arrived)
        self.episodes += len(steps.last_seen)
        rewards = self._rewards.of_many(
            steps.rewards, steps.penalties, (steps.tails, heads), ended, self._free_runs
        )
        cut_short = {i: seen for i, seen in steps.last_seen.items() if not steps.terminated[i]}
        return self._store((self._scale * rewards).astype(np.float32), ended, cut_short)

    def _suited_settings(self, given: Options) -> Options:
        task, count = self.task, given.get("n_envs")
        obstacle, on_map = why_not_vectorised(self.env, task), is_map(task, self.env)
        if count is None:
            # Rollouts that the user has sized were sized for one env.
            is_free = task.is_still and not (obstacle or given.keys() & {"n_steps", "batch_size"})
            given = {name: value for name, value in given.items() if name != "n_envs"}
            if not (on_map and is_free):
                return self.settings | {"n_envs": 1}
        elif not is_whole(count) or count < 1:
            raise InputError(f"n_envs must be a whole number of at least 1, not {count!r}")
        elif count == 1:
            return self.settings
        elif obstacle:
            raise InputError(f"n_envs must be 1 here, as {obstacle}")
        return settings_for_many(self.name, given, on_map=on_map)

    # Either.

    def _choose(self, observations: Batch, masks: Array) -> None:
        self._seen = observations
        self._masks = {"action_masks": masks.astype(bool)} if "masks" in self.uses else {}
        with torch.no_grad():
            actions, *self._estimates = self.model.policy(self._tensor(observations), **self._masks)
        self._actions = actions.cpu().numpy()

    def _store(self, rewards: Array, ended: Array, cut_short: dict[int, Observation]) -> bool:
        """Add the chosen steps to the rollout, and say whether that is full."""
        # A time limit is not the end of the task, so the value of what was left is added.
        for i, observation in cut_short.items():
            rewards[i] += self.model.gamma * self._values(self._batch([observation]))[0]
        buffer, actions = self.model.rollout_buffer, self._actions.reshape(-1, 1)
        buffer.add(self._seen, actions, rewards, self._is_first, *self._estimates, **self._masks)
        self._is_first = ended
        return bool(buffer.full)

    def _train(self, latest: Batch) -> None:
        model, self._rollouts = self.model, self._rollouts + 1
        model.rollout_buffer.compute_returns_and_advantage(self._values(latest), self._is_first)
        self._log.write(self._rollouts)
        model.train()
        model.policy.set_training_mode(False)
        model.rollout_buffer.reset()

    def _values(self, observations: Batch) -> torch.Tensor:
        with torch.no_grad():
            values: torch.Tensor = self.model.policy.predict_values(self._tensor(observations))
        return values

    def _outputs(self, observations: PyTorchObs) -> torch.Tensor:
        logits: torch.Tensor = self.model.policy.get_distribution(observations).distribution.logits
        return logits

    def _log_policy(self, preferences: Array) -> Array:
        return preferences

    def _shares(self, preferences: Array) -> Array:
        return torch.as_tensor(preferences).softmax(dim=1).numpy()


class PPOAgent(OnPolicyAgent):
    name, algorithm = "ppo", PPO


class A2CAgent(OnPolicyAgent):
    name, algorithm = "a2c", A2C


class MaskablePPOAgent(OnPolicyAgent):
    name, algorithm, uses = "maskable-ppo", MaskablePPO, ("masks",)
