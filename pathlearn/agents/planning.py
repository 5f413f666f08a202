"""Agents that plan, with NN-BF, over the edges that they know."""

from typing import Any, NamedTuple

import numpy as np

from pathlearn.agents.base import Agent
from pathlearn.agents.experience import Route, View
from pathlearn.graph import Graph
from pathlearn.planners import shortest_paths
from pathlearn.support.types import Array


class KnownEdges(NamedTuple):
    tails: Array
    heads: Array
    costs: Array
    actions: Array


class PlanningAgent(Agent):
    """Plans when asked, and keeps the plan until a step or a new goal could change it."""

    needs_fixed_moves = True
    _planned_at: Any = None
    _policy: Array | None
    _route: Route | None

    def known_edges(self) -> KnownEdges:
        raise NotImplementedError

    def route(self) -> Route | None:
        self._replan()
        return self._route

    def greedy(self, view: View) -> int:
        self._replan()
        if self._policy is None:
            # Activity spreading back from the goal gives every place its best action.
            back = shortest_paths(self._graph, self.task.goal, direction="in")
            self._policy = np.append(self._actions, -1)[back.parent_edges]
            if self._route is not None:
                self._policy[self._route.nodes[:-1]] = self._route.actions
        action = int(self._policy[view.node])
        return action if action >= 0 and view.mask[action] else int(view.mask.argmax())

    def _replan(self) -> None:
        task = self.task
        if self._planned_at == (moment := (self.steps, self.episodes, task.start, task.goal)):
            return
        tails, heads, costs, self._actions = self.known_edges()
        self._graph = Graph(range(len(task.labels)), tails, heads, costs, zones=task.zones)
        tree = shortest_paths(self._graph, task.start)
        edges, self._plan_cost, self._route = (
            tree.path_edges(task.goal),
            tree.distance(task.goal),
            None,
        )
        if edges is not None:
            self._route = Route([task.start, *heads[edges].tolist()], self._actions[edges].tolist())
        self._policy = None
        self._planned_at = moment
