"""The world of any graph or grid, with fixed or random lengths."""

import contextlib
from collections.abc import Sequence

from pathlearn.graph import Graph, StochasticGraph
from pathlearn.graph.reach import note_if_stranded
from pathlearn.support.errors import InputError
from pathlearn.support.memory import check_world_size
from pathlearn.support.types import Label
from pathlearn.worlds.closures import Closures
from pathlearn.worlds.grid import free_bounds, is_grid, lift_walls
from pathlearn.worlds.schedule import Entry, unfold
from pathlearn.worlds.state import WorldMap
from pathlearn.worlds.world import World


def network_world(
    graph: Graph | StochasticGraph,
    start: Label | None,
    goal: Label | None,
    *,
    title: str,
    lengths: str | None = None,
    schedule: Sequence[Entry] | None = None,
    every_cell: bool = False,
    is_built_in: bool = False,
) -> World:
    """Build the world of `graph`, with random lengths if `lengths` names a distribution.

    With `every_cell` or a schedule, a grid's walls are nodes. Unless the graph `is_built_in`, it
    may have been misread, so a start that reaches little gets a note.
    """
    noise, means = (graph, graph.expected) if isinstance(graph, StochasticGraph) else (None, graph)
    check_world_size(means.num_nodes, means.num_edges)
    walls = None
    if is_grid(means) and (every_cell or schedule is not None):
        if noise is None or lengths is not None:
            means, walls = lift_walls(means)
        elif every_cell:
            raise InputError("give the grid itself, and make it random with the option lengths")
    if lengths is not None:
        noise = StochasticGraph.from_graph(means, lengths)
        means = noise.expected
    start = means.ends[0] if start is None else start
    if not is_built_in and start is not None:  # Before the error that a stranded start may cause.
        with contextlib.suppress(InputError):
            note_if_stranded(means, means.index(start))
    phases = unfold([] if schedule is None else schedule, Closures(means, walls))
    bounds = None if walls is None or means.frame is None else free_bounds(means, phases)
    world = World(
        WorldMap("graph" if noise is None else "stochastic", title, means, bounds),
        start,
        means.ends[1] if goal is None else goal,
        phases=phases,
        noise=noise,
    )
    if not is_built_in and start is None:
        note_if_stranded(means, world.start)
    return world
