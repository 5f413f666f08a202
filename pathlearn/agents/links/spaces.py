"""Gymnasium's spaces and wrappers, as far as an agent needs to look into them."""

import itertools
import math
from collections.abc import Iterator

import gymnasium as gym
import numpy as np
from gymnasium import spaces

from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Env, Observation, Space, Wrapper

_MOST_ACTIONS = 100_000


def wrappers_of(env: Env) -> Iterator[Wrapper]:
    """From the outermost inwards."""
    while isinstance(env, gym.Wrapper):
        yield env
        env = env.env


def is_discrete(space: Space) -> bool:
    if isinstance(space, spaces.Dict | spaces.Tuple):
        return all(map(is_discrete, space.values() if isinstance(space, spaces.Dict) else space))
    return space.dtype is not None and space.dtype.kind in "biu"


def all_actions(space: Space) -> list[int] | list[Array]:
    if isinstance(space, spaces.Discrete):
        return list(range(int(space.start), int(space.start + space.n)))
    if isinstance(space, spaces.MultiDiscrete) and math.prod(space.nvec.tolist()) <= _MOST_ACTIONS:
        return [space.start + each for each in itertools.product(*map(range, space.nvec))]
    raise InputError(f"an agent needs a few discrete actions, and this env's are {space}")


def numbers_of(observation: Observation) -> Array:
    """An observation of any space as one row."""
    if isinstance(observation, dict):
        observation = tuple(observation[key] for key in sorted(observation))
    if isinstance(observation, tuple):
        return np.concatenate([numbers_of(part) for part in observation])
    return np.ravel(observation)


def split_batch(space: Space, batch: Observation) -> tuple[list[Observation], tuple[int, ...]]:
    """Return the observations in a batch, or the only one, and the batch's shape."""
    if isinstance(space, spaces.Dict):
        parts, shapes = zip(*(split_batch(space[key], batch[key]) for key in space), strict=True)
        return [dict(zip(space, each, strict=True)) for each in zip(*parts, strict=True)], shapes[0]
    if isinstance(space, spaces.Tuple):
        parts, shapes = zip(*map(split_batch, space, batch), strict=True)
        return list(zip(*parts, strict=True)), shapes[0]
    own, given = space.shape or (), np.shape(batch)
    if own and given[-len(own) :] != own:
        raise InputError(f"an observation of shape {given} is not in {space}")
    return list(np.reshape(batch, (-1, *own))), given[: len(given) - len(own)]
