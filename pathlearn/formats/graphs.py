"""Read a graph from a file of any format."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from pathlearn.formats.dimacs import read_dimacs
from pathlearn.formats.graphml import read_graphml
from pathlearn.formats.matrix_market import read_matrix_market
from pathlearn.formats.movingai import read_map
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.edge_table import EdgeRows
from pathlearn.formats.tables.text_table import read_edge_list
from pathlearn.formats.tables.xlsx import read_xlsx
from pathlearn.formats.text import extension, read_bytes, reading
from pathlearn.formats.tntp import read_tntp
from pathlearn.graph import Graph, StochasticGraph
from pathlearn.graph.terrain import array_graph
from pathlearn.support.errors import InputError
from pathlearn.support.options import check_options

Reader = Callable[[Path, bytes, FileOptions], EdgeRows]

# A reader, its extension, and how a file of its format begins under any other name.
_FORMATS: tuple[tuple[Reader, str, bytes], ...] = (
    (read_xlsx, ".xlsx", rb"PK\x03\x04"),
    (read_graphml, ".graphml", rb"<\?xml|<graphml"),
    (read_tntp, ".tntp", rb"<NUMBER OF"),
    (read_matrix_market, ".mtx", rb"%%MatrixMarket"),
    (read_map, ".map", rb"type octile"),
    (read_dimacs, ".gr", rb"(c\b[^\r\n]*[\r\n]+)*p sp "),
)
_NOT_GRAPHS = {
    ".scen": "a scenario goes with its map: pathlearn solve MAP --scenario FILE",
    ".xls": "save the workbook as .xlsx or .csv",
    **dict.fromkeys(
        (".toml", ".geojson", ".json"), "this is an arena; open it with run or make_env"
    ),
}


def read_graph(path: Any, weight: str | int | None = None, **options: Any) -> Graph:
    """Read an edge table, or a DIMACS, TNTP, GraphML, Matrix Market or Moving AI file.

    `weight` names the column or attribute that holds the cost. docs/files.md has the other
    options. A choice that the file left open is reported as an `InputWarning`.
    """
    graph = read_lengths(path, None, weight=weight, **options)
    return graph.expected if isinstance(graph, StochasticGraph) else graph


def read_lengths(path: Any, lengths: str | None, **options: Any) -> Graph | StochasticGraph:
    """Read a graph, with random lengths if `lengths` or a probability column asks for them."""
    check_options(FileOptions, options, "file option")
    settings = FileOptions(**options)
    if not isinstance(path, str | os.PathLike):
        if hasattr(path, "is_directed"):
            graph = Graph.from_networkx(path, str(settings.weight or "weight"))
        else:
            graph = array_graph(path, 4 if settings.moves is None else settings.moves)
        return graph if lengths is None else StochasticGraph.from_graph(graph, lengths)
    path = Path(path)
    with reading(path):
        if extension(path) in _NOT_GRAPHS:
            raise InputError(_NOT_GRAPHS[extension(path)])
        data = read_bytes(path)
        reader = _reader(path, data)
        _refuse_unused(reader, settings)
        graph, probabilities, two_way = reader(path, data, settings)
        if settings.undirected and not graph.undirected:
            two_way = np.ones(graph.num_edges, bool)
        if two_way is not None and two_way.any():
            if probabilities is not None:
                is_copied = two_way & (graph.sources != graph.targets)
                probabilities = np.concatenate([probabilities, probabilities[is_copied]])
            graph = graph.both_ways(two_way)
        if probabilities is None:
            return graph if lengths is None else StochasticGraph.from_graph(graph, lengths)
        if lengths not in (None, "empirical"):
            raise InputError(f"the probability column gives the lengths; drop --lengths {lengths}")
        return StochasticGraph.from_rows(graph, probabilities)


def _reader(path: Path, data: bytes) -> Reader:
    opening = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    by_name = (reader for reader, ending, _ in _FORMATS if ending == extension(path))
    by_content = (reader for reader, _, start in _FORMATS if re.match(start, opening, re.I))
    return next(by_name, None) or next(by_content, read_edge_list)


def _refuse_unused(reader: Reader, options: FileOptions) -> None:
    """Ignoring a named column would give costs other than those asked for."""
    is_table = reader in (read_edge_list, read_xlsx)
    if options.weight is not None and not is_table and reader not in (read_tntp, read_graphml):
        raise InputError("this format has one cost for each edge; drop --weight")
    if not is_table and (options.source_column or options.target_column):
        raise InputError("only edge tables take --source-column and --target-column")
    if options.moves is not None and reader is not read_map:
        raise InputError("only a grid takes moves")
