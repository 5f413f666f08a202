"""A graph prepared for searching in one direction. It is built once, on first use."""

from functools import cached_property

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.adjacency import Adjacency, Direction, arcs, group_by_tail, stable_order
from pathlearn.planners.relaxation import limb_units
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array


class Network:
    """The same arcs in the three orders that the planners read them.

    No path passes through a zone, so a zone's arcs leave from a twin that nothing leads to.
    `origins[node]` is where a search from the node begins.
    """

    def __init__(self, graph: Graph, direction: Direction) -> None:
        tails, heads, costs, edges = arcs(graph, direction)
        zones = np.array([], int) if graph.zones is None else np.flatnonzero(graph.zones)
        self.origins = np.arange(graph.num_nodes, dtype=np.int32)
        self.real_nodes = np.concatenate([self.origins, zones], dtype=np.int32)
        self.origins[zones] = graph.num_nodes + np.arange(len(zones))
        self.by_tail = group_by_tail(
            len(self.real_nodes),
            self.origins[tails] if len(zones) else tails,
            heads,
            costs,
            edges,
            share=True,
        ).read_only()
        self.cheapest = graph.cheapest
        self.units = limb_units(graph.costs, len(self.real_nodes)) if self.cheapest < 0 else None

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
        return group_by_tail(len(offsets) - 1, heads, tails, costs, edges).flipped().read_only()

    @cached_property
    def as_given(self) -> Adjacency:
        """Here the arcs follow the graph's edges, and `offsets` give only the node count."""
        order: Array = stable_order(self.by_tail.edges)
        columns = (column[order] for column in self.by_tail[1:])
        return Adjacency(self.by_tail.offsets, *columns).read_only()


def network_of(graph: Graph, direction: Direction) -> Network:
    prepared = graph.prepared
    network: Network = prepared.get(direction) or prepared.setdefault(
        direction, Network(graph, direction)
    )
    return network


def check_graph(graph: object) -> None:
    if not isinstance(graph, Graph):
        raise InputError(
            f"expected a pathlearn.Graph, not {type(graph).__name__}; convert it with "
            "Graph.from_networkx, Graph.from_scipy or read_graph"
        )
