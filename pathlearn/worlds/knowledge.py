"""What an agent may be told of a world before it moves. None of it depends on hidden walls."""

import numpy as np

from pathlearn.support.types import Array
from pathlearn.task import Chart, Topology
from pathlearn.worlds.dynamics import NO_EDGE
from pathlearn.worlds.grid import corners_of
from pathlearn.worlds.tables import dead_ends, enterable_edges
from pathlearn.worlds.world import World


def topology_of(world: World) -> Topology:
    """Every edge that may ever be open."""
    return _topology(world, _edges_by_slot(world))


def chart_of(world: World) -> Chart:
    graph, edges = world.map.graph, _edges_by_slot(world)
    lengths, corners = graph.costs[edges], corners_of(graph)[edges]
    return Chart(_topology(world, edges), lengths, corners)


def dead_end_penalty(world: World, *, is_blind: bool) -> float:
    """More than any route costs. If it `is_blind`, it takes no account of walls or ends."""
    graph = world.map.graph
    if is_blind:  # A route leaves each node at most once.
        longest, is_finite = np.zeros(graph.num_nodes), np.isfinite(graph.costs)
        np.maximum.at(longest, graph.sources[is_finite], graph.costs[is_finite])
        return float(longest.sum() + world.mask_penalty)
    if not dead_ends(graph, world.goal).any():
        return 0.0
    return max(map(world.give_up_cost, range(len(world.phases))))


def _edges_by_slot(world: World) -> Array:
    offsets, slots = world.tables.offsets, world.tables.slots
    edges = slots["edge"][: offsets[-1]]
    edges = edges[edges != NO_EDGE]
    by_slot: Array = edges[enterable_edges(world.map.graph, world.goal)[edges]]
    return by_slot


def _topology(world: World, edges: Array) -> Topology:
    graph = world.map.graph
    tails = graph.sources[edges].astype(np.uint32)
    offsets = np.searchsorted(tails, np.arange(graph.num_nodes + 1)).astype(np.uint32)
    return Topology(offsets, tails, graph.targets[edges].astype(np.uint32), world.actions[edges])
