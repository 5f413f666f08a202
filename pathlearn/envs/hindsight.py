"""The reward of a step, had its goal been another: what hindsight experience replay asks for."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.support.types import Array, Info


def hindsight_rewards(
    achieved: ArrayLike, desired: ArrayLike, infos: Info | Sequence[Info] | None, usual_cost: float
) -> Array:
    """A step pays minus its info's "cost", or minus the `usual_cost` if no info was kept.

    A replay buffer does not end an episode at a goal that it made up, so the end of the costs
    cannot mark an arrival there. Such an arrival is free instead, and so is staying.
    """
    arrived = np.all(np.asarray(achieved) == np.asarray(desired), axis=-1)
    if infos is None or isinstance(infos, Mapping):  # One step's, or a vector env's.
        costs, ended = (infos or {}).get("cost", usual_cost), (infos or {}).get("is_success", False)
    else:
        costs = [info.get("cost", usual_cost) for info in infos]
        ended = [info.get("is_success", False) for info in infos]
    return np.where(arrived & np.logical_not(ended), 0.0, np.negative(costs))
