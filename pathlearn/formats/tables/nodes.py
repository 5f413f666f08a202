"""A table of nodes beside a table of edges, for the nodes' positions and names."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pathlearn.formats.numbers import evident_mark, is_missing, is_number, parse_numbers
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import Column
from pathlearn.formats.tables.dialect import WHITESPACE, find_delimiter, split_rows
from pathlearn.formats.tables.headings import X, Y, plain_name
from pathlearn.formats.tables.table import Table
from pathlearn.formats.text import decode, extension, read_bytes, reading
from pathlearn.graph import Graph
from pathlearn.graph.labels import spelling
from pathlearn.support.errors import InputError, note
from pathlearn.support.types import Array, Label

_EDGE_WORD = re.compile(r"(?<![a-z])(edge_?list|(edge|link|arc|connection|net|network)s?)(?![a-z])")
_NODE_WORD = r"(node_?list|nodes?|vertices|vertex|stations?)"


def node_file_beside(path: Path) -> Path | None:
    """Find the file whose name says nodes where this one's says edges, links or net."""
    name = path.name.lower().removesuffix(".gz")
    if not (words := list(_EDGE_WORD.finditer(name))) or not path.is_file():
        return None
    before, after = re.escape(name[: words[-1].start()]), re.escape(name[words[-1].end() :])
    wanted = re.compile(rf"{before}{_NODE_WORD}{after}(\.gz)?")
    try:
        return min(
            (e for e in path.parent.iterdir() if wanted.fullmatch(e.name.lower())), default=None
        )
    except OSError:
        return None


def node_table(path: Path, options: FileOptions) -> Table:
    is_tntp = extension(path) == ".tntp"
    with reading(path):
        text = decode(read_bytes(path), options.encoding, has_labels=not is_tntp)
    if is_tntp:  # Its tabs and semicolons come in any number.
        text = re.sub(r"~(?=.*\bx\b)|~.*|<.*|;", " ", text, flags=re.IGNORECASE)
    plain = FileOptions(comments=options.comments is not False)
    delimiter = WHITESPACE if is_tntp else find_delimiter(text, plain)
    return Table(lambda: split_rows(text, delimiter, plain), delimiter)


def has_coordinates(table: Table) -> bool:
    return _columns(table) is not None


def offer_positions(
    graph: Graph, source: str, table: Callable[[], Table], options: FileOptions
) -> None:
    """Use a table that the user did not name. Whatever is wrong with it, the graph stands."""
    try:
        if has_coordinates(nodes := table()):
            place_nodes(graph, nodes, options)
    except InputError as error:
        note(f"took no positions from {source}: {error}")


def place_nodes(graph: Graph, table: Table, options: FileOptions) -> None:
    """Give `graph` its positions, and any names, from the rows that its labels pick."""
    rows = list(table.rows())
    if (found := _columns(Table(lambda: iter(rows)))) is None:
        raise InputError("expected a column of nodes, and columns x and y, or lon and lat")
    first, axes, others = found
    labels = [*map(_key, graph.labels)]
    wanted = set(labels)

    def fit(column: Column) -> tuple[int, bool]:
        shared = wanted.intersection(map(_key, column.cells()))
        return len(shared), bool(re.fullmatch("(node|osm|stop|station)?(id)?", column.name))

    key = max(others, key=fit)
    row_of = {_key(cell): at for at, cell in enumerate(key.cells())}
    if lacking := [label for label in labels if label not in row_of]:
        raise InputError(f"it lacks node {lacking[0]}")
    picked = [row_of[label] for label in labels]

    def picked_cells(column: Column) -> list[str]:
        cells = list(column.cells())
        return [cells[at] for at in picked]

    def coordinates(column: Column) -> Array:
        def place(node: int) -> str:
            return f"line {rows[first + picked[node]][0]}, column {column.number + 1}"

        cells = picked_cells(column)
        # In a coordinate such as 2,001, the mark is not one of thousands.
        mark = options.decimal or evident_mark(cells) or ("," if "," in "".join(cells) else ".")
        return parse_numbers(cells, place, mark)

    graph.positions = np.column_stack([*map(coordinates, axes)])
    for column in others:
        if column is not key and re.fullmatch("(node|stop|station)?(name|label)", column.name):
            names = zip(picked_cells(column), labels, strict=True)
            graph.names = [label if is_missing(name) else name for name, label in names]
            break


def _key(label: Label) -> str:
    """pandas writes a column of whole numbers with ".0" once it has held a blank."""
    return spelling(label).removesuffix(".0")


def _columns(table: Table) -> tuple[int, list[Column], list[Column]] | None:
    """Return the first row of nodes, the columns x and y, and the other columns."""
    for at, (_, cells) in enumerate(table.opening[:30]):
        names = [*map(plain_name, cells)]
        axes = [next((i for i, e in enumerate(names) if p.fullmatch(e)), -1) for p in (X, Y)]
        if -1 not in axes and len(cells) > 2:
            columns = table.columns(cells, at + 1)
            others = [each for each in columns if each.number not in axes]
            return at + 1, [columns[i] for i in axes], others
        if len(cells) == 3 and all(map(is_number, cells[1:])):
            if at > 0 and len(table.opening[at - 1][1]) == 3:
                return None  # Its headings are not those of coordinates.
            node, *place = table.columns([""] * 3, at)
            return at, place, [node]
    return None
