"""The shortest route between one pair of nodes."""

import math
import threading
from functools import partial
from typing import NamedTuple, cast

from pathlearn.graph import Graph
from pathlearn.planners.bidirectional import Scratch, search
from pathlearn.planners.landmarks import MOST_LANDMARKS, Landmarks
from pathlearn.planners.network import check_graph, network_of
from pathlearn.planners.nnbf import first_band
from pathlearn.planners.shortest import shortest_paths
from pathlearn.support.jit import specialise
from pathlearn.support.types import Label

# A landmark takes two searches of the whole graph, and is placed once routes have cost this many.
# The first waits longer, so that a program which asks for few routes never pays for one.
SEARCHES_BEFORE_FIRST, SEARCHES_BEFORE_NEXT = 6, 2


class Route(NamedTuple):
    """What `shortest_route` returns. Where there is no route, it is None, None and inf.

    path:   the labels from the start to the goal.
    edges:  the indices of the edges between them, which tell parallel edges apart.
    cost:   the sum of those edges' costs.
    """

    path: list[Label] | None
    edges: list[int] | None
    cost: float


def shortest_route(graph: Graph, start: Label, goal: Label) -> Route:
    """Find a shortest route in `graph` from the node `start` to the node `goal`.

    The search spreads from both ends and stops soon after they meet. If any cost is negative, it
    covers all that `start` can reach, and raises `NegativeCycleError` as `shortest_paths` does.
    A pair always gets the same route, and several threads may search one graph at once.

    >>> graph = Graph.from_edges([("a", "b", 2), ("b", "c", 1), ("a", "c", 4)])
    >>> shortest_route(graph, "a", "c")
    Route(path=['a', 'b', 'c'], edges=[0, 1], cost=3.0)
    """
    check_graph(graph)
    first, last = graph.index(start), graph.index(goal)
    if graph.cheapest < 0:
        tree = shortest_paths(graph, start)
        return Route(tree.path(goal), tree.path_edges(goal), tree.distance(goal))
    if first == last:
        return Route([graph.labels[first]], [], 0.0)
    return router_of(graph).route(first, last)


class Router:
    """Finds routes in one graph, and places landmarks as the routes pay for them.

    `scanned` counts the arcs that its searches have scanned.
    """

    def __init__(self, graph: Graph) -> None:
        self.landmarks, self.scanned = Landmarks(), 0
        # None where each node's label is its place, which saves looking them up.
        self._labels = None if graph.labels == range(graph.num_nodes) else graph.labels
        self._network = network = network_of(graph, "out")
        out, back = network.by_tail, network.by_head
        arcs = (out.offsets, out.heads, out.costs), (back.offsets, back.tails, back.costs)
        band = first_band(out.costs, out.num_nodes, network.cheapest)
        fixed = arcs, back.edges, band, network.cheapest
        self._idle = [Scratch(out.num_nodes)]
        rest = self.landmarks.table, 0.0, self._idle[0].arrays, 0, 0
        self._search = partial(specialise(search, *fixed, *rest), *fixed)
        self._origins = network.origins.data  # A memoryview gives plain integers.
        # Where every route has few edges, the two sides meet early and landmarks do not help.
        self._long_route = 2 * out.num_nodes.bit_length()
        self._full_search = out.num_nodes + len(out.heads)
        self._to_pay = SEARCHES_BEFORE_FIRST * self._full_search
        self._placing = threading.Lock()

    def route(self, start: int, goal: int) -> Route:
        """Return the route between two different nodes, given as places in the labels."""
        try:
            scratch = self._idle.pop()
        except IndexError:  # Other threads have them all.
            scratch = Scratch(self._network.by_tail.num_nodes)
        origin, landmarks = self._origins[start], self.landmarks
        cost, length, scanned = self._search(
            landmarks.table, landmarks.unit, scratch.arrays, origin, goal
        )
        self.scanned += scanned
        if not length:
            self._idle.append(scratch)
            return Route(None, None, math.inf)
        scratch.path[length] = start  # The search from a zone began at its twin.
        nodes, edges = scratch.path[length::-1].tolist(), scratch.edges[length - 1 :: -1].tolist()
        self._idle.append(scratch)
        if length > self._long_route:
            self._pay_towards_landmark(scanned, origin, goal)
        labels = self._labels
        path = nodes if labels is None else [labels[node] for node in nodes]
        return Route(cast("list[Label]", path), edges, float(cost))

    def _pay_towards_landmark(self, scanned: int, origin: int, goal: int) -> None:
        with self._placing:
            self._to_pay -= scanned
            if self._to_pay <= 0 and self.landmarks.number < MOST_LANDMARKS:
                self._to_pay = SEARCHES_BEFORE_NEXT * self._full_search
                self.landmarks = self.landmarks.with_another(self._network, origin, goal)


def router_of(graph: Graph) -> Router:
    prepared = graph.prepared
    router: Router = prepared.get(Router) or prepared.setdefault(Router, Router(graph))
    return router
