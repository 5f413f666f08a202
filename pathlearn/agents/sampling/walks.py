"""What the agents for random lengths share: they know the edges, but not their lengths."""

from typing import Any, ClassVar

import gymnasium as gym
import numpy as np

from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.agents.planning import KnownEdges, PlanningAgent
from pathlearn.graph.adjacency import Adjacency, group_by_tail
from pathlearn.planners.nnbf import settle
from pathlearn.planners.relaxation import NO_ARC, Search
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array
from pathlearn.task import Task, Topology


def topology_of(task: Task) -> Topology:
    if task.topology is None or not task.has_random_lengths or task.continuing:
        raise InputError(
            "this agent needs episodes on a graph with random lengths, such as graph2 or a file "
            "with --lengths"
        )
    return task.topology


class RoutePlanner:
    """NN-BF over a fixed set of edges whose costs keep changing. No way leads on from the goal."""

    def __init__(self, task: Task) -> None:
        edges, n = topology_of(task), len(task.labels)
        self.start, self.goal, self.tails, self.heads = (
            task.start,
            task.goal,
            edges.tails,
            edges.heads,
        )
        kept = np.flatnonzero(
            (edges.tails != task.goal) & (edges.heads != task.start) & (edges.tails != edges.heads)
        )
        ones = np.ones(len(kept))
        self._forwards = group_by_tail(n, edges.tails[kept], edges.heads[kept], ones, kept)
        self._backwards = group_by_tail(n, edges.heads[kept], edges.tails[kept], ones, kept)
        self.is_useful = np.zeros(len(edges.tails), bool)
        self.is_useful[kept] = np.isfinite(self.through(np.ones(len(edges.tails))))[kept]

    def best(self, costs: Array, via: int | None = None) -> list[int]:
        """The edges of the cheapest way, or of the cheapest through the edge `via`."""
        there = _search(self._forwards, self.start, costs).arcs
        if via is None:
            return edges_back(self._forwards, there, self.goal)[::-1]
        back = _search(self._backwards, self.goal, costs).arcs
        onwards = edges_back(self._backwards, back, self.heads[via])
        return [*edges_back(self._forwards, there, self.tails[via])[::-1], via, *onwards]

    def through(self, costs: Array) -> Array:
        """For each edge, the cost of the cheapest way through it."""
        there = _search(self._forwards, self.start, costs).distances
        onwards = _search(self._backwards, self.goal, costs).distances
        totals: Array = there[self.tails] + costs + onwards[self.heads]
        return totals


def _search(arcs: Adjacency, source: int, costs: Array) -> Search:
    search = Search(arcs.num_nodes, source, None)
    settle(arcs._replace(costs=costs[arcs.edges]), search, 0.0)
    return search


def edges_back(arcs: Adjacency, winners: Array, node: int) -> list[int]:
    edges = []
    while (arc := winners[node]) != NO_ARC:
        edges.append(int(arcs.edges[arc]))
        node = arcs.tails[arc]
    return edges


class SamplingAgent(PlanningAgent):
    """Walks the ways that `next_walks` chooses, and keeps each edge's sample moments."""

    saved: ClassVar[tuple[str, ...]] = (
        "count",
        "mean",
        "squares",
        "cubes",
        "longest",
        "_ahead",
        "_walks",
    )

    def __init__(self, env: gym.Env[Any, Any], seed: int = 0) -> None:
        super().__init__(env, seed)
        self.edges, self.planner = topology_of(self.task), RoutePlanner(self.task)
        self._forget_samples()
        self._ahead: list[int] = []
        self._walks: list[list[int]] = []

    def _forget_samples(self) -> None:
        # `squares` and `cubes` sum the powers of the deviations from the mean.
        blank = np.zeros((5, len(self.edges.tails)))
        self.count, self.mean, self.squares, self.cubes, self.longest = blank

    def next_walks(self) -> list[list[int]]:
        """Choose the edges of one or more walks; choose none to stop."""
        raise NotImplementedError

    def begin_episode(self, view: View) -> None:
        self._walks = self._walks or self.next_walks()
        self._ahead = self._walks.pop()[::-1] if self._walks else []
        self.converged = not self._ahead

    def act(self, view: View) -> int | None:
        return int(self.edges.actions[self._ahead[-1]]) if self._ahead else None

    def observe(self, move: Move) -> None:
        e = self._ahead.pop()
        n = self.count[e] = self.count[e] + 1
        shift = (move.length - self.mean[e]) / n
        added = shift * shift * n * (n - 1)
        self.cubes[e] += added * shift * (n - 2) - 3 * shift * self.squares[e]
        self.squares[e] += added
        self.mean[e] += shift
        self.longest[e] = max(self.longest[e], move.length)

    def ends_moved(self) -> None:
        old, self.edges, self.planner = self.edges, topology_of(self.task), RoutePlanner(self.task)
        self._ahead, self._walks = [], []
        if not np.array_equal(old.heads, self.edges.heads):  # Another zone has opened.
            self._forget_samples()

    def known_edges(self) -> KnownEdges:
        means = np.where(self.count > 0, self.mean, np.inf)
        return KnownEdges(self.edges.tails, self.edges.heads, means, self.edges.actions)

    def edge_values(self) -> EdgeValues:
        seen = self.count > 0
        return EdgeValues(
            "mean length", self.edges.tails[seen], self.edges.actions[seen], self.mean[seen]
        )


class UniformAgent(SamplingAgent):
    """Each walk takes in the least sampled edge, by the least sampled way there and onwards."""

    def next_walks(self) -> list[list[int]]:
        counts = np.where(self.planner.is_useful, self.count, np.inf)
        rarest = int(self.rng.choice(np.flatnonzero(counts == counts.min())))
        return [self.planner.best(counts - counts.min() + 0.01, via=rarest)]
