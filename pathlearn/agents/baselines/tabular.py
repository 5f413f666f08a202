"""The baselines that need no torch: tabular Q-learning and a random walk."""

import dataclasses
from typing import Any

import gymnasium as gym
import numpy as np

from pathlearn.agents.base import Agent, any_allowed
from pathlearn.agents.baselines.rewards import UnitRewards
from pathlearn.agents.baselines.tuned import tuned_settings
from pathlearn.agents.experience import EdgeValues, Move, Route, View
from pathlearn.support.options import check_range
from pathlearn.support.types import Array

_TUNED = tuned_settings("q-learning")


class QLearningAgent(Agent):
    """Q ← Q + α(r + γ max Q′ − Q), ε-greedy among the allowed actions.

    Q starts at 0, which is optimistic where lengths are paid for. α is `learning_rate`, and with
    random lengths falls as visits^−`rate_decay`. At γ = 1 the best return is the shortest path.
    """

    saved = ()

    def __init__(
        self,
        env: gym.Env[Any, Any],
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
        self.epsilon, self.learning_rate, self.gamma = epsilon, learning_rate, gamma
        self.rate_decay = rate_decay if self.task.has_random_lengths else 0.0
        self._rewards = UnitRewards()
        self._goal = self.task.goal
        # (node, action) → [Q, visits]
        self._table: dict[tuple[int, int], list[float]] = {}

    def act(self, view: View) -> int:
        if self.rng.random() < self.epsilon:
            return any_allowed(view.mask, self.rng)
        values = self._values(view)
        top = max(values.values())
        best = [action for action, value in values.items() if value == top]
        return best[int(self.rng.random() * len(best))]

    def observe(self, move: Move) -> None:
        # A time limit is not the end of the task, so only `terminated` stops the bootstrap.
        ahead = 0.0 if move.terminated else max(self._values(move.after).values())
        reward = self._rewards(move)
        if move.before.mask[move.action] and (move.terminated or move.after.mask.any()):
            entry = self._table.setdefault((move.before.node, move.action), [0.0, 0])
            entry[1] += 1
            rate = self.learning_rate * entry[1] ** -self.rate_decay
            entry[0] += rate * (reward + self.gamma * ahead - entry[0])

    def greedy(self, view: View) -> int:
        """Prefer what has been tried. Ties go at random, as the actions' order favours the goal."""
        node, values = view.node, self._values(view)
        return max(
            values, key=lambda a: ((node, a) in self._table, values[a], hash((self.seed, node, a)))
        )

    def ends_moved(self) -> None:
        if self._goal != self.task.goal:  # Values for the old goal would only mislead.
            self._goal, self._table = self.task.goal, {}

    def edge_values(self) -> EdgeValues | None:
        if self.task.is_sequence:
            return None
        keys, entries = self._columns()
        unit = self._rewards.total / max(self._rewards.count, 1)
        return EdgeValues("cost to go", keys[:, 0], keys[:, 1], -unit * entries[:, 0])

    def _values(self, view: View) -> dict[int, float]:
        allowed = view.mask.nonzero()[0].tolist() or [0]
        return {action: self._table.get((view.node, action), (0.0,))[0] for action in allowed}

    def _columns(self) -> tuple[Array, Array]:
        keys = np.array(list(self._table), np.int64).reshape(-1, 2)
        return keys, np.array(list(self._table.values())).reshape(-1, 2)

    def learned_state(self) -> dict[str, Any]:
        rewards = dataclasses.asdict(self._rewards)
        return {"table": self._columns(), "goal": self._goal, "rewards": rewards}

    def restore_learned(self, learned: dict[str, Any]) -> None:
        keys, entries = (column.tolist() for column in learned["table"])
        self._table = dict(zip(map(tuple, keys), entries, strict=True))
        self._goal, self._rewards = learned["goal"], UnitRewards(**learned["rewards"])


class RandomAgent(Agent):
    """It learns nothing. Its plan is the last walk that reached the goal, less its loops."""

    saved = ("_nodes", "_actions", "_last")

    def __init__(self, env: gym.Env[Any, Any], seed: int = 0) -> None:
        super().__init__(env, seed)
        self._last: tuple[list[int], list[int]] | None = None
        self._nodes: list[int] = []
        self._actions: list[int] = []

    def begin_episode(self, view: View) -> None:
        self._nodes, self._actions = [view.node], []

    def act(self, view: View) -> int:
        return any_allowed(view.mask, self.rng)

    def observe(self, move: Move) -> None:
        if move.after.node in self._nodes:
            back = self._nodes.index(move.after.node)
            del self._nodes[back + 1 :], self._actions[back:]
        else:
            self._nodes.append(move.after.node)
            self._actions.append(move.action)
        if move.after.node == self.task.goal:
            self._last = self._nodes.copy(), self._actions.copy()

    def greedy(self, view: View) -> int:
        chosen = dict(zip(*self._last, strict=False)) if self._last else {}
        return chosen.get(view.node, int(view.mask.argmax()))

    def route(self) -> Route | None:
        return Route(*self._last) if self._last else None

    def ends_moved(self) -> None:
        self._last = None
