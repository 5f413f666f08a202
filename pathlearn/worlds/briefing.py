"""What an agent is told of a world before it moves. None of it depends on hidden walls."""

from collections.abc import Callable

import numpy as np

from pathlearn.support.types import Array, Observation
from pathlearn.task import Chart, Task, Topology
from pathlearn.worlds.dynamics import NO_EDGE
from pathlearn.worlds.grid import corners_of
from pathlearn.worlds.tables import enterable_edges
from pathlearn.worlds.walkers import Walkers
from pathlearn.worlds.world import World


class Briefing:
    """Makes a walker's `Task`, and reuses its topology and chart until they change."""

    def __init__(self) -> None:
        self._made_for: object = None
        self._topology: Topology | None = None
        self._chart: Chart | None = None

    def task(
        self, walkers: Walkers, locate: Callable[[Observation], int], *, can_change: bool
    ) -> Task:
        world, walker = walkers.worlds[0], walkers.records[0]
        graph, is_sequence = world.map.graph, world.map.is_sequence
        needs_topology = is_sequence or world.noise is not None
        made_for = world.map, None if graph.zones is None else world.goal
        if (needs_topology or walkers.has_chart) and made_for != self._made_for:
            edges = _edges_by_slot(world)
            self._made_for, topology = made_for, _topology(world, edges)
            if needs_topology:  # In a still world, no agent looks out for closures.
                usable = edges if can_change else edges[world.phases[0].open_edges[edges]]
                self._topology = _topology(world, usable)
            if walkers.has_chart:
                # No agent checks a still world's lengths, so they must be the scaled ones.
                costs = graph.costs if can_change else world.costs_in(0)
                self._chart = Chart(topology, costs[edges], corners_of(graph)[edges])
        return Task(
            labels=graph.labels,
            start=int(walker["start"]),
            goal=int(walker["goal"]),
            index=graph.index,
            locate=locate,
            is_sequence=is_sequence,
            has_random_lengths=world.noise is not None,
            can_change=can_change,
            continuing=bool(walker["continuing"]),
            zones=graph.zones,
            topology=self._topology,
            chart=self._chart,
            ends_vary=walkers.ends_vary,
            layouts_vary=walkers.layouts_vary,
            layout=int(walker["layout"]),
            letters=world.map.letters,
        )


def _edges_by_slot(world: World) -> Array:
    """Every edge that may ever be open."""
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
