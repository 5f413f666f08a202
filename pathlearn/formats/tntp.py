"""TNTP road networks, with their node files."""

import re
from pathlib import Path

import numpy as np

from pathlearn.formats.numbered import check_count
from pathlearn.formats.numbers import parse_numbers, whole_number
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import Columns, find_column, plain_name
from pathlearn.formats.tables.dialect import Row
from pathlearn.formats.tables.edge_table import EdgeRows, TableLayout, read_rows
from pathlearn.formats.tables.text_table import read_edge_list
from pathlearn.formats.text import decode, numbered_lines, read_bytes, reading, sibling
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, note
from pathlearn.support.limits import check_limit

_STANDARD = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_TIMES = ("freeflowtime", "ftime", "fftt", "fft")


def read_tntp(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    metadata: dict[str, tuple[str, str]] = {}
    comments: list[list[str]] = []
    rows: list[Row] = []
    for number, line in numbered_lines(decode(data, options.encoding, has_labels=False)):
        if tag := re.match(r"\s*<([^>]*)>(.*)", line):
            metadata[plain_name(tag[1])] = tag[2].strip(), f"line {number}"
        elif line.lstrip()[0] not in "~#":
            rows.append((number, _fields(line)))
        elif not rows:
            comments.append(_fields(line.lstrip()[1:]))
    if not metadata:  # A flow file is a plain table.
        return read_edge_list(path, data, options)
    if "numberoflinks" not in metadata:
        raise InputError("there is no <NUMBER OF LINKS>; is this the network (_net) file?")
    counts = {
        name: whole_number(*metadata[name])
        for name in ("numberofnodes", "numberoflinks", "firstthrunode")
        if name in metadata
    }
    check_limit("nodes", counts.get("numberofnodes", 0))
    check_limit("edges", counts["numberoflinks"])
    rows = [row for row in rows if row[1]]
    check_count(counts["numberoflinks"], len(rows), "links")
    if not rows:
        raise InputError("there are no links")

    layout = _layout(comments, rows[0], options)
    for number, cells in rows:
        for column, cell in enumerate(cells[:2]):
            whole_number(cell or "0", layout.place(number, column))
    graph = _with_numbers(read_rows(layout, rows, options).graph, counts.get("numberofnodes", 0))
    zones = np.array(graph.labels) < counts.get("firstthrunode", 0)
    graph.zones = zones if zones.any() else None
    if node_file := sibling(path, "net.tntp", "node.tntp") or sibling(
        path, "net.tntp", "nodes.tntp"
    ):
        with reading(node_file):
            _place_nodes(graph, node_file, options)
    return EdgeRows(graph)


def _fields(line: str) -> list[str]:
    """Split at tabs where there are any, so that an empty field keeps its place."""
    line = line.strip().removesuffix(";").strip()
    cells = [cell.strip() for cell in line.split("\t")]
    has_spaced_numbers = any(re.search(r"\d +\d", cell) for cell in cells)
    return cells if len(cells) > 1 and not has_spaced_numbers else line.split()


def _layout(comments: list[list[str]], first: Row, options: FileOptions) -> TableLayout:
    headers = [cells for cells in comments if any(plain_name(cell) in _TIMES for cell in cells)]
    header = headers[-1] if headers else _STANDARD.split()
    if not headers and len(first[1]) != len(header):
        raise InputError(
            f"line {first[0]}: expected the 10 standard columns, or a header line starting with ~"
        )
    weight = find_column(options.weight, header)
    if weight is None:
        weight = next(i for i, title in enumerate(header) if plain_name(title) in _TIMES)
        note(f"took {header[weight]!r} as the cost (change with --weight)")
    return TableLayout(header, len(header), Columns(0, 1, weight), first[0])


def _with_numbers(graph: Graph, num_nodes: int) -> Graph:
    """Label nodes by integers, and keep those with no link where the ids run from 1."""
    used = np.array(graph.labels, np.int64)
    if len(used) and used.min() >= 1 and used.max() <= num_nodes:
        return Graph(
            range(1, num_nodes + 1), used[graph.sources] - 1, used[graph.targets] - 1, graph.costs
        )
    ids, nodes = np.unique(used, return_inverse=True)
    return Graph(tuple(ids.tolist()), nodes[graph.sources], nodes[graph.targets], graph.costs)


def _place_nodes(graph: Graph, path: Path, options: FileOptions) -> None:
    lines = numbered_lines(decode(read_bytes(path), options.encoding, has_labels=False))
    rows = [(number, _fields(line)) for number, line in lines if line.lstrip()[0].isdigit()]
    for number, cells in rows:
        if len(cells) < 3:
            raise InputError(f"line {number}, column {len(cells) + 1}: expected 'NODE X Y'")
    coordinates = parse_numbers(
        [cell for _, cells in rows for cell in cells[1:3]],
        lambda i: f"line {rows[i // 2][0]}, column {i % 2 + 2}",
        options.decimal,
    ).reshape(-1, 2)
    row_of = {whole_number(cells[0], f"line {number}"): i for i, (number, cells) in enumerate(rows)}
    found = [row_of.get(int(str(label)), -1) for label in graph.labels]
    if -1 in found:
        note(f"{path.name} lacks node {graph.labels[found.index(-1)]}, so its positions are unused")
    else:
        graph.positions = coordinates[found]
