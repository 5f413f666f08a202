"""Tabular Q-learning (Watkins)."""

import dataclasses
import math
from typing import Literal

import numpy as np

from pathlearn.agents.base import Agent, any_allowed
from pathlearn.agents.baselines.model import is_noisy
from pathlearn.agents.baselines.rewards import UnitRewards
from pathlearn.agents.baselines.survey import Survey, Table
from pathlearn.agents.baselines.tuned import tuned_settings
from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.support.options import check_range
from pathlearn.support.types import Array, Env, Saved

_TUNED = tuned_settings("q-learning")

Exploration = Literal["optimism", "survey", "counts"]


class QLearningAgent(Agent):
    """Q ← Q + α(r + γ max Q′ − Q), ε-greedy among the allowed actions.

    α is `learning_rate`, and where outcomes are random it falls as visits^−`rate_decay`. At γ = 1
    the best return is the shortest path.

    Where lengths are paid for, Q's start at 0 is optimistic, and that drives the exploration. Other
    rewards have no such bound. There the agent makes a `Survey`, or if outcomes are random or
    discounted, tries each action at least √n times in n visits to its node.
    """

    saved = ()
    _table: Table
    _shelved: dict[int, Table]
    _shut_in: list[tuple[int, int]]
    _survey: Survey | None

    def __init__(
        self,
        env: Env,
        seed: int = 0,
        *,
        epsilon: float = _TUNED["epsilon"],
        learning_rate: float = _TUNED["learning_rate"],
        rate_decay: float = _TUNED["rate_decay"],
        gamma: float = 1.0,
    ) -> None:
        super().__init__(env, seed)
        given = {"epsilon": epsilon, "learning_rate": learning_rate, "rate_decay": rate_decay}
        for name, value in (given | {"gamma": gamma}).items():
            check_range(name, value, 0, 1)
        self.epsilon, self.learning_rate = epsilon, learning_rate
        self.rate_decay, self.gamma = rate_decay, gamma
        self._rewards, self._goal = UnitRewards(), self.task.goal
        self._start_afresh()

    def act(self, view: View) -> int:
        if self.rng.random() < self.epsilon:
            return any_allowed(view.mask, self.rng)
        if self._survey and (action := self._survey.lead(view)) is not None:
            return action
        values = self._values(view)
        top = max(values.values())
        best = [action for action, value in values.items() if value == top]
        if self._exploration == "counts":
            best = self._neglected(view.node, list(values)) or best
        return best[int(self.rng.random() * len(best))]

    def observe(self, move: Move) -> None:
        if self._exploration != self._suitable_exploration():
            self._start_afresh()
        if self._survey:
            self._survey.observe(move, self.steps)
            return
        reward = self._link.in_fixed_units(move.reward)
        if self._exploration == "optimism":
            reward = self._rewards(move if reward == move.reward else move._replace(reward=reward))
        # A time limit is not the end of the task, so only `terminated` stops the bootstrap.
        ahead = 0.0 if move.terminated else max(self._values(move.after).values())
        pair = move.before.node, move.action
        if not (move.terminated or move.after.mask.any()):
            if pair not in self._shut_in:  # Once is bad luck: an obstacle may have just landed.
                self._shut_in.append(pair)
                return
            ahead = self._table.get(pair, (0.0,))[0] - 1
        if move.before.mask[move.action]:
            entry = self._table.setdefault(pair, [0.0, 0])
            entry[1] += 1
            rate = self.learning_rate * entry[1] ** -(self.rate_decay * is_noisy(self._link))
            entry[0] += rate * (reward + self.gamma * ahead - entry[0])

    def greedy(self, view: View) -> int:
        """Prefer what has been tried. Ties go at random, as the actions' order favours the goal."""
        node, values = view.node, self._values(view)
        return max(
            values, key=lambda a: ((node, a) in self._table, values[a], hash((self.seed, node, a)))
        )

    def begin_episode(self, view: View) -> None:
        if self._survey:
            self._survey.begin_episode(view, self.steps)

    def ends_moved(self) -> None:
        """Values for another goal would only mislead. Where goals come back, each has a table."""
        if self._goal != self.task.goal:
            shelved = self._shelved | {self._goal: self._table}
            self._goal = self.task.goal
            self._start_afresh()
            if self.task.ends_vary:
                self._table.update(shelved.pop(self._goal, {}))
                self._shelved = shelved

    def layout_changed(self) -> None:
        self._goal = self.task.goal
        self._start_afresh()

    def edge_values(self) -> EdgeValues | None:
        if self.task.is_sequence:
            return None
        keys, entries = _columns(self._table)
        unit = self._rewards.unit if self._exploration == "optimism" else 1.0
        known = np.isfinite(entries[:, 0])
        return EdgeValues("cost to go", keys[known, 0], keys[known, 1], -unit * entries[known, 0])

    def learned_state(self) -> Saved:
        return {
            "table": _columns(self._table),
            "shelved": [(goal, _columns(table)) for goal, table in self._shelved.items()],
            "goal": self._goal,
            "shut_in": self._shut_in,
            "rewards": dataclasses.asdict(self._rewards),
            "survey": self._survey and self._survey.saved_state(),
        }

    def restore_learned(self, learned: Saved) -> None:
        self._start_afresh()
        self._table.update(_table_of(*learned["table"]))
        self._shelved = {goal: _table_of(*table) for goal, table in learned.get("shelved", ())}
        self._shut_in = learned.get("shut_in", [])
        self._goal, self._rewards = learned["goal"], UnitRewards(**learned["rewards"])
        if self._survey:
            self._survey.restore(learned["survey"])

    def _suitable_exploration(self) -> Exploration:
        if self._link.pays_lengths:
            return "optimism"
        return "counts" if is_noisy(self._link) or self.gamma < 1 else "survey"

    def _start_afresh(self) -> None:
        self._table, self._shelved, self._shut_in = {}, {}, []
        self._exploration, self._survey = self._suitable_exploration(), None
        if self._exploration == "survey":
            self._survey = Survey(self._table, self.learning_rate, self._link, self.rng, self.seed)

    def _values(self, view: View) -> dict[int, float]:
        allowed = view.mask.nonzero()[0].tolist() or [0]
        return {action: self._table.get((view.node, action), (0.0,))[0] for action in allowed}

    def _neglected(self, node: int, actions: list[int]) -> list[int]:
        visits = {action: self._table.get((node, action), (0, 0))[1] for action in actions}
        enough = math.sqrt(1 + sum(visits.values()))
        return [action for action in actions if visits[action] < enough]


def _columns(table: Table) -> tuple[Array, Array]:
    keys = np.array(list(table), np.int64).reshape(-1, 2)
    return keys, np.array(list(table.values())).reshape(-1, 2)


def _table_of(keys: Array, entries: Array) -> Table:
    return dict(zip(map(tuple, keys.tolist()), entries.tolist(), strict=True))
