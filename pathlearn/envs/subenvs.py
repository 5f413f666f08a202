"""A vector env's sub-envs as single envs, for what is done to one at a time."""

import collections
import contextlib
from collections.abc import Iterator
from typing import Any, Protocol, Self

import gymnasium as gym

from pathlearn.envs.observations import Observer
from pathlearn.graph.sampling import stream_state
from pathlearn.support.types import Array, Space
from pathlearn.worlds.walkers import Walkers


class SingleEnv(Protocol):
    """What a vector env needs of the `WalkEnv` that it copies."""

    metadata: dict[str, Any]
    render_mode: str | None
    observation_space: Space
    action_space: Space
    observer: Observer
    walkers: Walkers
    trail: collections.deque[int]

    def twin(self, walkers: Walkers) -> Self: ...

    def adopt(self, walkers: Walkers) -> None: ...


class SubEnvs:
    """Single envs, made when first needed. Each borrows its walker for a call, and returns it."""

    def __init__(self, model: SingleEnv) -> None:
        self._model = model
        self._made: dict[int, Any] = {}
        self._seeds: dict[int, int] = {}

    @contextlib.contextmanager
    def lend(self, walkers: Walkers, i: int) -> Iterator[Any]:
        env = self._env(walkers, i)
        env.adopt(walkers.copies(i))
        if i in self._seeds:  # Bring its generator to where a seeded reset leaves one.
            gym.Env.reset(env, seed=self._seeds.pop(i))
            stream_state(env.np_random)
        try:
            yield env
        finally:
            walkers.take(i, env.walkers)

    def seeded(self, i: int, seed: int) -> None:
        self._seeds[i] = seed

    def trace(self, walkers: Walkers, moved: Array) -> None:
        """Add to the trails that pictures show."""
        for i in moved.tolist():
            trail, walker = self._env(walkers, i).trail, walkers.records[i]
            if not walker["steps"]:
                trail.clear()
            trail.append(int(walker["node"]))

    def close(self) -> None:
        for env in self._made.values():
            env.close()

    def _env(self, walkers: Walkers, i: int) -> Any:
        if i not in self._made:
            self._made[i] = self._model.twin(walkers.copies(i))
        return self._made[i]
