"""Read a graph from a file of any kind, from an array, or from networkx."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.formats.arrays import array_edges
from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.kinds import read_file
from pathlearn.formats.networks import network_edges
from pathlearn.formats.options import FileOptions
from pathlearn.formats.plausibility import note_odd_costs, note_repeats
from pathlearn.formats.tables.nodes import (
    node_file_beside,
    node_table,
    offer_positions,
    place_nodes,
)
from pathlearn.formats.text import extension, read_bytes, reading
from pathlearn.formats.world_files import read_world_file
from pathlearn.graph import Graph, StochasticGraph
from pathlearn.support.errors import InputError, note
from pathlearn.support.options import check_options, options_of
from pathlearn.support.types import FilePath, Options

if TYPE_CHECKING:
    import networkx

Source: TypeAlias = "FilePath | ArrayLike | networkx.Graph"


def read_graph(path: Source, weight: str | int | None = None, **options: Any) -> Graph:
    """Read the graph of a file: a table, a matrix, a maze, a map, roads or a graph format.

    In place of a file, `path` may be a networkx graph, or an array in which nonzero is a wall.
    `weight` names the column or attribute that holds the cost. docs/files.md has the other
    `options`. Whatever had to be guessed is reported as an `InputWarning`.

    >>> read_graph([[0, 0], [1, 0]]).labels
    ((0, 0), (1, 0), (1, 1))
    """
    given = options if weight is None else options | {"weight": weight}
    return expected_graph(read_lengths(path, None, **given))


def expected_graph(graph: Graph | StochasticGraph) -> Graph:
    return graph.expected if isinstance(graph, StochasticGraph) else graph


def read_lengths(source: Source, lengths: str | None, **options: Any) -> Graph | StochasticGraph:
    """Read a graph, with random lengths if `lengths` or a probability column asks for them."""
    check_options(FileOptions, options, "file option")
    settings = FileOptions(**options)
    if settings.directed and settings.undirected:
        raise InputError("give --directed or --undirected, not both")
    if not isinstance(source, str | os.PathLike):
        return _finished(_from_memory(source, settings), lengths, settings)
    path = Path(source)
    if extension(path) == ".toml":
        return _read_named_graph(path, lengths, options)
    with reading(path):
        edges = read_file(path, read_bytes(path), settings)
        graph = edges.graph
        if graph.positions is None and not settings.nodes and (nodes := node_file_beside(path)):
            offer_positions(graph, nodes.name, partial(node_table, nodes, settings), settings)
        return _finished(edges, lengths, settings)


def _from_memory(source: Any, options: FileOptions) -> EdgeRows:
    if not hasattr(source, "is_directed"):
        return array_edges(source, options)
    options.refuse_all_but("weight skip_incomplete decimal nodes", "a networkx graph")
    return network_edges(source, options)


def _read_named_graph(path: Path, lengths: str | None, options: Options) -> Graph | StochasticGraph:
    if (named := read_world_file(path)) is None:
        raise InputError(f"{path}: this is an arena; open it with run or make_env")
    file, world = named
    if isinstance(file, str):
        raise InputError(f"{path}: {file} is no file; open a built-in world with run or make_env")
    own = {name: world[name] for name in options_of(FileOptions) if name in world}
    read = read_lengths(file, lengths or world.get("lengths"), **own | options)
    graph = expected_graph(read)
    graph.ends = world.get("start", graph.ends[0]), world.get("goal", graph.ends[1])
    if world.get("schedule"):
        note(f"left out the schedule of {path.name}, which only run and make_env follow")
    return read


def _finished(
    edges: EdgeRows, lengths: str | None, options: FileOptions
) -> Graph | StochasticGraph:
    """Do what is the same for every kind of input."""
    graph, probabilities, two_way = edges
    if options.nodes:
        table = node_table(Path(options.nodes), options)
        with reading(Path(options.nodes)):
            place_nodes(graph, table, options)
    if graph.terrain is None:
        note_odd_costs(graph)
        if lengths is None and probabilities is None:
            note_repeats(graph)
    if options.undirected and not graph.undirected:
        two_way = np.ones(graph.num_edges, bool)
    if two_way is not None and two_way.any() and not options.directed:
        if probabilities is not None:
            is_copied = two_way & (graph.sources != graph.targets)
            probabilities = np.concatenate([probabilities, probabilities[is_copied]])
        graph = graph.both_ways(two_way)
    if probabilities is None:
        return graph if lengths is None else StochasticGraph.from_graph(graph, lengths)
    if lengths not in (None, "empirical"):
        raise InputError(f"the probability column gives the lengths; drop --lengths {lengths}")
    return StochasticGraph.from_rows(graph, probabilities)
