"""Agents that plan, with NN-BF, over the edges that they know."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pathlearn.agents.base import Agent
from pathlearn.agents.experience import Route, View
from pathlearn.graph import Graph
from pathlearn.planners import PathTree, shortest_paths
from pathlearn.support.errors import InputError, NegativeCycleError, listing
from pathlearn.support.text import label_text
from pathlearn.support.types import Array
from pathlearn.task import NO_NODE, Task


class KnownEdges(NamedTuple):
    """Edge i is action `actions[i]` of `tails[i]`. Where no goal is named, some `is_ending`."""

    tails: Array
    heads: Array
    costs: Array
    actions: Array
    is_ending: Array | None = None


class Plan:
    """The best ways to the goal over some edges. With no goal, endings lead to an extra node."""

    def __init__(self, edges: KnownEdges, task: Task) -> None:
        self._edges, self._task, self._goal = edges, task, task.goal
        count, heads = len(task.labels), edges.heads
        if task.goal == NO_NODE:
            self._goal, count = count, count + 1
            if edges.is_ending is not None:
                heads = np.where(edges.is_ending, self._goal, heads)
        self._graph = Graph(range(count), edges.tails, heads, edges.costs, zones=task.zones)

    @property
    def cost(self) -> float:
        return self._from_start.distance(self._goal)

    @cached_property
    def route(self) -> Route | None:
        start, edges = self._task.start, self._edges
        if start == NO_NODE or (way := self._from_start.path_edges(self._goal)) is None:
            return None
        return Route([start, *edges.heads[way].tolist()], edges.actions[way].tolist())

    @cached_property
    def policy(self) -> Array:
        """Activity spreading back from the goal gives each node its best action, or −1."""
        back = self._search(self._graph, self._goal, backwards=True)
        actions: Array = np.append(self._edges.actions, -1)[back.parent_edges]
        return actions

    def refuse_paying_cycles(self) -> None:
        """Search from an extra node that leads to all the others."""
        graph, count = self._graph, self._graph.num_nodes
        tails = np.concatenate([graph.sources, np.full(count, count)])
        heads = np.concatenate([graph.targets, np.arange(count)])
        costs = np.concatenate([graph.costs, np.zeros(count)])
        self._search(Graph(range(count + 1), tails, heads, costs), count)

    @cached_property
    def _from_start(self) -> PathTree:
        return self._search(self._graph, self._task.start)

    def _search(self, graph: Graph, source: int, *, backwards: bool = False) -> PathTree:
        try:
            return shortest_paths(graph, source, direction="in" if backwards else "out")
        except NegativeCycleError as error:
            nodes = graph.sources[error.edges[:: -1 if backwards else 1]].tolist()
            names = [label_text(self._task.labels[node]) for node in (*nodes, nodes[0])]
            raise InputError(
                f"the cycle {listing(names, ' -> ')} pays a positive reward each time round, for "
                "ever, so no route is best"
            ) from None


class PlanningAgent(Agent):
    """Plans when asked, and keeps the plan until a step or a new goal could change it."""

    needs_fixed_moves = True
    _planned_at: object = None
    _on_route: dict[int, int] | None

    def known_edges(self) -> KnownEdges:
        """The edges to plan over, with what the agent takes their costs to be."""
        raise NotImplementedError

    def route(self) -> Route | None:
        return self._replan().route

    def greedy(self, view: View) -> int:
        """On the route, keep to it, whatever ties with it."""
        policy = self._replan().policy
        if self._on_route is None:
            route = self.route()
            self._on_route = dict(zip(*route, strict=False)) if route else {}
        action = self._on_route.get(view.node, policy[view.node] if view.node < len(policy) else -1)
        return int(action if action >= 0 and view.mask[action] else view.mask.argmax())

    def _replan(self) -> Plan:
        if self._planned_at != (moment := (self.steps, self.episodes, self.task)):
            edges = self.known_edges()
            if self.task.has_random_lengths:  # These come in the world's order: break ties by seed.
                order = np.random.default_rng(self.seed).permutation(len(edges.tails))
                edges = KnownEdges(*(column[order] for column in edges[:4]))
            self._plan, self._planned_at = Plan(edges, self.task), moment
            self._on_route = None
        return self._plan
