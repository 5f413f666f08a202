"""A walk on a graph whose edges have random lengths."""

import math
import os
from typing import Any

import numpy as np

from pathlearn.envs.graph import as_graph, title_of
from pathlearn.envs.walk import WalkEnv
from pathlearn.formats.graphs import read_lengths
from pathlearn.graph import Graph, Normal, StochasticGraph
from pathlearn.graph.generators import kronecker_pairs, random_pairs
from pathlearn.graph.paper_graphs import paper_graph
from pathlearn.planners import shortest_paths
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.options import check_range, checks_options
from pathlearn.support.types import Label
from pathlearn.worlds.state import WorldMap
from pathlearn.worlds.world import World

_PRINTED, _GENERATED = ("example", "graph2", "graph3"), ("random", "kronecker")
_REDRAWS = 200


class StochasticGraphEnv(WalkEnv):
    """Each step draws one edge's length afresh.

    `graph` is a built-in name, a `StochasticGraph` or its (source, target, distribution) triples,
    or a graph or file that `lengths` makes random. `size`, `out_degree`, `hops` (the edges on the
    best path) and `layout_seed` shape the graphs "random" and "kronecker".
    """

    @checks_options
    def __init__(
        self,
        graph: Any = "graph2",
        start: Label | None = None,
        goal: Label | None = None,
        *,
        lengths: str | None = None,
        size: int | None = None,
        out_degree: float | None = None,
        hops: int | None = None,
        layout_seed: int = 0,
        title: str | None = None,
        **walk: Any,
    ) -> None:
        name = graph if isinstance(graph, str) else None
        ends: tuple[Label | None, Label | None] = None, None
        if name in _GENERATED:
            noise, ends = _generate(name, size, out_degree, hops, layout_seed)
        elif (size, out_degree, hops) != (None, None, None):
            raise InputError("size, out_degree and hops shape only the graphs random and kronecker")
        elif name in _PRINTED:
            noise = paper_graph(name)
            ends = noise.expected.labels[0], noise.expected.labels[-1]
        else:
            noise, lengths = _own_graph(graph, lengths), None
        if lengths is not None:
            noise = StochasticGraph.from_graph(noise.expected, lengths)
        world = World(
            WorldMap("stochastic", title or title_of(graph), noise.expected),
            ends[0] if start is None else start,
            ends[1] if goal is None else goal,
            noise=noise,
        )
        super().__init__(world, **walk)


def _own_graph(graph: Any, lengths: str | None) -> StochasticGraph:
    if isinstance(graph, str | os.PathLike):
        if not os.path.lexists(graph):
            raise unknown("graph or file", str(graph), _PRINTED + _GENERATED)
        graph, lengths = read_lengths(graph, lengths), None
    elif isinstance(graph, list | tuple):
        graph = StochasticGraph.from_edges(graph)
    if lengths is not None:
        means = graph.expected if isinstance(graph, StochasticGraph) else as_graph(graph)
        return StochasticGraph.from_graph(means, lengths)
    if not isinstance(graph, StochasticGraph):
        raise InputError(
            'this graph\'s lengths are fixed; make them random, as with lengths="exponential"'
        )
    return graph


def _generate(
    kind: str, size: int | None, out_degree: float | None, hops: int | None, seed: int
) -> tuple[StochasticGraph, tuple[Label, Label]]:
    """Section 5.1 of the paper: normal lengths of variance 3, with means uniform in [6, 200]."""
    size = 50 if size is None else size
    check_range("size", size, 2)
    degree = min(4, size / 2) if out_degree is None else out_degree
    check_range("out_degree", degree, 1, size - 1 if kind == "random" else size / 2)
    check_range("layout_seed", seed, 0)
    if hops is not None:
        check_range("hops", hops, 1, size - 1)
    rng = np.random.default_rng(seed)
    for _ in range(_REDRAWS):
        if kind == "random":
            sources, targets = random_pairs(rng, size, degree / (size - 1))
        else:
            sources, targets = kronecker_pairs(rng, size, round(size * degree))
        lengths = [Normal(mean, math.sqrt(3)) for mean in rng.uniform(6, 200, len(sources))]
        edges = zip(sources.tolist(), targets.tolist(), lengths, strict=True)
        noise = StochasticGraph.from_edges(edges, nodes=range(size))
        if ends := _pick_ends(noise.expected, hops, rng):
            return noise, ends
    raise InputError(f"none of {_REDRAWS} such graphs had a best path of {hops} edges; lower hops")


def _pick_ends(graph: Graph, hops: int | None, rng: np.random.Generator) -> tuple[int, int] | None:
    for start in rng.permutation(graph.num_nodes)[:20].tolist():
        parents = shortest_paths(graph, start).parents
        goals = np.flatnonzero(parents >= 0)
        if hops is not None:
            goals = np.array([start])
            for _ in range(hops):
                goals = np.flatnonzero(np.isin(parents, goals))
        if len(goals):
            return start, int(rng.choice(goals))
    return None
