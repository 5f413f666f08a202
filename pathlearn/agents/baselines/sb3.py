"""Stable-Baselines3's algorithms behind the agent interface.

SB3's own `learn` takes whole rollouts, and drops one that is cut short. These adapters hand its
models one step at a time instead, so that a budget is met exactly and a later call carries on.
The tests check that the weights come out the same as from SB3's loop, bit for bit.
"""

import contextlib
import dataclasses
from collections.abc import Iterator
from typing import Any, ClassVar, Self

import gymnasium as gym
import numpy as np

from pathlearn.agents.base import Agent
from pathlearn.agents.baselines.rewards import UnitRewards
from pathlearn.agents.baselines.tuned import NETWORK_DEFAULTS, network_settings
from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.support.errors import InputError, missing_extra, note, unknown
from pathlearn.support.options import check_positive, defaults_of
from pathlearn.support.types import Array

try:
    import torch
    from sb3_contrib import MaskablePPO
    from stable_baselines3 import A2C, DQN, PPO
    from stable_baselines3.common.logger import Logger
except ImportError:
    raise missing_extra("each of ppo, maskable-ppo, dqn and a2c", "rl") from None

_MOST_NODES_DRAWN = 2000


class _SB3Agent(Agent):
    """Takes any keyword of the algorithm. `model` is the SB3 object."""

    saved = ()
    name: ClassVar[str]
    algorithm: ClassVar[Any]

    def __init__(self, env: gym.Env[Any, Any], seed: int = 0, **settings: Any) -> None:
        super().__init__(env, seed)
        given = dict(self.settings)
        self._scale, self._horizon = given.pop("reward_scale"), given.pop("horizon")
        check_positive("reward_scale", self._scale)
        check_positive("horizon", self._horizon)
        if given["gamma"] != 1:
            note("with gamma below 1, the best return may not be the shortest path")
        policy = {"net_arch": given.pop("net_arch")} | (given.pop("policy_kwargs", None) or {})
        self._rewards, self._random_states = UnitRewards(), _random_states()
        try:
            with self._own_randomness():
                self.model = self.algorithm(
                    "MlpPolicy",
                    env,
                    seed=self.seed,
                    policy_kwargs=policy,
                    **{"device": "cpu"} | given,
                )
        except (AssertionError, TypeError, ValueError, RuntimeError) as error:
            raise InputError(f"{self.name} cannot use its settings: {error}") from None
        self.model.set_logger(Logger(None, []))
        self.model.policy.set_training_mode(False)

    def learn(self, steps: int) -> Self:
        with self._own_randomness():
            return super().learn(steps)

    def greedy(self, view: View) -> int:
        with _one_thread():
            action, _ = self.model.predict(
                view.observation, deterministic=True, **self._masks(view)
            )
        return int(action)

    def edge_values(self) -> EdgeValues | None:
        n = len(self.task.labels)
        if self.env.observation_space != gym.spaces.Discrete(n) or n > _MOST_NODES_DRAWN:
            return None
        masks = np.array([self._link.view_of(node).mask for node in range(n)], bool)
        with torch.no_grad(), _one_thread():
            probabilities = self._probabilities(self._tensor(np.arange(n)), masks)
        nodes, actions = masks.nonzero()
        return EdgeValues("probability", nodes, actions, probabilities[nodes, actions])

    def _probabilities(self, observations: Any, masks: Array) -> Array:
        raise NotImplementedError

    def _masks(self, view: View) -> dict[str, Array]:
        return {}

    def _tensor(self, observations: Any) -> Any:
        return torch.as_tensor(np.asarray(observations), device=self.model.device)

    def _count_step(self, move: Move) -> Array:
        self.model.num_timesteps += 1
        self.model._current_progress_remaining = max(1 - self.steps / self._horizon, 0)
        return np.array([self._scale * self._rewards(move)], np.float32)

    @classmethod
    def _full_settings(cls, settings: dict[str, Any]) -> dict[str, Any]:
        known = [*NETWORK_DEFAULTS, *defaults_of(cls.algorithm, but="seed")]
        if odd := [name for name in settings if name not in known]:
            raise unknown("setting", odd[0], dict.fromkeys(known))
        return network_settings(cls.name) | settings

    @contextlib.contextmanager
    def _own_randomness(self) -> Iterator[None]:
        """SB3 draws from global generators; keep this agent's draws apart from all others."""
        outside = _random_states()
        _set_random_states(self._random_states)
        try:
            with _one_thread():
                yield
        finally:
            self._random_states = _random_states()
            _set_random_states(outside)

    def learned_state(self) -> dict[str, Any]:
        weights = {
            name: each.cpu().numpy() for name, each in self.model.policy.state_dict().items()
        }
        return {"weights": weights, "rewards": dataclasses.asdict(self._rewards)}

    def restore_learned(self, learned: dict[str, Any]) -> None:
        weights = {name: torch.tensor(each) for name, each in learned["weights"].items()}
        try:
            self.model.policy.load_state_dict(weights)
        except RuntimeError:
            raise InputError("the saved network does not fit this env's observations") from None
        self._rewards = UnitRewards(**learned["rewards"])


