"""Find where a table's body begins: below any title, header or line of counts."""

import itertools
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from pathlearn.formats.edges import INTEGER
from pathlearn.formats.numbers import is_missing, is_number
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import SAMPLE_ROWS
from pathlearn.formats.tables.headings import names_the_ends
from pathlearn.formats.tables.table import Row, Table, trimmed
from pathlearn.formats.times import is_time, seconds_in
from pathlearn.support.errors import InputError, listing, note


class Header(NamedTuple):
    """`titles` are empty if there is no header. The body begins at row number `first`."""

    titles: list[str]
    first: int
    counts: Sequence[Row] = ()


def find_header(table: Table, options: FileOptions) -> Header:
    sample = table.opening[:SAMPLE_ROWS]
    rows = [cells for _, cells in sample]
    header_at = _header_row(rows, options)
    first = preamble(rows) if header_at is None else header_at + 1
    if first == len(rows):
        raise InputError("there are no edges; each needs a row with a source and a target")
    if header_at is not None:
        return Header(trimmed(rows[header_at]), first)
    counts = [row for row in sample[:first] if _is_counts(row[1])]
    if len(counts) < first:
        note(f"took what is above line {sample[first][0]} as a title")
    return Header([""] * statistics.mode(len(trimmed(row)) for row in rows[first:]), first, counts)


def preamble(rows: Sequence[list[str]]) -> int:
    """Count the rows above the body that are titles, or a few counts such as "nodes edges"."""
    usual = statistics.mode(len(trimmed(row)) for row in reversed(rows)) if rows else 0
    for at, cells in enumerate(rows):
        words = [cell for cell in cells if cell]
        is_title = len(words) == 1 and not is_number(words[0])
        is_narrow = len(words) == len(trimmed(cells)) < min(usual, 3) and at < 3
        if not (is_title or (is_narrow and _is_counts(cells))):
            return at
    return len(rows)


def _is_counts(cells: list[str]) -> bool:
    return all(INTEGER.fullmatch(cell) and cell != "0" for cell in trimmed(cells))


def _header_row(rows: Sequence[list[str]], options: FileOptions) -> int | None:
    if options.header is False or not rows:
        return None
    for at, cells in enumerate(rows[:30]):
        if names_the_ends(cells, options):
            return at
        if sum(map(bool, cells)) > 2 and is_number(trimmed(cells)[-1]):
            break  # This is an edge, and a header cannot come below one.
    usual = statistics.median_high(sum(map(bool, cells)) for cells in rows)
    at = next(at for at, cells in enumerate(rows) if sum(map(bool, cells)) >= min(usual, 3))
    first, body = rows[at], rows[at + 1 :]
    if options.header:
        return at
    # A first row that names a node of a later row is an edge, perhaps with a bad cost.
    later = {cell for cells in body for cell in cells if cell}
    if not body or any(map(_is_value, first)) or later.intersection(first):
        return None
    heads_values = any(
        not is_missing(cell) and any(map(_is_value, column))
        for cell, *column in itertools.zip_longest(first, *body, fillvalue="")
    )
    words = listing(filter(None, first))
    if heads_values:
        note(f"took {words} as the header (change with --no-header)")
        return at
    note(f"took {words} as an edge (change with --header)")
    return None


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_time(cell) or seconds_in(cell) is not None
