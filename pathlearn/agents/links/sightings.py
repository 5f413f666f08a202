"""Tell which of an env's own observations a wrapped one stands for."""

import hashlib

import numpy as np

from pathlearn.agents.links.spaces import numbers_of
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Observation, Saved

_AMBIGUOUS = -1


class Sightings:
    """Remembers up to `room` pairs of an observation and the numbers of the env's own behind it.

    Wrappers that only reshape, retype or append leave the env's numbers at the front. While that
    has held for every pair, observations that were never seen can be read too.
    """

    def __init__(self, room: int) -> None:
        self._room, self._front_is_own = room, True
        self._seen: dict[int, tuple[int, Array]] = {}

    def __bool__(self) -> bool:
        return bool(self._seen)

    def add(self, observation: Observation, node: int, own_observation: Observation) -> None:
        numbers, own = numbers_of(observation), numbers_of(own_observation)
        self._front_is_own = self._front_is_own and np.array_equal(numbers[: len(own)], own)
        if (known := self._seen.get(key := _key(numbers))) is None:
            if len(self._seen) < self._room:
                self._seen[key] = node, own.copy()
        elif known[0] != node:
            self._seen[key] = _AMBIGUOUS, known[1]

    def own_numbers(self, observation: Observation) -> Array:
        numbers = numbers_of(observation)
        if self._seen and self._front_is_own:
            return numbers[: len(next(iter(self._seen.values()))[1])]
        node, own = self._seen.get(_key(numbers), (None, numbers))
        if node is None or node == _AMBIGUOUS:
            why = "has never seen it" if node is None else "has seen it at more than one node"
            raise InputError(
                f"cannot tell the node of this observation: a wrapper changed it, and the agent "
                f"{why}. Use plan(), or predict on the env without that wrapper"
            )
        return own

    def saved_state(self) -> Saved:
        return {
            "front_is_own": self._front_is_own,
            "keys": np.array(list(self._seen), np.uint64),
            "nodes": np.array([node for node, _ in self._seen.values()], np.int64),
            "own": np.array([own for _, own in self._seen.values()]),
        }

    def restore(self, saved: Saved) -> None:
        self._front_is_own = saved["front_is_own"]
        pairs = zip(saved["nodes"].tolist(), saved["own"], strict=True)
        self._seen = dict(zip(saved["keys"].tolist(), pairs, strict=True))


def _key(numbers: Array) -> int:
    # Single precision, as that is how Stable-Baselines3's vector envs may pass them on.
    data = (numbers.astype(np.float32) + np.float32(0)).tobytes()
    return int.from_bytes(hashlib.blake2b(data, digest_size=8).digest())
