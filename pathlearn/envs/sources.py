"""From what a user gives as a graph to a `Graph`."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

from pathlearn.formats.graphs import Source, read_graph, read_lengths
from pathlearn.graph import Graph, StochasticGraph
from pathlearn.graph.terrain import terrain_graph
from pathlearn.support.errors import InputError

GraphSource: TypeAlias = "Graph | Source"
# Or a built-in name, or (source, target, length) triples.
WorldSource: TypeAlias = "GraphSource | StochasticGraph | Sequence[Sequence[object]]"


def as_graph(graph: "GraphSource | None", moves: int | None = None) -> Graph:
    if graph is None:
        raise InputError("graph must be a Graph, a networkx graph, an array or a file's path")
    if not isinstance(graph, Graph):
        return read_graph(graph, moves=moves)
    if moves is None or (graph.terrain is not None and moves == graph.moves):
        return graph
    if graph.terrain is None:
        raise InputError("only a grid takes moves")
    grid = terrain_graph(graph.terrain, moves)
    grid.costs, grid.ends, grid.frame = grid.costs * graph.cheapest, graph.ends, graph.frame
    return grid


def title_of(graph: object) -> str:
    return Path(graph).name if isinstance(graph, str | os.PathLike) else "graph"


def read_world_graph(
    source: Source, lengths: str | None, **options: Any
) -> tuple[Graph | StochasticGraph, str | None]:
    """Read a graph, and return it with the `lengths` that are still to be applied to it."""
    graph = read_lengths(source, lengths, **options)
    if isinstance(graph, StochasticGraph) and graph.expected.terrain is not None:
        return graph.expected, lengths  # Its walls may become cells, which need lengths too.
    return graph, None
