"""A random walk: the floor of any comparison."""

from pathlearn.agents.base import Agent, any_allowed
from pathlearn.agents.experience import Move, Route, View
from pathlearn.support.types import Env
from pathlearn.task import NO_NODE


class RandomAgent(Agent):
    """It learns nothing. Its plan is the last walk that reached the goal, less its loops."""

    saved = ("_nodes", "_actions", "_last")

    def __init__(self, env: Env, seed: int = 0) -> None:
        super().__init__(env, seed)
        self._last: tuple[list[int], list[int]] | None = None
        self._nodes: list[int] = []
        self._actions: list[int] = []

    def begin_episode(self, view: View) -> None:
        self._nodes, self._actions = [view.node], []

    def act(self, view: View) -> int:
        return any_allowed(view.mask, self.rng)

    def observe(self, move: Move) -> None:
        goal = self.task.goal
        has_arrived = move.terminated if goal == NO_NODE else move.after.node == goal
        if move.after.node in self._nodes and not (has_arrived and move.terminated):
            back = self._nodes.index(move.after.node)
            del self._nodes[back + 1 :], self._actions[back:]
        else:
            self._nodes.append(move.after.node)
            self._actions.append(move.action)
        if has_arrived and self._nodes[0] == self.task.start:
            self._last = self._nodes.copy(), self._actions.copy()

    def greedy(self, view: View) -> int:
        chosen = dict(zip(*self._last, strict=False)) if self._last else {}
        return chosen.get(view.node, int(view.mask.argmax()))

    def route(self) -> Route | None:
        return Route(*self._last) if self._last else None

    def ends_moved(self) -> None:
        self._last = None
