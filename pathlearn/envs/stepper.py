"""Move all of a vector env's walkers, and return the outcome as Gymnasium's `step` does."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.envs.observations import GoalObserver, Observer
from pathlearn.support.errors import InputError
from pathlearn.support.jit import specialise
from pathlearn.support.types import Array, Info, Observation
from pathlearn.worlds import batch_dynamics
from pathlearn.worlds.dynamics import NO_EDGE
from pathlearn.worlds.walkers import Walkers

Step = tuple[Observation, Array, Array, Array, Info]
Outputs = tuple[Array, Array, Array, Array]


class Stepper:
    """Steps the walkers. Every array that it returns is new, so a caller may keep it."""

    def __init__(self, walkers: Walkers, observer: Observer) -> None:
        self._walkers, self._observer = walkers, observer
        self._count, self._num_actions = len(walkers), walkers.worlds[0].num_actions
        self._all_true = np.ones((8, len(walkers)), bool)  # Three endings, and info's five marks.
        self._kernel: Callable[..., int] | None = None

    def as_actions(self, actions: ArrayLike) -> Array:
        """The actions in the one form that `move` takes."""
        actions = np.asarray(actions)
        if actions.shape != (self._count,) or actions.dtype.kind not in "iu":
            raise InputError(f"actions must be {self._count} whole numbers, not {actions!r:.80}")
        return np.ascontiguousarray(actions, np.int64)

    def check_range(self, actions: Array) -> None:
        if (is_bad := actions.view(np.uint64) >= self._num_actions).any():
            raise bad_action(int(actions[is_bad][0]), self._num_actions)

    def move(self, actions: Array, restart: bool) -> Step:
        """With `restart`, a walker whose episode had ended begins another instead."""
        walkers, outputs = self._walkers, self._blank_outputs()
        arguments = (walkers.records, actions, restart, walkers.played, *outputs, *walkers.tables)
        self._kernel = self._kernel or specialise(batch_dynamics.step_all, *arguments)
        if self._kernel(*arguments):
            self.check_range(actions)
            self._fill_optimal_costs(outputs[2])
        return self._as_step(*outputs)

    def move_only(self, actions: Array, only: Array) -> Step:
        walkers, waiting = self._walkers, ~np.asarray(only, bool)
        rows = [each for each in (walkers.records, walkers.played) if each is not None]
        kept = [each[waiting] for each in rows]
        rewards = self.move(np.where(waiting, 0, actions), False)[1]
        for each, values in zip(rows, kept, strict=True):
            each[waiting] = values
        walkers.records["edge"][waiting], walkers.records["penalty"][waiting] = NO_EDGE, 0
        outputs = self.outputs_now()
        outputs[2][0] = np.where(waiting, 0, rewards)
        return self._as_step(*outputs)

    def look(self) -> Step:
        return self._as_step(*self.outputs_now())

    def outputs_now(self) -> Outputs:
        walkers, outputs = self._walkers, self._blank_outputs()
        outputs[2][0], tables = 0, walkers.tables
        if batch_dynamics.report(
            walkers.records, walkers.played, *outputs, tables.offsets, tables.flags
        ):
            self._fill_optimal_costs(outputs[2])
        return outputs

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_kernel": None}

    def _fill_optimal_costs(self, numbers: Array) -> None:
        for i in np.flatnonzero(np.isnan(numbers[2])).tolist():
            numbers[2, i] = self._walkers.optimal_cost(i)

    def _blank_outputs(self) -> Outputs:
        count = self._count
        masks = np.zeros((count, self._num_actions), np.int8)
        return masks, np.empty(count, np.int64), np.empty((3, count)), np.array(self._all_true)

    def _as_step(self, masks: Array, nodes: Array, numbers: Array, endings: Array) -> Step:
        info = {
            "action_mask": masks,
            "_action_mask": endings[3],
            "node": nodes,
            "_node": endings[4],
            "penalty": numbers[1],
            "_penalty": endings[5],
            "is_success": endings[2],
            "_is_success": endings[6],
            "optimal_cost": numbers[2],
            "_optimal_cost": endings[7],
        }
        if self._walkers.has_chart:
            info |= {"blocked": self._walkers.blocked_neighbours(), "_blocked": endings[7].copy()}
        if type(self._observer) is GoalObserver:
            info |= {"cost": 0.0 - numbers[0], "_cost": endings[7].copy()}
        seen = self._observer.observe(self._walkers, nodes)
        return seen, numbers[0], endings[0], endings[1], info


def bad_action(action: object, num_actions: int) -> InputError:
    last = num_actions - 1
    return InputError(f"an action must be a whole number from 0 to {last}, not {action!r}")
