"""LRTA* (Korf) and LSS-LRTA* (Koenig and Sun): look a little way ahead, learn, and move."""

import heapq
import math

import numpy as np

from pathlearn.agents.baselines.chart_based import ChartBasedAgent
from pathlearn.agents.baselines.tuned import tuned_settings
from pathlearn.agents.experience import View
from pathlearn.support.options import check_range
from pathlearn.support.types import Array, Env

_TUNED = tuned_settings("lrta")


class LRTAAgent(ChartBasedAgent):
    """h, each node's estimated cost to go, starts as its distance on the chart.

    The agent expands `lookahead` nodes by A*, raises their h to the least cost of a way out of
    them, and walks to the best node beyond. With a lookahead of 1 that is LRTA*:
    h(s) ← min c + h(s′). Where the world can change, it forgets a closure that it has not seen for
    `memory` trips.
    """

    saved = ("h", "_way")

    def __init__(
        self, env: Env, seed: int = 0, *, lookahead: int = 1, memory: int = _TUNED["memory"]
    ) -> None:
        check_range("lookahead", lookahead, 1)
        super().__init__(env, seed, memory)
        self.lookahead = lookahead

    def start_search(self) -> None:
        self.h = self.chart.distances(self.task.goal, self.chart.costs, towards=True)
        self._way: list[int] = []  # Edges, the next one last.

    def begin_episode(self, view: View) -> None:
        self._way = []
        super().begin_episode(view)

    def next_edge(self, node: int) -> int | None:
        if not self._way or self.chart.tails[self._way[-1]] != node:
            expanded, self._way = self._look_ahead(node)
            self._learn(expanded)
        return self._way.pop() if self._way else None

    def costs_changed(self, edges: Array) -> None:
        chart = self.chart
        if not set(self._way).isdisjoint(edges.tolist()):
            self._way = []
        # An edge that has become cheaper must not leave any h above the truth.
        cheaper = edges[
            chart.costs[edges] + self.h[chart.heads[edges]] < self.h[chart.tails[edges]]
        ]
        if len(cheaper):
            self._way = []
            self._lower(set(chart.heads[cheaper].tolist()))

    def least_cost(self) -> float:
        return float(self.h[self.task.start])

    def estimates(self) -> Array:
        return self.h

    def _look_ahead(self, source: int) -> tuple[set[int], list[int]]:
        """A*. Return the nodes that it expanded, and the way to the next that it would."""
        chart, expanded, budget = self.chart, set[int](), self.lookahead
        g, came_by = {source: 0.0}, dict[int, int]()
        queue = [(0.0, 0.0, self.rank_of(source), source)]
        while queue:
            *_, node = heapq.heappop(queue)
            if node in expanded:
                continue
            # A free move takes no lookahead, or a free cycle would never be left.
            budget -= node == source or chart.costs[came_by[node]] > 1
            if budget < 0 or node == self.task.goal:
                way = [came_by[node]]
                while chart.tails[way[-1]] != source:
                    way.append(came_by[int(chart.tails[way[-1]])])
                return expanded, way
            expanded.add(node)
            out = chart.out_of(node)
            heads, costs = chart.heads[out], chart.costs[out]
            rows = zip(heads.tolist(), costs.tolist(), self.h[heads].tolist(), strict=True)
            for edge, (head, cost, h) in enumerate(rows, int(out.start)):
                if (further := g[node] + cost) < g.get(head, math.inf) and h < math.inf:
                    g[head], came_by[head] = further, edge
                    heapq.heappush(queue, (further + h, h, self.rank_of(head), head))
        return expanded, []

    def _learn(self, expanded: set[int]) -> None:
        """Dijkstra's search from the frontier, back into the expanded nodes."""
        chart = self.chart
        self.h[list(expanded)] = math.inf
        for node in expanded:
            out = chart.out_of(node)
            self.h[node] = np.min(chart.costs[out] + self.h[chart.heads[out]], initial=math.inf)
        if len(expanded) > 1:
            self._lower(expanded)

    def _lower(self, nodes: set[int]) -> None:
        """Spread back from these nodes, until no h exceeds an edge's cost plus the h beyond it."""
        chart, h = self.chart, self.h
        queue = sorted((float(h[node]), node) for node in nodes)
        while queue:
            ahead, node = heapq.heappop(queue)
            edges = chart.into(node)
            for tail, cost in zip(
                chart.tails[edges].tolist(), chart.costs[edges].tolist(), strict=True
            ):
                if cost + ahead < h[tail]:
                    h[tail] = cost + ahead
                    heapq.heappush(queue, (cost + ahead, tail))
