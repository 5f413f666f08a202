"""A walk on a graph whose edges have random lengths."""

import os
from collections.abc import Sequence
from typing import Any

from pathlearn.envs.sources import WorldSource, as_graph, read_world_graph, title_of
from pathlearn.envs.walk import WalkEnv, note_unused_ends
from pathlearn.graph import Graph, StochasticGraph
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.options import checks_options
from pathlearn.support.types import Label
from pathlearn.worlds.network import network_world
from pathlearn.worlds.schedule import Entry
from pathlearn.worlds.stochastic import NAMES, built_in_graph, refuse_shaping


class StochasticGraphEnv(WalkEnv):
    """Each step draws one edge's length afresh.

    `graph` is a built-in name, a `StochasticGraph` or its (source, target, distribution) triples,
    or a graph or file that `lengths` makes random: "empirical", "exponential", "normal:SD" or
    "lognormal:CV". `layout_seed` draws the graphs "random", "kronecker" and "bridge". The first two
    have `size` nodes, `out_degree` edges a node and `hops` edges on the best path; the bridge is
    `size` steps wide and high. `start`, `goal`, `schedule` and `title` are as for `GraphEnv`, and
    a scale multiplies the draws. `WalkEnv` has the other options.
    """

    @checks_options
    def __init__(
        self,
        graph: WorldSource = "graph2",
        start: Label | None = None,
        goal: Label | None = None,
        *,
        lengths: str | None = None,
        size: int | None = None,
        out_degree: float | None = None,
        hops: int | None = None,
        layout_seed: int = 0,
        schedule: Sequence[Entry] | None = None,
        title: str | None = None,
        **walk: Any,
    ) -> None:
        note_unused_ends(start, goal, walk)
        own: Graph | StochasticGraph
        if is_built_in := isinstance(graph, str) and graph in NAMES:
            own = built_in_graph(graph, size, out_degree, hops, layout_seed)
        else:
            refuse_shaping(size, out_degree, hops)
            own, lengths = _own_graph(graph, lengths)
        if isinstance(own, Graph) and lengths is None:
            raise InputError(
                'this graph\'s lengths are fixed; make them random, as with lengths="exponential"'
            )
        world = network_world(
            own,
            start,
            goal,
            title=title or title_of(graph),
            lengths=lengths,
            schedule=schedule,
            is_built_in=is_built_in,
            every_cell=walk.get("chart", False),
        )
        self.can_change = len(world.phases) > 1
        super().__init__(world, **walk)


def _own_graph(graph: Any, lengths: str | None) -> tuple[Graph | StochasticGraph, str | None]:
    if isinstance(graph, str | os.PathLike):
        if not os.path.lexists(graph):
            raise unknown("graph or file", str(graph), NAMES)
        return read_world_graph(graph, lengths)
    if isinstance(graph, list | tuple):
        graph = StochasticGraph.from_edges(graph)
    return graph if isinstance(graph, StochasticGraph) else as_graph(graph), lengths
