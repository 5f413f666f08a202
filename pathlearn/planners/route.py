"""The shortest route between one pair of nodes."""

import math
import threading
from typing import NamedTuple

from pathlearn.graph import Graph
from pathlearn.planners.bidirectional import ROUTE_ARCS, ROUTE_NODES, Scratch, search
from pathlearn.planners.landmarks import MOST_LANDMARKS, Landmarks
from pathlearn.planners.network import check_graph, network_of
from pathlearn.planners.nnbf import first_band
from pathlearn.planners.shortest import shortest_paths
from pathlearn.support.jit import specialise
from pathlearn.support.types import Label

# A landmark takes two searches of the whole graph. Routes must first have cost this many.
SEARCHES_PER_LANDMARK = 2.0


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
        self._labels = None if graph.labels == range(graph.num_nodes) else graph.labels
        self._network = network = network_of(graph, "out")
        out, back = network.by_tail, network.by_head
        self._arcs = (out.offsets, out.heads, out.costs), (back.offsets, back.tails, back.costs)
        self._band = first_band(out.costs, out.num_nodes, network.cheapest)
        # Indexing a memoryview gives plain integers, and is quicker than indexing an array.
        self._origins, self._edges = network.origins.data, back.edges.data
        self._idle = [tuple(Scratch.for_nodes(out.num_nodes))]
        self._search = specialise(
            search, self._arcs, 0.0, 0.0, self.landmarks.table, 0.0, self._idle[0], 0, 0
        )
        # Where every route has few edges, the two sides meet early and landmarks do not help.
        self._long_route = 2 * out.num_nodes.bit_length()
        self._price = SEARCHES_PER_LANDMARK * (out.num_nodes + len(out.heads))
        self._paid, self._placing = 0, threading.Lock()

    def route(self, start: int, goal: int) -> Route:
        """Return the route between two different nodes, given as places in the labels."""
        try:
            scratch = self._idle.pop()
        except IndexError:  # Other threads have them all.
            scratch = tuple(Scratch.for_nodes(self._network.by_tail.num_nodes))
        origin, (_, unit, table, _) = self._origins[start], self.landmarks
        cost, length, scanned = self._search(
            self._arcs, self._band, self._network.cheapest, table, unit, scratch, origin, goal
        )
        lists = scratch[1]
        nodes, arcs = lists[ROUTE_NODES, :length].tolist(), lists[ROUTE_ARCS, :length].tolist()
        self._idle.append(scratch)
        self.scanned += scanned
        if cost == math.inf:
            return Route(None, None, math.inf)
        if length > self._long_route:
            self._pay_towards_landmark(scanned, origin, goal)
        labels, edges = self._labels, self._edges
        path = [start, *reversed(nodes)]
        if labels is not None:
            path = [labels[node] for node in path]
        return Route(path, [edges[arc] for arc in reversed(arcs)], float(cost))

    def _pay_towards_landmark(self, scanned: int, origin: int, goal: int) -> None:
        self._paid += scanned
        if self._paid >= self._price and self.landmarks.number < MOST_LANDMARKS:
            with self._placing:
                if self._paid >= self._price and self.landmarks.number < MOST_LANDMARKS:
                    self._paid = 0
                    self.landmarks = self.landmarks.with_another(self._network, origin, goal)


def router_of(graph: Graph) -> Router:
    prepared = graph.prepared
    router: Router = prepared.get(Router) or prepared.setdefault(Router, Router(graph))
    return router