class _OnPolicyAgent(_SB3Agent):
    _is_first = True

    def begin_episode(self, view: View) -> None:
        self._is_first = True

    def act(self, view: View) -> int:
        with torch.no_grad():
            action, *self._estimates = self.model.policy(
                self._tensor([view.observation]), **self._masks(view)
            )
        return int(action)

    def observe(self, move: Move) -> None:
        model, buffer, reward = self.model, self.model.rollout_buffer, self._count_step(move)
        if move.truncated:
            reward[0] += model.gamma * self._value(move.after)[0]
        seen = np.array([move.before.observation]), np.array([[move.action]])
        buffer.add(
            *seen, reward, np.array([self._is_first]), *self._estimates, **self._masks(move.before)
        )
        self._is_first = False
        if buffer.full:
            ended = np.array([move.terminated or move.truncated])
            buffer.compute_returns_and_advantage(self._value(move.after), ended)
            model.train()
            model.policy.set_training_mode(False)
            buffer.reset()

    def _value(self, view: View) -> Any:
        with torch.no_grad():
            return self.model.policy.predict_values(self._tensor([view.observation]))

    def _probabilities(self, observations: Any, masks: Array) -> Array:
        given = self._masks(View(0, observations, masks))
        return np.array(
            self.model.policy.get_distribution(observations, **given).distribution.probs.tolist()
        )


class PPOAgent(_OnPolicyAgent):
    name, algorithm = "ppo", PPO


class A2CAgent(_OnPolicyAgent):
    name, algorithm = "a2c", A2C


class MaskablePPOAgent(_OnPolicyAgent):
    name, algorithm = "maskable-ppo", MaskablePPO

    def _masks(self, view: View) -> dict[str, Array]:
        return {"action_masks": np.atleast_2d(view.mask).astype(bool)}


class DQNAgent(_SB3Agent):
    name, algorithm = "dqn", DQN

    def act(self, view: View) -> int:
        if self.model.num_timesteps < self.model.learning_starts:
            return int(self.model.action_space.sample())
        return int(self.model.predict(np.array([view.observation]), deterministic=False)[0][0])

    def observe(self, move: Move) -> None:
        model, reward = self.model, self._count_step(move)
        seen = (np.array([view.observation]) for view in (move.before, move.after))
        ended, info = move.terminated or move.truncated, {"TimeLimit.truncated": move.truncated}
        model.replay_buffer.add(*seen, np.array([move.action]), reward, np.array([ended]), [info])
        model._on_step()
        every = model.train_freq.frequency
        if model.num_timesteps > model.learning_starts and model.num_timesteps % every == 0:
            model.train(
                every if model.gradient_steps < 0 else model.gradient_steps, model.batch_size
            )

    def _probabilities(self, observations: Any, masks: Array) -> Array:
        best = np.array(self.model.q_net(observations).argmax(dim=1).tolist())
        return (np.arange(masks.shape[1]) == best[:, None]).astype(float)  # type: ignore[no-any-return]


@contextlib.contextmanager
def _one_thread() -> Iterator[None]:
    """These networks are too small to gain from threads, and their sums would depend on them."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


def _random_states() -> tuple[Any, Any]:
    return torch.get_rng_state(), np.random.get_state()  # noqa: NPY002


def _set_random_states(states: tuple[Any, Any]) -> None:
    torch.set_rng_state(states[0])
    np.random.set_state(states[1])  # noqa: NPY002
