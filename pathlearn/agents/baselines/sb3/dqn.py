"""Stable-Baselines3's DQN."""

import numpy as np
import torch
from stable_baselines3 import DQN, HerReplayBuffer
from stable_baselines3.common.type_aliases import PyTorchObs, TrainFrequencyUnit

from pathlearn.agents.baselines.sb3.network import NetworkAgent
from pathlearn.agents.experience import Move, View
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Options


class DQNAgent(NetworkAgent):
    name, algorithm = "dqn", DQN
    _steps_collected = _episodes_collected = 0

    def act(self, view: View) -> int:
        if self.model.num_timesteps < self.model.learning_starts:
            return int(self.model.action_space.sample())
        return int(self.model.predict(self._batch([view.observation]), deterministic=False)[0][0])

    def observe(self, move: Move) -> None:
        model, reward = self.model, self._take_in(move)
        seen = (self._batch([view.observation]) for view in (move.before, move.after))
        ended, info = move.terminated or move.truncated, {"TimeLimit.truncated": move.truncated}
        model.replay_buffer.add(*seen, np.array([move.action]), reward, np.array([ended]), [info])
        model._on_step()  # noqa: SLF001
        if ended:
            model._episode_num += 1  # noqa: SLF001
            self._log.write(model._episode_num)  # noqa: SLF001
        self._steps_collected += 1
        self._episodes_collected += ended
        in_steps = model.train_freq.unit == TrainFrequencyUnit.STEP
        collected = self._steps_collected if in_steps else self._episodes_collected
        if collected >= model.train_freq.frequency:
            updates = self._steps_collected if model.gradient_steps < 0 else model.gradient_steps
            self._steps_collected = self._episodes_collected = 0
            if updates and model.num_timesteps > model.learning_starts:
                model.train(updates, model.batch_size)
                model.policy.set_training_mode(False)

    def _suited_settings(self, given: Options) -> Options:
        buffer = given.get("replay_buffer_class")
        if isinstance(buffer, type) and issubclass(buffer, HerReplayBuffer):
            raise InputError(
                "hindsight replay would mix the env's rewards with dqn's rescaled ones; "
                "give the env to Stable-Baselines3's own DQN"
            )
        if isinstance(given.get("train_freq"), list):  # As TOML, JSON and --set give a pair.
            return self.settings | {"train_freq": tuple(given["train_freq"])}
        return self.settings

    def _outputs(self, observations: PyTorchObs) -> torch.Tensor:
        values: torch.Tensor = self.model.q_net(observations)
        return values

    def _log_policy(self, preferences: Array) -> Array:
        allowed, rate = preferences > -np.inf, self.model.exploration_rate
        by_chance = allowed / allowed.sum(axis=1, keepdims=True)
        with np.errstate(divide="ignore"):
            logs: Array = np.log(rate * by_chance + (1 - rate) * self._shares(preferences))
        return logs

    def _shares(self, preferences: Array) -> Array:
        shares: Array = np.eye(preferences.shape[1])[preferences.argmax(axis=1)]
        return shares
