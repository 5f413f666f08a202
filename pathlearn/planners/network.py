"""A graph prepared for searching in one direction. It is built once, on first use."""

import weakref
from functools import cached_property

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.adjacency import Adjacency, Direction, arcs, group_by_tail, stable_order
from pathlearn.planners.relaxation import limb_units
from pathlearn.support.types import Array


class Network:
    """The same arcs in the three orders that the planners read them.

    No path passes through a zone, so a zone's arcs leave from a twin that nothing leads to.
    `origins[node]` is where a search from the node begins.
    """

    def __init__(self, graph: Graph, direction: Direction) -> None:
        tails, heads, edges = arcs(graph.sources, graph.targets, direction)
        zones = np.array([], int) if graph.zones is None else np.flatnonzero(graph.zones)
        self.real_nodes = np.concatenate([np.arange(graph.num_nodes), zones]).astype(np.int32)
        self.origins = np.arange(graph.num_nodes, dtype=np.int32)
        self.origins[zones] = graph.num_nodes + np.arange(len(zones))
        self.by_tail = group_by_tail(
            len(self.real_nodes),
            self.origins[tails] if len(zones) else tails,
            heads,
            graph.costs if direction in ("out", "in") else graph.costs[edges],
            edges,
        )
        self.cheapest = float(graph.costs.min(initial=np.inf))
        self.units = limb_units(graph.costs, len(self.real_nodes))

    @cached_property
    def delays(self) -> Array | None:
        """The size of each node's most negative input. None if no cost is negative."""
        if self.cheapest >= 0:
            return None
        lowest = np.zeros(len(self.real_nodes))
        np.minimum.at(lowest, self.by_tail.heads, self.by_tail.costs)
        return -lowest

    @cached_property
    def by_head(self) -> Adjacency:
        """Here `offsets` bound each node's incoming arcs."""
        offsets, tails, heads, costs, edges = self.by_tail
        turned = group_by_tail(len(offsets) - 1, heads, tails, costs, edges)
        return turned._replace(tails=turned.heads, heads=turned.tails)

    @cached_property
    def as_given(self) -> Adjacency:
        """Here the arcs follow the graph's edges, and `offsets` give only the node count."""
        order: Array = stable_order(self.by_tail.edges)
        return Adjacency(self.by_tail.offsets, *(column[order] for column in self.by_tail[1:]))


_networks: weakref.WeakKeyDictionary[Graph, dict[str, Network]] = weakref.WeakKeyDictionary()


def network_of(graph: Graph, direction: Direction) -> Network:
    prepared = _networks.setdefault(graph, {})
    if direction not in prepared:
        prepared[direction] = Network(graph, direction)
    return prepared[direction]
