"""Attributes of nodes and edges, read as the columns of a table are."""

import numbers
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from pathlearn.formats.numbers import is_missing, is_number, parse_numbers
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import Column
from pathlearn.formats.tables.costs import guess_cost, named_cost
from pathlearn.formats.tables.headings import X, Y, plain_name
from pathlearn.support.errors import InputError, note
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array

Record = Mapping[str, object]


def columns_of(records: Sequence[Record]) -> list[Column]:
    """Make a column of each attribute. Its sample is from the records that have it."""
    values: dict[str, list[object]] = {}
    for record in records:
        for title, value in record.items():
            values.setdefault(title, []).append(value)

    def cells_of(title: str) -> Callable[[], Iterator[str]]:
        return lambda: filter(None, map(as_cell, values[title]))

    titles = [title for title in values if isinstance(title, str)]
    return [Column(at, title, cells_of(title)) for at, title in enumerate(titles)]


def as_cell(value: object) -> str:
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return repr(float(value))
    return "" if value is None else str(value).strip()


def edge_costs(
    edges: Sequence[Record], where: Callable[[int], str], options: FileOptions
) -> tuple[Array, Array]:
    """Return the edges to keep, and their costs. `where(i)` says where edge i is."""
    check_limit("edges", len(edges))
    columns, kept = columns_of(edges), np.arange(len(edges))
    if not edges:
        return kept, np.empty(0)
    if options.weight is None:
        cost = guess_cost(columns)
    else:
        cost = named_cost(options.weight, columns, "attribute")
    if cost is None:
        return kept, np.ones(len(edges))

    def place(row: int, column: Column) -> str:
        return f"{where(kept[row])}, attribute {column}"

    cells = {each: [as_cell(edge.get(each.title)) for edge in edges] for each in cost if each}
    lacking = [any(map(is_missing, row)) for row in zip(*cells.values(), strict=True)]
    if any(lacking):
        if not options.skip_incomplete:
            where_first = place(lacking.index(True), cost.column)
            raise InputError(f"{where_first}: the value is missing (see --skip-incomplete)")
        note(f"skipped {sum(lacking)} edges that have no cost")
        kept = np.flatnonzero(np.logical_not(lacking))
        cells = {column: [texts[i] for i in kept] for column, texts in cells.items()}
    return kept, cost.read(cells, place, options)


def node_positions(nodes: Sequence[Record], options: FileOptions) -> Array | None:
    """Return the nodes' x and y, or longitude and latitude, if every node has them."""
    titles = [title for title in nodes[0] if isinstance(title, str)] if nodes else []
    for x in (title for title in titles if X.fullmatch(plain_name(title))):
        is_globe = plain_name(x).startswith("l")
        for y in (title for title in titles if Y.fullmatch(plain_name(title))):
            cells = [as_cell(node.get(axis)) for node in nodes for axis in (x, y)]
            if is_globe == plain_name(y).startswith("l") and all(map(is_number, cells)):
                values = parse_numbers(cells, lambda i: f"node {i // 2 + 1}", options.decimal)
                return values.reshape(-1, 2)
    return None


def node_names(nodes: Sequence[Record], labels: Sequence[str]) -> list[str] | None:
    """Return what the nodes are called, if that is more than their `labels`."""
    for title in ("name", "label", "Name", "Label"):
        names = [as_cell(node.get(title)) or own for node, own in zip(nodes, labels, strict=True)]
        if names != list(labels):
            return names
    return None
