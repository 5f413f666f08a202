"""Tell which kind of table this is, and read it as that: edges, a matrix or a grid."""

from collections.abc import Callable

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.grids import grid_rows, wall_values
from pathlearn.formats.numbers import number_in, parse_numbers
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables import matrix
from pathlearn.formats.tables.edge_table import (
    TableLayout,
    find_layout,
    read_rows,
    without_counts,
)
from pathlearn.formats.tables.header import find_header, preamble
from pathlearn.formats.tables.table import Table, trimmed
from pathlearn.formats.tables.unsupported import refuse_other_tables
from pathlearn.support.errors import InputError, note
from pathlearn.support.limits import check_limit

# Reads the rows from a line on more quickly, if it can.
Shortcut = Callable[[TableLayout, int], EdgeRows | None]

_MOST_COLUMNS = 500
_FOR_ALL = "header comments delimiter decimal encoding sheet"
_FOR_EDGES = "weight source_column target_column directed skip_incomplete nodes"


def read_table(table: Table, options: FileOptions, shortcut: Shortcut | None = None) -> EdgeRows:
    kind = options.kind or _kind_of(table, options)
    if kind == "matrix":
        options.refuse_all_but(f"{_FOR_ALL} directed nodes", "a matrix")
        return matrix.read_matrix(table, matrix.find_frame(table, options), options)
    if kind == "grid":
        options.refuse_all_but(f"{_FOR_ALL} moves walls", "a grid")
        return _read_grid(table, options)
    options.refuse_all_but(f"{_FOR_ALL} {_FOR_EDGES}", "a table of edges")
    header = find_header(table, options)
    if options.source_column is None and options.target_column is None:
        refuse_other_tables(header.titles)
    layout = find_layout(table, header, options)
    edges = shortcut(layout, table.opening[header.first][0]) if shortcut else None
    edges = edges or read_rows(layout, table.rows(header.first), options)
    return without_counts(edges, table, header, options)


def _kind_of(table: Table, options: FileOptions) -> str:
    rows = [cells for _, cells in table.opening]
    names_columns = (options.weight, options.source_column, options.target_column) != (None,) * 3
    if names_columns or preamble(rows) == len(rows):
        return "edges"
    if options.moves is not None or options.walls is not None:
        return "grid"
    frame = matrix.find_frame(table, options)
    is_labelled = frame.has_row_labels or bool(frame.column_labels)
    body = [trimmed(cells)[frame.left :] for cells in rows[frame.top :]]
    height, width = len(body), max(map(len, body), default=0)
    cells = [cell for row in body for cell in row[:_MOST_COLUMNS]]
    values = {cell: number_in(cell) for cell in set(cells)}
    binary_share = sum(values[cell] in (0, 1) for cell in cells) / (len(cells) or 1)
    # pandas numbers the rows and columns of a grid, as of anything else.
    is_bare = all(map(str.isdigit, frame.column_labels)) if frame.column_labels else not is_labelled
    is_binary = is_bare and binary_share == 1 and width > 2 and height > 1 + (width == 3)
    if matrix.has_matching_labels(table, frame) and not is_binary:
        return "matrix"

    entries = matrix.square_entries(table, frame)
    if entries and matrix.has_empty_diagonal(entries):
        evidence = "is square with an empty diagonal"
        if is_labelled or matrix.is_mirrored(entries) or (width > 3 and not is_binary):
            other = "grid" if is_binary else "edges"
            note(f"the table {evidence}, so took it as --kind matrix (change with --kind {other})")
            return "matrix"
        raise _question(evidence)
    if is_binary:
        other = "--kind matrix" if entries else "--kind edges"
        note(
            f"took the table as --kind grid, with 1 for a wall (change with --walls 0, or {other})"
        )
        return "grid"
    if is_bare and entries and (width > 5 or matrix.is_mirrored(entries)):
        raise _question("is square, and holds only numbers")
    is_few = len(values) <= 4 or (width > 5 and all(len(cell) == 1 for cell in values))
    if is_bare and width > 4 and height > 3 and is_few:
        raise _question(f"holds only the values {', '.join(sorted(values))}")
    if is_bare and width > 3 and height > 2 and binary_share > 0.8:
        raise _question("holds little but 0 and 1")
    return "edges"


def _question(evidence: str) -> InputError:
    return InputError(
        f"the table {evidence}; say what it is, with --kind matrix, --kind grid or --kind edges"
    )


def _read_grid(table: Table, options: FileOptions) -> EdgeRows:
    if not table.opening:
        raise InputError("there are no rows")
    frame = matrix.find_frame(table, options)
    walls: list[list[bool]] = []
    width = 0
    for line, cells in table.rows(frame.top):
        row = trimmed(cells)[frame.left :]
        width = width or len(row)
        if len(row) != width:
            raise InputError(f"line {line}: the row has {len(row)} cells, not {width}")
        check_limit("map_cells", (len(walls) + 1) * width)
        walls.append(_walls(row, line, frame.left, options))
    return grid_rows(np.array(walls), options)


def _walls(row: list[str], line: int, left: int, options: FileOptions) -> list[bool]:
    spellings = list(dict.fromkeys(row))
    numbers = parse_numbers(
        spellings,
        lambda at: f"line {line}, column {left + row.index(spellings[at]) + 1}",
        options.decimal,
    )
    walls = numbers != 0 if options.walls is None else np.isin(numbers, wall_values(options))
    is_wall = dict(zip(spellings, walls.tolist(), strict=True))
    return [is_wall[cell] for cell in row]
