"""CSV, TSV and tables parted by blanks, with Graphalytics' `.e` files among them."""

import itertools
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.numbers import evident_mark
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.dialect import find_delimiter, says_undirected, split_rows
from pathlearn.formats.tables.edge_table import TableLayout
from pathlearn.formats.tables.reading import read_table
from pathlearn.formats.tables.table import OPENING_ROWS, Row, Table
from pathlearn.formats.text import decode, read_bytes, reading, sibling
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError

# A list of lists, as JSON, Python or numpy writes one.
NESTED_ROWS = r"\s*\[\s*\[\s*[-\d\"']"
_BULK_BYTES = 1 << 20


def read_text_table(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    opening = _opening_for_bulk(data, options)
    text = opening or decode(data, options.encoding)
    if re.match(NESTED_ROWS, text):
        opening, text = None, _one_row_to_a_line(decode(data, options.encoding))
    delimiter = find_delimiter(text, options)

    def split() -> Iterator[Row]:
        rows = split_rows(text, delimiter, options)
        if opening:
            yield from itertools.islice(rows, OPENING_ROWS)
            rows = split_rows(decode(data), delimiter, options)
            rows = itertools.islice(rows, OPENING_ROWS, None)
        yield from rows

    shortcut = partial(_read_in_bulk, data, options) if opening else None
    edges = read_table(Table(split, delimiter), options, shortcut)
    if says_undirected(text):
        edges = edges._replace(two_way=np.ones(edges.graph.num_edges, bool))
    if vertex_file := sibling(path, ".e", ".v"):
        edges = edges._replace(graph=_with_vertices(edges.graph, vertex_file, options))
    return edges


def _one_row_to_a_line(text: str) -> str:
    if text.count("[") != text.count("]") or "..." in text:
        raise InputError("the list of rows is cut short")
    rows = re.findall(r"\[([^\[\]]*)\]", re.sub(r"'([^'\"]*)'(?=\s*[,\]])", r'"\1"', text))
    return "\n".join(" ".join(row.split()) for row in rows)


def _opening_for_bulk(data: bytes, options: FileOptions) -> str | None:
    """Return the first lines of a large UTF-8 file, which are enough to find its layout."""
    if len(data) < _BULK_BYTES or options.encoding or b"\0" in data[:2000]:
        return None
    opening = data[: data.rfind(b"\n", 0, _BULK_BYTES) + 1]
    try:
        text = decode(opening, "utf-8-sig")
    except InputError:
        return None
    filled = re.findall(r"^[ \t\"]*\w", text, re.MULTILINE)
    return text if len(filled) > 2 * OPENING_ROWS and text.count('"') % 2 == 0 else None


def _read_in_bulk(
    data: bytes, options: FileOptions, layout: TableLayout, first_line: int
) -> EdgeRows | None:
    cost = layout.traffic.cost
    is_plain = not cost or (cost.column.holds_numbers and not cost.start)
    if not is_plain or layout.probability or layout.traffic.columns != layout.traffic.required:
        return None
    mark = options.decimal or evident_mark(cost.column.sample if cost else ())
    if not mark and layout.delimiter == ";":
        return None
    from pathlearn.formats.tables.bulk import read_in_bulk

    return read_in_bulk(data, layout, first_line, mark or ".")


def _with_vertices(graph: Graph, path: Path, options: FileOptions) -> Graph:
    with reading(path):
        listed = decode(read_bytes(path), options.encoding).split()
    labels = tuple(dict.fromkeys([*graph.labels, *listed]))
    return Graph(labels, graph.sources, graph.targets, graph.costs)
