"""Distance and adjacency matrices: the entry in row i and column j is the cost from i to j."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.numbers import is_missing, is_number, number_in
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import Column
from pathlearn.formats.tables.costs import Cost
from pathlearn.formats.tables.header import preamble
from pathlearn.formats.tables.headings import names_the_ends
from pathlearn.formats.tables.table import Table, trimmed
from pathlearn.formats.times import seconds_in
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, listing, note
from pathlearn.support.limits import check_limit
from pathlearn.support.memory import check_memory
from pathlearn.support.types import Array, Label

_BYTES_AN_ENTRY = 100
_TOTALS = ("total", "sum", "all", "grand total")
_STAND_IN = re.compile(r"(-1|9{3,}|10{4,})(\.0+)?")
_NO_EDGE = {"x", "∞", "inf", "infinity", "--", "."}


class MatrixFrame(NamedTuple):
    """The entries begin at row number `top` and column number `left`."""

    top: int
    left: int
    column_labels: list[str]
    has_row_labels: bool


def find_frame(table: Table, options: FileOptions) -> MatrixFrame:
    """Find the labels above and beside the entries, as they would be if this were a matrix."""
    rows = [cells for _, cells in table.opening]
    top = preamble(rows)
    if top == len(rows):
        raise InputError("there are no rows of numbers")
    margin = min(next(at for at, cell in enumerate(cells) if cell) for cells in rows[top:])
    margin += _has_spare_index([cells[margin:] for cells in rows[top:]])
    first, *body = (cells[margin:] for cells in rows[top:])
    side = [cells[0] for cells in body if cells]
    names = trimmed(first)
    # R, and any table that is parted by blanks, leaves out the corner.
    lacks_corner = bool(body) and all(len(cells) == len(first) + 1 for cells in body)
    if options.header is False:
        has_header = False
    elif options.header or lacks_corner or not all(map(is_entry, names[1:])):
        has_header = True
    elif not is_number(names[0]) and _begin_alike(names[1:], side):
        # A symmetric matrix's first row and first column are alike too.
        column = Column(0, "", lambda: [cell.removesuffix(".0") for cell in side])
        is_named = not is_entry(names[0]) or not (names[0] or column.holds_fractions)
        has_header = is_named or column.counts_rows
    elif is_entry(names[0]) and (names[0] or not all(names[1:])):
        # pandas heads unnamed columns 0, 1, 2, ...
        is_counting = Column(0, "", lambda: names).counts_rows
        has_header = is_counting and _count_rows(table, top, len(names) + 2) == len(names) + 1
    else:
        has_header = not names[0] and not all(map(is_entry, side))
    has_side = not all(map(is_entry, side))
    if has_header:
        has_side |= lacks_corner or not names[0] or _begin_alike(names[1:3], side)
    labels = names[has_side and not lacks_corner :] if has_header else []
    return MatrixFrame(top + has_header, margin + has_side, labels, has_side)


def _has_spare_index(rows: Sequence[list[str]]) -> bool:
    """pandas numbers the rows even when the next column names them."""
    first, *body = rows
    numbers, side = ([cells[at] for cells in body if len(cells) > 1] for at in (0, 1))
    is_numbered = not first[0] and Column(0, "", lambda: numbers).counts_rows
    return is_numbered and side[:3] == first[2:5] and not all(map(is_entry, side))


def _begin_alike(top: list[str], side: list[str]) -> bool:
    return min(len(top), len(side)) > 1 and all(top) and all(map(_are_alike, top, side))


def _are_alike(label: str, other: str) -> bool:
    """A label may be 1 in one place and 1.0 in the other."""
    return label.casefold().removesuffix(".0") == other.casefold().removesuffix(".0")


def is_entry(cell: str) -> bool:
    return _is_no_edge(cell) or is_number(cell) or seconds_in(cell) is not None


def has_matching_labels(table: Table, frame: MatrixFrame) -> bool:
    """Do the same names stand above and beside a table of numbers?"""
    rows = [cells for _, cells in table.opening[frame.top :]]
    if not (frame.column_labels and frame.has_row_labels and len(rows) > 1):
        return False
    side = {cells[frame.left - 1].casefold() for cells in rows if len(cells) >= frame.left}
    shared = side.intersection(map(str.casefold, frame.column_labels))
    is_edge_header = names_the_ends(frame.column_labels, FileOptions())
    entries = [is_entry(cell) for cells in rows[:20] for cell in cells[frame.left :]]
    is_numeric = 2 * sum(entries) > len(entries)
    is_sure = is_numeric or len(shared) == len(side) == len(frame.column_labels) > 2
    return 2 * len(shared) > max(len(side), 2) and is_sure and not is_edge_header


def square_entries(table: Table, frame: MatrixFrame) -> list[list[str]] | None:
    """Return the opening rows' entries, if they are all numbers and the whole table is square."""
    rows = [cells[frame.left :] for _, cells in table.opening[frame.top :]]
    size = len(frame.column_labels) or max(map(len, map(trimmed, rows)), default=0)
    if size < 3 or len(rows) > size or _count_rows(table, frame.top, size + 1) != size:
        return None
    entries = [(cells + [""] * size)[:size] for cells in rows]
    return entries if all(is_entry(cell) for cells in entries[:20] for cell in cells) else None


