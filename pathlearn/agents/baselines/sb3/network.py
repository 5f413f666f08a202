"""What the adapters of all four algorithms share."""

import copy
import dataclasses
from typing import Any, ClassVar, Self

import gymnasium as gym
import numpy as np
import torch
from stable_baselines3.common.preprocessing import maybe_transpose
from stable_baselines3.common.type_aliases import PyTorchObs
from stable_baselines3.common.utils import obs_as_tensor
from stable_baselines3.common.vec_env import DummyVecEnv

from pathlearn.agents.base import Agent
from pathlearn.agents.baselines.rewards import UnitRewards
from pathlearn.agents.baselines.sb3.isolation import OwnRandomness, one_thread
from pathlearn.agents.baselines.sb3.log import Log
from pathlearn.agents.baselines.tuned import network_settings
from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.agents.links.spaces import split_batch
from pathlearn.support.errors import InputError, note, unknown
from pathlearn.support.options import check_positive, defaults_of
from pathlearn.support.types import Array, Env, Observation, Options, Saved, Space
from pathlearn.task import NO_NODE

_MOST_NODES_DRAWN = 2000

Batch = Array | dict[str, Array]  # Observations, as SB3's buffers and networks take them.


class NetworkAgent(Agent):
    """Takes any keyword of the algorithm. `model` is the SB3 object."""

    saved = ()
    uses: ClassVar[tuple[str, ...]] = ()
    name: ClassVar[str]
    algorithm: ClassVar[Any]

    def __init__(self, env: Env, seed: int = 0, **settings: Any) -> None:
        super().__init__(env, seed)
        self.settings = self._suited_settings(settings)
        given = dict(self.settings)
        self._scale, self._horizon = given.pop("reward_scale"), given.pop("horizon")
        check_positive("reward_scale", self._scale)
        check_positive("horizon", self._horizon)
        if given["gamma"] != 1:
            note("with gamma below 1, the best return may not be the shortest path")
        policy = {"net_arch": given.pop("net_arch")} | (given.pop("policy_kwargs", None) or {})
        kind = "MultiInput" if isinstance(env.observation_space, gym.spaces.Dict) else "Mlp"
        self._rewards, self._randomness = UnitRewards(), OwnRandomness()
        try:
            with self._randomness.use():
                self.model = self.algorithm(
                    f"{kind}Policy",
                    self._stand_in(given.pop("n_envs", 1)),
                    seed=self.seed,
                    policy_kwargs=policy,
                    **{"device": "cpu"} | given,
                )
        except (AssertionError, TypeError, ValueError, RuntimeError) as error:
            raise InputError(f"{self.name} cannot use its settings or its env: {error}") from None
        self._log = Log(self.model, given.get("stats_window_size", 100))
        self.model.policy.set_training_mode(False)

    def learn(self, steps: int) -> Self:
        with self._randomness.use():
            return super().learn(steps)

    def greedy(self, view: View) -> int:
        masks = view.mask[None] if "masks" in self.uses else None
        return int(self._preferences([view.observation], masks).argmax())

    def predict(
        self,
        observation: Observation,
        state: object = None,
        episode_start: object = None,
        deterministic: bool = True,
        action_masks: Array | None = None,
    ) -> tuple[Array, None]:
        """As `Agent.predict`. A network needs no node, unless it must look up the masks."""
        batch, shape = split_batch(self.env.observation_space, observation)
        if action_masks is None and "masks" in self.uses:
            action_masks = np.array([self._link.mask_of(seen) for seen in batch])
        masks = None if action_masks is None else np.reshape(action_masks, (len(batch), -1))
        preferences = self._preferences(batch, masks)
        if not deterministic:  # The largest of log p + Gumbel noise is a draw from p.
            preferences = self._log_policy(preferences) + self.rng.gumbel(size=preferences.shape)
        actions = np.array(self._link.actions)[preferences.argmax(axis=1)]
        return actions.reshape(shape + actions.shape[1:]), None

    def edge_values(self) -> EdgeValues | None:
        n = len(self.task.labels)
        if self.env.observation_space != gym.spaces.Discrete(n) or n > _MOST_NODES_DRAWN:
            return None
        try:
            views = [self._link.view_of(observation) for observation in range(n)]
        except InputError:  # A wrapper has renamed the nodes, and not all have been seen.
            return None
        masks = np.array([view.mask for view in views], bool)
        preferences = self._preferences(list(range(n)), masks if "masks" in self.uses else None)
        rows, actions = masks.nonzero()
        nodes = np.array([view.node for view in views])[rows]
        return EdgeValues("probability", nodes, actions, self._shares(preferences)[rows, actions])

    def learned_state(self) -> Saved:
        weights = {
            name: each.cpu().numpy() for name, each in self.model.policy.state_dict().items()
        }
        return {"weights": weights, "rewards": dataclasses.asdict(self._rewards)}

    def restore_learned(self, learned: Saved) -> None:
        weights = {name: torch.tensor(each) for name, each in learned["weights"].items()}
        try:
            self.model.policy.load_state_dict(weights)
        except RuntimeError:
            raise InputError("the saved network does not fit this env's observations") from None
        self._rewards = UnitRewards(**learned["rewards"])

    # What each kind of algorithm defines.

    def _outputs(self, observations: PyTorchObs) -> torch.Tensor:
        """A number for each action, of which the best action's is the largest."""
        raise NotImplementedError

    def _log_policy(self, preferences: Array) -> Array:
        """The log of each action's probability while learning, up to a constant."""
        raise NotImplementedError

    def _shares(self, preferences: Array) -> Array:
        """The probabilities to draw."""
        raise NotImplementedError

    def _suited_settings(self, given: Options) -> Options:
        return self.settings

    @classmethod
    def _full_settings(cls, given: Options) -> Options:
        known = [*network_settings(cls.name), *defaults_of(cls.algorithm, but="seed")]
        if odd := [name for name in given if name not in known]:
            raise unknown("setting", odd[0], dict.fromkeys(known))
        return network_settings(cls.name) | given

    def _preferences(self, observations: list[Observation], masks: Array | None) -> Array:
        with torch.no_grad(), one_thread():
            outputs = self._outputs(self._tensor(self._batch(observations))).cpu().numpy()
        if masks is None:
            return outputs
        return np.where(masks.astype(bool) | ~masks.any(axis=1, keepdims=True), outputs, -np.inf)

    def _batch(self, observations: list[Observation]) -> Batch:
        space = self.model.observation_space
        if isinstance(space, gym.spaces.Dict):
            return {key: _stack([each[key] for each in observations], space[key]) for key in space}
        return _stack(observations, space)

    def _tensor(self, batch: Batch) -> PyTorchObs:
        return obs_as_tensor(batch, self.model.device)

    def _take_in(self, move: Move) -> Array:
        """Count and log a step of the single env. Return its reward, as the network gets it."""
        arrived = (
            None if self.task.goal == NO_NODE else np.array([move.after.node == self.task.goal])
        )
        self._count(np.array([move.reward]), np.array([move.terminated or move.truncated]), arrived)
        return np.array([self._scale * self._rewards(move)], np.float32)

    def _count(self, rewards: Array, ended: Array, arrived: Array | None) -> None:
        self.model.num_timesteps += len(rewards)
        self.model._current_progress_remaining = max(1 - self.steps / self._horizon, 0)  # noqa: SLF001
        self._log.add(rewards, ended, arrived)

    def _stand_in(self, count: int) -> Env | DummyVecEnv:
        """The model reads its spaces from this. It seeds the action space, so that is its own."""
        actions = gym.spaces.Discrete(len(self._link.actions))

        def wrap(env: Env) -> Env:
            wrapped: Env = gym.Wrapper(env)
            wrapped.action_space = actions
            return wrapped

        if count == 1:
            return wrap(self.env)
        return DummyVecEnv([lambda: wrap(copy.copy(self.env.unwrapped))] * count)


def _stack(observations: list[Observation], space: Space) -> Array:
    return maybe_transpose(np.array(observations), space)
