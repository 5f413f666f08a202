"""What the model-based rivals share. Each explores in its own way, and all plan alike."""

import math
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from pathlearn.agents.base import Agent
from pathlearn.agents.baselines.model import Edge, Model
from pathlearn.agents.baselines.searches import CostsToGo, Guide, cost_by, solve
from pathlearn.agents.experience import EdgeValues, Move, Route, View
from pathlearn.support.types import Env, Saved


class ModelBasedAgent(Agent):
    """It keeps a `model`, and its plan is the best route over the edges that it has tried."""

    saved: ClassVar[tuple[str, ...]] = ()
    needs_fixed_moves = True

    def __init__(self, env: Env, seed: int = 0) -> None:
        super().__init__(env, seed)
        self.model = Model(self._link)
        self._guide = Guide(self.model, self.rng, self.seed)
        self._to_go: CostsToGo | None = None

    def choose(self, view: View) -> int | None:
        """Choose an action on the way to the goal, or None to give up the episode."""
        raise NotImplementedError

    def learn_from(self, move: Move, *, is_news: bool) -> None:
        """Called when the model has taken in a step."""

    def begin_episode(self, view: View) -> None:
        self._guide.think_again()
        if self.model.look(view, self.steps):
            self._to_go = None

    def act(self, view: View) -> int | None:
        # Where the goal does not end the episode, the next trip needs a reset.
        return None if view.node == self.task.goal else self.choose(view)

    def observe(self, move: Move) -> None:
        if is_news := self.model.add(move, self.steps):
            self._guide.think_again()
        if is_news or self.model.is_noisy:
            self._to_go = None
        self.learn_from(move, is_news=is_news)

    def ends_moved(self) -> None:
        self.model.follow_goal()
        self._to_go = None

    def layout_changed(self) -> None:
        self.model.clear()

    def greedy(self, view: View) -> int:
        edge = self._best_of(self.model.choices(view))
        return int(view.mask.argmax()) if edge is None else edge.action

    def route(self) -> Route | None:
        chosen: dict[int, int] = {}
        node = self.task.start
        while node not in chosen and (edge := self._best_of(list(self.model.out_of(node)))):
            chosen[node], node = edge.action, edge.head
            if self.model.is_last(edge):
                return Route([*chosen, node], [*chosen.values()])
        return None

    def planned_cost(self, edge: Edge) -> float:
        """The least cost of a trip that goes on by a tried edge."""
        if self._to_go is None:
            self._to_go = solve(self.model)
        return cost_by(self.model, edge, self._to_go)

    def learned_state(self) -> Saved:
        parts = {"model": self.model.saved_state(), "guide": self._guide.saved_state()}
        return super().learned_state() | parts

    def restore_learned(self, learned: Saved) -> None:
        super().restore_learned(learned)
        self.model.restore(learned["model"])
        self._guide.restore(learned["guide"])
        self._to_go = None

    def _best_of(self, edges: list[Edge]) -> Edge | None:
        """Ties go by the seed, as the order of the actions may favour the goal."""
        costs = [self.planned_cost(edge) if edge.visits else math.inf for edge in edges]
        if (least := min(costs, default=math.inf)) == math.inf:
            return None
        tied = (edge for edge, cost in zip(edges, costs, strict=True) if cost == least)
        return min(tied, key=lambda edge: hash((self.seed, edge.tail, edge.action)))

    def _drawn(self, cost_to_go: Callable[[Edge], float]) -> EdgeValues:
        rows = [(edge.tail, edge.action, cost_to_go(edge)) for edge in self.model.tried]
        table = np.array([row for row in rows if row[2] < math.inf]).reshape(-1, 3)
        nodes, actions = table[:, :2].astype(int).T
        return EdgeValues("cost to go", nodes, actions, table[:, 2])