def has_empty_diagonal(entries: Sequence[list[str]]) -> bool:
    """Does it hold only zeros or blanks, or one mark for "no edge", such as -1 or 9999?"""
    diagonal = [cells[at] for at, cells in enumerate(entries)]
    if len(set(diagonal)) == 1 and _STAND_IN.fullmatch(diagonal[0]):
        return True
    return all(_is_no_edge(cell) or 0 in (number_in(cell), seconds_in(cell)) for cell in diagonal)


def is_mirrored(entries: Sequence[list[str]]) -> bool:
    """Is each entry below the diagonal the same as its twin above, or one of the two blank?"""
    twins = ((row[j], entries[j][i]) for i, row in enumerate(entries) for j in range(i))
    return all(_value(a) == _value(b) or not (a and b) for a, b in twins)


def _value(cell: str) -> float | str:
    return cell if (number := number_in(cell)) is None else number


def read_matrix(table: Table, frame: MatrixFrame, options: FileOptions) -> EdgeRows:
    rows = list(table.rows(frame.top))
    width = len(frame.column_labels) or len(rows)
    check_limit("edges", len(rows) * width)
    check_memory(_BYTES_AN_ENTRY * len(rows) * width, "the matrix")
    if not rows or not width or (width != len(rows) and not frame.has_row_labels):
        raise InputError(f"a matrix is square, but this has {len(rows)} rows and {width} columns")
    is_triangle = all(len(cells) <= frame.left + at + 1 for at, (_, cells) in enumerate(rows))
    places, cells = [], []
    for at, (line, row) in enumerate(rows):
        count = len(row) - frame.left
        if len(trimmed(row)) - frame.left > width or (count < width and not is_triangle):
            raise InputError(f"line {line}: the row has {count} of the matrix's {width} entries")
        for column, cell in enumerate(row[frame.left :]):
            if not _is_no_edge(cell):
                places.append(at * width + column)
                cells.append(cell)

    def place(at: int, _: Column) -> str:
        row, column = divmod(places[at], width)
        return f"line {rows[row][0]}, column {frame.left + column + 1}"

    entries = Column(0, "", lambda: cells)
    values = np.full((len(rows), width), np.nan)
    values.flat[places] = Cost(entries).read({entries: cells}, place, options, table.delimiter)
    side = [row[frame.left - 1] for _, row in rows] if frame.has_row_labels else []
    if not side and not frame.column_labels:
        return matrix_edges(values, range(width), options)
    return matrix_edges(*_by_label(values, side, frame.column_labels), options)


