"""What `verbose`, `tensorboard_log` and `stats_window_size` ask of SB3's own loop."""

import time
from collections import deque

import numpy as np
from stable_baselines3.common import utils
from stable_baselines3.common.base_class import BaseAlgorithm
from stable_baselines3.common.logger import Logger
from stable_baselines3.common.on_policy_algorithm import OnPolicyAlgorithm

from pathlearn.support.errors import InputError
from pathlearn.support.options import check_range, defaults_of
from pathlearn.support.types import Array


class Log:
    """Keeps the model's statistics of episodes. It makes no folder until there is news to write."""

    def __init__(self, model: BaseAlgorithm, window: int) -> None:
        if model.tensorboard_log is not None and vars(utils)["SummaryWriter"] is None:
            raise InputError("tensorboard_log needs tensorboard: run pip install tensorboard")
        check_range("stats_window_size", window, 1)
        self._model, self._is_open = model, False
        self._returns, self._lengths = np.zeros(model.n_envs), np.zeros(model.n_envs, int)
        self._episodes = model.ep_info_buffer = deque(maxlen=window)
        self._successes = model.ep_success_buffer = deque(maxlen=window)
        self._interval: int = defaults_of(model.learn)["log_interval"]
        model.start_time = time.time_ns()
        model.set_logger(Logger(None, []))

    def add(self, rewards: Array, ended: Array, arrived: Array | None) -> None:
        """Take in a step of each env."""
        self._returns += rewards
        self._lengths += 1
        for i in ended.nonzero()[0].tolist():
            self._episodes.append({"r": float(self._returns[i]), "l": int(self._lengths[i])})
            if arrived is not None:
                self._successes.append(bool(arrived[i]))
            self._returns[i] = self._lengths[i] = 0

    def write(self, count: int) -> None:
        """Call this after each rollout, or for DQN each episode, with how many there have been."""
        model = self._model
        if count % self._interval or not (model.verbose or model.tensorboard_log is not None):
            return
        if not self._is_open:
            name = type(model).__name__
            model.set_logger(utils.configure_logger(model.verbose, model.tensorboard_log, name))
            self._is_open = True
        model.dump_logs(*[count] if isinstance(model, OnPolicyAlgorithm) else [])
