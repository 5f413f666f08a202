"""The reward of a step, had its goal been another: what hindsight experience replay asks for."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.graph import Graph
from pathlearn.support.types import Array, Info


class HindsightReward:
    """The `compute_reward` of an env on `graph`. Given a step's own goal and info, it is exact.

    A step pays minus its info's "cost", or minus the mean length if no info was kept. A replay
    buffer does not end an episode at a goal that it made up, so the end of the costs cannot mark an
    arrival there. Such an arrival is free instead, and so is staying.
    """

    def __init__(self, graph: Graph) -> None:
        self._mean_length = float(graph.costs[np.isfinite(graph.costs)].mean())

    def __call__(
        self, achieved_goal: ArrayLike, desired_goal: ArrayLike, info: Info | Sequence[Info] | None
    ) -> Array | float:
        """Take one step or a batch, whose `info` is a dict for each step, or a vector env's."""
        arrived = np.all(np.asarray(achieved_goal) == np.asarray(desired_goal), axis=-1)
        costs, ended = _column(info, "cost", self._mean_length), _column(info, "is_success", False)
        rewards = np.where(arrived & np.logical_not(ended), 0.0, np.negative(costs))
        return rewards if rewards.ndim else float(rewards)


def _column(info: Info | Sequence[Info] | None, key: str, default: float) -> Array:
    if info is None or isinstance(info, Mapping):
        return np.asarray((info or {}).get(key, default))
    return np.array([each.get(key, default) for each in info])
