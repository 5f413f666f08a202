"""A table of edges, whatever its rows came from: find its header, then read its cells."""

import itertools
import re
import statistics
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathlearn.formats.numbers import is_number, parse_numbers
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import Columns, choose_columns, names_the_ends
from pathlearn.formats.tables.dialect import SAMPLE_ROWS, Row
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, listing, note
from pathlearn.support.types import Array

_NOT_HEADINGS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?"}
_INTEGER = re.compile(r"0|[1-9]\d{0,17}", re.ASCII)


class EdgeRows(NamedTuple):
    """One edge for each row. `two_way` marks the rows that say they are undirected."""

    graph: Graph
    probabilities: Array | None = None
    two_way: Array | None = None


@dataclass(frozen=True)
class TableLayout:
    header: list[str] | None
    width: int
    columns: Columns
    first_line: int
    delimiter: str | None = None

    def place(self, line: int, column: int) -> str:
        title = f" ({self.header[column]})" if self.header else ""
        return f"line {line}, column {column + 1}{title}"


def find_layout(
    rows: Iterator[Row], options: FileOptions, delimiter: str | None
) -> tuple[TableLayout, Iterator[Row]]:
    """Return the layout that the first rows show, and all the rows of edges."""
    sample = list(itertools.islice(rows, SAMPLE_ROWS))
    header_at = _find_header([cells for _, cells in sample], options)
    if header_at is None:
        header, titles = None, 0
        while titles < len(sample) and _is_title(sample[titles][1]):
            titles += 1
        body = sample[titles:]
        if titles and body:
            note(f"took what is above line {body[0][0]} as a title")
    else:
        header, body = _trimmed(sample[header_at][1]), sample[header_at + 1 :]
    if not body:
        raise InputError("there are no edges; each needs a row with a source and a target")
    width = len(header) if header else statistics.mode(len(_trimmed(row)) for _, row in body)
    padded = [(cells + [""] * width)[:width] for _, cells in body]
    layout = TableLayout(
        header, width, choose_columns(header, padded, options), body[0][0], delimiter
    )
    return layout, itertools.chain(body, rows)


def read_rows(layout: TableLayout, rows: Iterable[Row], options: FileOptions) -> EdgeRows:
    source, target, weight, probability, direction = layout.columns
    needed = [column for column in (source, target, weight, probability) if column is not None]
    numeric: dict[int, list[str]] = {column: [] for column in needed[2:]}
    index: dict[str, int] = {}
    ends, lines, two_way, incomplete = array("i"), array("q"), bytearray(), []
    for line, cells in rows:
        if len(cells) != layout.width and (len(cells) < layout.width or any(cells[layout.width :])):
            raise _ragged(layout, line, cells)
        if not all(map(cells.__getitem__, needed)):
            incomplete.append((line, next(column for column in needed if not cells[column])))
            continue
        for label in cells[source], cells[target]:
            # Two stray quotes turn the rows between them into one label.
            if "\n" in label and label.count(layout.delimiter or "\0") >= layout.width - 1:
                raise InputError(f"line {line}: a quote is left open")
            ends.append(index.setdefault(label, len(index)))
        lines.append(line)
        two_way.append(direction is not None and cells[direction].lower() == "undirected")
        for column, kept in numeric.items():
            kept.append(cells[column])
    _report_incomplete(layout, incomplete, options)

    def numbers(column: int) -> Array:
        def place(row: int) -> str:
            return layout.place(lines[row], column)

        return parse_numbers(numeric[column], place, options.decimal, layout.delimiter)

    costs = np.ones(len(lines)) if weight is None else numbers(weight)
    graph = labelled_graph(list(index), np.array(ends[::2]), np.array(ends[1::2]), costs)
    probabilities = None if probability is None else numbers(probability)
    return EdgeRows(graph, probabilities, np.frombuffer(two_way, bool))


def labelled_graph(labels: list[str], sources: Array, targets: Array, costs: Array) -> Graph:
    """Nodes come as they first appear; numbered ones come in the order of their numbers."""
    if not all(map(_INTEGER.fullmatch, labels)):
        # pandas writes a column of whole numbers this way once it has held a blank.
        if twins := {label[:-2] for label in labels if label.endswith(".0")}.intersection(labels):
            note(f"labels stay as typed, so {min(twins)} and {min(twins)}.0 are different nodes")
        return Graph(tuple(labels), sources, targets, costs)
    order = np.argsort(np.array(labels, np.int64))
    rank = np.argsort(order).astype(np.int32)
    return Graph(tuple(labels[i] for i in order), rank[sources], rank[targets], costs)


def _find_header(rows: Sequence[list[str]], options: FileOptions) -> int | None:
    if options.header is False or not rows:
        return None
    for at, cells in enumerate(rows[:30]):
        if names_the_ends(cells, options):
            return at
        if sum(map(bool, cells)) > 2 and is_number(_trimmed(cells)[-1]):
            break  # This is an edge, and a header cannot come below one.
    usual = statistics.median_high(sum(map(bool, cells)) for cells in rows)
    at = next(at for at, cells in enumerate(rows) if sum(map(bool, cells)) >= min(usual, 3))
    first, body = rows[at], rows[at + 1 :]
    if options.header:
        return at
    if not body or any(map(is_number, first)):
        return None
    heads_numbers = any(
        cell.lower() not in _NOT_HEADINGS and any(map(is_number, column))
        for cell, *column in itertools.zip_longest(first, *body, fillvalue="")
    )
    # A first row that names a node of a later row is an edge with a bad cost, not a header.
    later = {cell for cells in body for cell in cells if cell}
    if heads_numbers and not later.intersection(first):
        note(f"took {listing(filter(None, first))} as the header (change with --no-header)")
        return at
    if not heads_numbers and not later.intersection(first):
        note(f"took {listing(filter(None, first))} as an edge (change with --header)")
    return None


def _is_title(cells: list[str]) -> bool:
    words = [cell for cell in cells if cell]
    return len(words) == 1 and not is_number(words[0])


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max(i for i, cell in enumerate(cells) if cell) + 1]


def _ragged(layout: TableLayout, line: int, cells: list[str]) -> InputError:
    if len(cells) < layout.width:
        return InputError(
            f"{layout.place(line, len(cells))}: the value is missing; the row has "
            f"{len(cells)} of the table's {layout.width} columns"
        )
    return InputError(
        f"line {line}, column {layout.width + 1}: the row has more than the table's "
        f"{layout.width} columns; quote any value that holds the delimiter, or set --delimiter"
    )


def _report_incomplete(
    layout: TableLayout, rows: list[tuple[int, int]], options: FileOptions
) -> None:
    if not rows:
        return
    count = f"{len(rows)} incomplete row{'s' * (len(rows) > 1)}"
    where = f"line{'s' * (len(rows) > 1)} {listing(line for line, _ in rows)}"
    if not options.skip_incomplete:
        raise InputError(
            f"{layout.place(*rows[0])}: the value is missing; "
            f"--skip-incomplete skips the {count} ({where})"
        )
    note(f"skipped {count} ({where})")
