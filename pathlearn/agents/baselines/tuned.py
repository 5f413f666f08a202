"""The rivals' settings, as `python -m scripts.tune` found them."""

import json
from importlib import resources

import gymnasium as gym

from pathlearn.support.types import Env, Options
from pathlearn.task import Task

# `reward_scale` multiplies the unit-free rewards; `horizon` is the steps that a schedule spans.
NETWORK_DEFAULTS = {"gamma": 1.0, "reward_scale": 0.1, "net_arch": [64, 64], "horizon": 15_000}
# On many envs an update has enough steps to learn from in a few large batches.
_FOR_MANY = {"n_steps": 32, "n_epochs": 4}
_BATCHES_A_ROLLOUT = 4
# A smaller map is learned in one env, and a larger one is too wide for a one-hot input.
_MAP_CELLS = range(400, 5000)


def tuned_settings(agent: str) -> Options:
    text = resources.files(__package__).joinpath("tuned.json").read_text(encoding="utf-8")
    return dict(json.loads(text)[agent])


def network_settings(agent: str) -> Options:
    """Those for one env. An `n_envs` of None suits itself to the world."""
    return NETWORK_DEFAULTS | tuned_settings(agent) | ({} if agent == "dqn" else {"n_envs": None})


def is_map(task: Task, env: Env) -> bool:
    """Is it like the worlds that the settings for maps were tuned on: cells, seen by number?"""
    if not isinstance(env.observation_space, gym.spaces.Discrete):
        return False
    return len(task.labels) in _MAP_CELLS and isinstance(task.labels[0], tuple)


def settings_for_many(agent: str, given: Options, *, on_map: bool) -> Options:
    """Complete the `given` settings for a network on more than one env."""
    settings = network_settings(agent)
    has_batches = "batch_size" in settings
    settings |= _FOR_MANY if has_batches else {}
    algorithm = agent.removeprefix("maskable-")
    settings |= (tuned_settings(f"{algorithm} on maps") if on_map else {}) | given
    if has_batches and "batch_size" not in given:
        settings["batch_size"] = max(
            2, settings["n_envs"] * settings["n_steps"] // _BATCHES_A_ROLLOUT
        )
    return settings