def matrix_edges(values: Array, labels: Sequence[Label], options: FileOptions) -> EdgeRows:
    """Make the edges of a square array, in which NaN is no edge."""
    is_given, off_diagonal = np.isfinite(values), ~np.eye(len(values), dtype=bool)
    upper, lower = np.triu(off_diagonal), np.tril(off_diagonal)
    half = next(
        (
            filled
            for filled, empty in ((upper, lower), (lower, upper))
            if is_given[filled].all() and not is_given[empty].any() and not options.directed
        ),
        None,
    )
    if half is not None and half.any():
        note("took the half-filled matrix as symmetric (change with --directed)")
    is_edge = is_given & off_diagonal
    # Where nothing else marks a missing edge, a zero does, as in scipy; or failing that, -1.
    if is_given[off_diagonal if half is None else half].all():
        costs = values[is_edge]
        mark = -1 if costs.min(initial=0) == -1 and costs.all() else 0
        if (costs == mark).any() and not np.isin(costs, (0, 1)).all():
            note(f"took {mark} as no edge (to keep it as a cost, leave the missing edges blank)")
        is_edge &= values != mark
        if len(values) > 2 and any(np.array_equal(is_edge, each) for each in (upper, lower)):
            note("only one half of the matrix has edges; if they run both ways, add --undirected")
    elif (values[is_edge] == 0).any():
        note("took 0 as an edge that costs nothing, since the missing edges are left blank")
    if len(diagonal := np.unique(values.diagonal())) != 1 or not _STAND_IN.fullmatch(
        f"{diagonal[0]:f}"
    ):
        is_edge |= ~off_diagonal & is_given & (values != 0)
    sources, targets = np.nonzero(is_edge)
    graph = Graph(labels, sources, targets, values[sources, targets])
    return EdgeRows(graph, two_way=np.full(graph.num_edges, half is not None))


def _by_label(values: Array, side: list[str], top: list[str]) -> tuple[Array, list[str]]:
    """Put rows and columns in one order. A node may lack a row or a column."""
    side, top = side or top, top or side
    height, width = (len(each) - (each[-1].lower() in _TOTALS) for each in (side, top))
    if values.shape != (height, width):
        note("left out the matrix's totals")
        values, side, top = values[:height, :width], side[:height], top[:width]
    for labels in (side, top):
        if not all(labels) or len(set(labels)) < len(labels):
            odd = next(label for label in labels if not label or labels.count(label) > 1)
            raise InputError(f"the matrix's label {odd!r} is empty or repeated")
    if len(side) == len(top) and all(map(_are_alike, side, top)):
        return values, side
    if _are_respelt(values, side, top):
        labels, where = (top, "above") if all(map(str.isdigit, side)) else (side, "beside")
        note(f"took the rows and columns as the same nodes, with the labels {where} the matrix")
        return values, labels
    index = {label: at for at, label in enumerate(dict.fromkeys(side + top))}
    if lone := sorted(set(side) ^ set(top)):
        note(f"the matrix has only a row, or only a column, for {listing(lone[:4])}")
    check_limit("edges", len(index) ** 2)
    square = np.full((len(index), len(index)), np.nan)
    square[np.ix_([index[label] for label in side], [index[label] for label in top])] = values
    return square, list(index)


def _are_respelt(values: Array, side: list[str], top: list[str]) -> bool:
    """Do rows and columns hold the same nodes in the same order, under other labels?"""
    if len(side) != len(top) or np.nan_to_num(values.diagonal(), posinf=0).any():
        return False
    above = set(top)
    return all(a == b or a not in above for a, b in zip(side, top, strict=True))


def _is_no_edge(cell: str) -> bool:
    return is_missing(cell) or cell.lower() in _NO_EDGE


def _count_rows(table: Table, first: int, most: int) -> int:
    return sum(1 for _ in itertools.islice(table.rows(first), most))
