"""Find a cycle among the nodes' parents, and report it."""

import math

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.adjacency import Adjacency
from pathlearn.planners.relaxation import NO_ARC
from pathlearn.support.errors import NegativeCycleError, listing
from pathlearn.support.jit import jit
from pathlearn.support.types import Array

NO_CYCLE = -1


@jit
def node_on_cycle(tails: Array, arcs: Array) -> int:
    """Return a node that is its own ancestor, or NO_CYCLE. In exact sums it proves one negative."""
    seen_from = np.full(len(arcs), -1, np.int32)
    for first in range(len(arcs)):
        node = first
        while seen_from[node] < 0 and arcs[node] != NO_ARC:
            seen_from[node] = first
            node = np.int64(tails[arcs[node]])  # type: ignore[assignment]
        if seen_from[node] == first:
            return node
    return NO_CYCLE


def trace_cycle(tails: Array, arcs: Array, node: int) -> Array:
    """Return the arcs of the cycle through `node`, in travel order from its lowest node."""
    cycle = [arcs[node]]
    while tails[cycle[-1]] != node:
        cycle.append(arcs[tails[cycle[-1]]])
    forwards = np.array(cycle[::-1])
    return np.roll(forwards, -int(tails[forwards].argmin()))


def negative_cycle_error(
    graph: Graph, adjacency: Adjacency, cycle: Array, *, two_way: bool
) -> NegativeCycleError:
    nodes, edges = adjacency.tails[cycle], adjacency.edges[cycle]
    if two_way and len(cycle) > 1:  # One negative edge is the simplest cycle to check.
        arc = cycle[adjacency.costs[cycle].argmin()]
        u, v = adjacency.tails[arc], adjacency.heads[arc]
        back = np.flatnonzero((adjacency.tails == v) & (adjacency.heads == u))
        if len(back) and adjacency.costs[back].min() < 0:
            nodes = np.array([u, v])
            edges = adjacency.edges[[arc, back[adjacency.costs[back].argmin()]]]
            if u > v:
                nodes, edges = nodes[::-1], edges[::-1]
    cost = math.fsum(graph.costs[edges])
    names = [graph.node_text(node) for node in nodes]
    message = f"negative cycle of cost {cost:.10g}: {listing([*names, names[0]], ' -> ')}"
    if two_way and len(nodes) == 2:
        message += f"; the negative edge {names[0]}-{names[1]} can be walked back and forth"
    return NegativeCycleError(message, graph.labels_of(nodes), edges.tolist(), cost)
