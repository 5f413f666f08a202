"""A table with one edge in each row."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from pathlearn.formats.edges import INTEGER, EdgeRows, labelled_graph
from pathlearn.formats.numbers import is_missing
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import Column
from pathlearn.formats.tables.costs import Cost, guess_cost, unnamed_cost
from pathlearn.formats.tables.directions import BOTH, CLOSED, FORWARD, is_edge_type, lay_out
from pathlearn.formats.tables.ends import Ends, choose_ends
from pathlearn.formats.tables.header import Header
from pathlearn.formats.tables.table import Row, Table, trimmed
from pathlearn.formats.tables.traffic import TrafficColumns, choose_traffic
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, listing, note


@dataclass(frozen=True)
class TableLayout:
    """The part that each column plays."""

    width: int
    ends: Ends
    traffic: TrafficColumns
    probability: Column | None = None
    delimiter: str | None = None


def find_layout(table: Table, header: Header, options: FileOptions) -> TableLayout:
    columns = table.columns(header.titles, header.first)
    ends = choose_ends(columns, options)
    chance = next((each for each in columns if each.name in ("probability", "prob")), None)

    def guess(rest: Sequence[Column]) -> Cost | None:
        if any(header.titles):
            return guess_cost([each for each in rest if each is not chance])
        after_ends = [each for each in rest if each.sample and each.number > ends[0].number]
        return unnamed_cost(after_ends or [e for e in rest if e.sample and not e.counts_rows])

    traffic = choose_traffic(columns, ends, guess, options)
    if chance in (*ends, *traffic.columns):
        chance = None
    return TableLayout(len(columns), ends, traffic, chance, table.delimiter)


def place_of(line: int, column: Column) -> str:
    return f"line {line}, column {column.number + 1}" + f" ({column.title})" * bool(column.title)


def read_rows(layout: TableLayout, rows: Iterable[Row], options: FileOptions) -> EdgeRows:
    traffic, chance = layout.traffic, layout.probability
    values = [*traffic.required, *filter(None, [chance])]
    needed = [each.number for each in (*layout.ends, *values)]
    kept: dict[Column, list[str]] = {each: [] for each in (*traffic.columns, *values)}
    index: dict[str, int] = {}
    ends, lines, incomplete = array("i"), array("q"), []
    for line, cells in rows:
        if len(cells) != layout.width and (len(cells) < layout.width or any(cells[layout.width :])):
            raise _ragged(layout, line, cells)
        if not all(map(cells.__getitem__, needed)) or options.skip_incomplete:
            empty = [each for each in layout.ends if not cells[each.number]]
            if empty := empty + [each for each in values if is_missing(cells[each.number])]:
                incomplete.append((line, empty[0]))
                continue
        for label in cells[needed[0]], cells[needed[1]]:
            # Two stray quotes turn the rows between them into one label.
            if "\n" in label and label.count(layout.delimiter or "\0") >= layout.width - 1:
                raise InputError(f"line {line}: a quote is left open")
            ends.append(index.setdefault(label, len(index)))
        lines.append(line)
        for column, column_cells in kept.items():
            column_cells.append(cells[column.number])
    skip_rows(incomplete, "the value is missing", "incomplete row", options)

    def place(row: int, column: Column) -> str:
        return place_of(lines[row], column)

    costs, ways, back_costs = traffic.read(kept, place, options, layout.delimiter)
    costs = np.ones(len(lines)) if costs is None else costs
    edges = EdgeRows(
        labelled_graph(list(index), np.array(ends[::2]), np.array(ends[1::2]), costs),
        Cost(chance).read(kept, place, options, layout.delimiter) if chance else None,
    )
    if traffic.cost and traffic.cost.start and (costs < 0).any():
        backwards = [(lines[row], traffic.cost.column) for row in np.flatnonzero(costs < 0)]
        skip_rows(backwards, "the trip ends before it starts", "backward trip", options)
        ways = np.where(costs < 0, CLOSED, FORWARD if ways is None else ways)
    elif ways is not None and back_costs is None and is_edge_type(traffic.direction):
        return edges._replace(two_way=ways == BOTH)
    return edges if ways is None else lay_out(edges, ways, back_costs)


def skip_rows(
    rows: Sequence[tuple[int, Column]], fault: str, name: str, options: FileOptions
) -> None:
    """Refuse rows that cannot be used or, if asked to skip them, say which they are."""
    if not rows:
        return
    plural = "s" * (len(rows) > 1)
    which = f"{len(rows)} {name}{plural} (line{plural} {listing(line for line, _ in rows)})"
    if not options.skip_incomplete:
        raise InputError(f"{place_of(*rows[0])}: {fault}; --skip-incomplete skips the {which}")
    note(f"skipped {which}")


def without_counts(edges: EdgeRows, table: Table, header: Header, options: FileOptions) -> EdgeRows:
    """Check a line such as "4 3", for 4 nodes and 3 edges, and see that it is not an edge."""
    graph = edges.graph
    if header.counts:
        line, cells = header.counts[-1]
        counts = [*map(int, trimmed(cells))]
        if len(counts) > 1 and not any(
            nodes >= graph.num_nodes and rows == graph.num_edges
            for nodes, rows in (counts, counts[::-1])
        ):
            raise InputError(
                f"line {line}, column 3: the value is missing; or, if the line counts the nodes "
                f"and edges, it does not fit the {graph.num_edges:,} edges below it"
            )
        note(f"took line {line} as a count of the nodes or edges")
        return edges
    line, cells = table.opening[header.first]
    if any(header.titles) or options.header is False or not _is_count(trimmed(cells), graph):
        return edges
    note(f"took line {line} as the counts of nodes and edges (change with --no-header)")
    used, ends = np.unique(np.r_[graph.sources[1:], graph.targets[1:]], return_inverse=True)
    sources, targets = np.split(ends, 2)
    return EdgeRows(Graph(graph.labels_of(used), sources, targets, graph.costs[1:]))


def _is_count(cells: list[str], graph: Graph) -> bool:
    """Does the first row say "n m", or "n n m", of the m edges below it between n nodes?"""
    is_shaped = len(cells) == 2 or (len(cells) == 3 and cells[0] == cells[1])
    if not (is_shaped and graph.num_edges > 2 and cells[-1] == str(graph.num_edges - 1)):
        return False
    if not all(INTEGER.fullmatch(str(label)) for label in graph.labels):
        return False
    highest = graph.labels[max(graph.sources[1:].max(), graph.targets[1:].max())]
    return int(cells[0]) - int(str(highest)) in (0, 1)


def _ragged(layout: TableLayout, line: int, cells: list[str]) -> InputError:
    is_bare = layout.delimiter == " " and not layout.ends[0].title
    hint = "; for a node and its neighbours on each line, set --kind adjlist" * is_bare
    if len(cells) < layout.width:
        return InputError(
            f"line {line}, column {len(cells) + 1}: the value is missing; the row has "
            f"{len(cells)} of the table's {layout.width} columns{hint}"
        )
    return InputError(
        f"line {line}, column {layout.width + 1}: the row has more than the table's "
        f"{layout.width} columns; quote any value that holds the delimiter, or set --delimiter"
        + hint
    )
