"""CSV, TSV and whitespace edge lists, with Graphalytics' `.e` files among them."""

import itertools
from pathlib import Path

import numpy as np

from pathlearn.formats.numbers import evident_mark
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.dialect import (
    SAMPLE_ROWS,
    find_delimiter,
    says_undirected,
    split_rows,
)
from pathlearn.formats.tables.edge_table import EdgeRows, find_layout, read_rows
from pathlearn.formats.text import decode, read_bytes, reading, sibling
from pathlearn.graph import Graph

_BULK_BYTES = 1 << 20


def read_edge_list(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    text = _opening_for_bulk(data, options)
    in_bulk = text is not None
    text = text or decode(data, options.encoding)
    delimiter = find_delimiter(text, options)
    layout, rows = find_layout(split_rows(text, delimiter, options), options, delimiter)
    edges = None
    if in_bulk:
        from pathlearn.formats.tables.bulk import read_in_bulk

        weight = layout.columns.weight
        sample = [cells for _, cells in itertools.islice(rows, SAMPLE_ROWS)]
        mark = options.decimal or evident_mark(
            cells[weight] for cells in sample if weight is not None and weight < len(cells)
        )
        if mark or delimiter != ";":
            edges = read_in_bulk(data, layout, mark or ".")
        if edges is None:
            whole = split_rows(decode(data, options.encoding), delimiter, options)
            rows = itertools.dropwhile(lambda row: row[0] < layout.first_line, whole)
    edges = edges or read_rows(layout, rows, options)
    if says_undirected(text):
        edges = edges._replace(two_way=np.ones(edges.graph.num_edges, bool))
    if vertex_file := sibling(path, ".e", ".v"):
        edges = edges._replace(graph=_with_vertices(edges.graph, vertex_file, options))
    return edges


def _opening_for_bulk(data: bytes, options: FileOptions) -> str | None:
    """Return the first lines of a large UTF-8 file, which are enough to find its layout."""
    if len(data) < _BULK_BYTES or options.encoding or b"\0" in data[:2000]:
        return None
    opening = data[: data.rfind(b"\n", 0, _BULK_BYTES) + 1]
    try:
        opening.decode()
    except UnicodeDecodeError:
        return None
    is_enough = opening.count(b"\n") > 10 * SAMPLE_ROWS and opening.count(b'"') % 2 == 0
    return decode(opening) if is_enough else None


def _with_vertices(graph: Graph, path: Path, options: FileOptions) -> Graph:
    with reading(path):
        listed = decode(read_bytes(path), options.encoding).split()
    labels = tuple(dict.fromkeys([*graph.labels, *listed]))
    return Graph(labels, graph.sources, graph.targets, graph.costs)
