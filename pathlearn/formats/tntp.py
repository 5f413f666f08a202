"""TNTP road networks."""

import re
import statistics
from dataclasses import replace
from pathlib import Path

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.numbered import check_count
from pathlearn.formats.numbers import is_number, whole_number
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import find_column, titles_of
from pathlearn.formats.tables.costs import Cost
from pathlearn.formats.tables.edge_table import TableLayout, place_of, read_rows
from pathlearn.formats.tables.headings import plain_name
from pathlearn.formats.tables.table import Row, Table
from pathlearn.formats.tables.text_table import read_text_table
from pathlearn.formats.tables.traffic import TrafficColumns
from pathlearn.formats.text import decode, numbered_lines
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, listing, note
from pathlearn.support.limits import check_limit

_STANDARD = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_TIME = re.compile(r"free(flow)?(travel)?time|freeflow|ff?time|fftt?(min)?|t0")
# Where blanks part the headings, these words do not end one, and these do not begin one.
_FIRST_WORD = re.compile(r"free|link|total|ff|critical|.*\([^)]*", re.IGNORECASE)
_LATER_WORD = re.compile(r"(node|time|limit)\b|\(", re.IGNORECASE)


def read_tntp(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    metadata: dict[str, tuple[str, str]] = {}
    comments: list[str] = []
    rows: list[Row] = []
    for number, line in numbered_lines(decode(data, options.encoding, has_labels=False)):
        content, _, comment = line.partition("~")
        if tag := re.match(r"\s*<([^>]*)>(.*)", content):
            metadata[plain_name(tag[1])] = tag[2].strip(" \t;,"), f"line {number}"
        elif content.lstrip().startswith("#"):
            comment = content.lstrip()[1:]
        elif (cells := _fields(content)) and not rows and not any(map(is_number, cells)):
            comment = content
        elif cells:
            rows.append((number, cells))
        if comment and not rows:
            comments.append(comment)
    if not metadata:  # A flow file is a plain table.
        return read_text_table(path, data, replace(options, kind=None))
    if "totalodflow" in metadata:
        raise InputError("this is a TNTP table of trips; read the network's (_net) file")
    if "numberoflinks" not in metadata:
        raise InputError("there is no <NUMBER OF LINKS>; is this the network (_net) file?")
    options.refuse_all_but("weight directed skip_incomplete decimal encoding nodes", "TNTP")
    counts = {
        name: whole_number(*metadata[name])
        for name in ("numberofnodes", "numberoflinks", "firstthrunode")
        if name in metadata
    }
    check_limit("nodes", counts.get("numberofnodes", 0))
    check_limit("edges", counts["numberoflinks"])
    if len(rows) > counts["numberoflinks"]:
        note(f"read all {len(rows)} links, though the header promises {counts['numberoflinks']}")
    else:
        check_count(counts["numberoflinks"], len(rows), "links")
    if not rows:
        raise InputError("there are no links")

    layout = _layout(comments, rows, options)
    for number, cells in rows:
        for column, cell in zip(layout.ends, cells, strict=False):
            if not (cell.isascii() and cell.isdigit() and len(cell) < 19):
                whole_number(cell or "0", place_of(number, column))
    graph = _with_numbers(read_rows(layout, rows, options).graph, counts.get("numberofnodes", 0))
    zones = np.array(graph.labels) < counts.get("firstthrunode", 0)
    graph.zones = zones if zones.any() else None
    return EdgeRows(graph)


def _fields(line: str) -> list[str]:
    """Split at tabs where there are any, so that an empty field keeps its place."""
    line = line.strip(" \t\xa0").removesuffix(";").strip()
    cells = [cell.strip() for cell in line.split("\t")]
    has_spaced_numbers = any(re.search(r"\d +\d", cell) for cell in cells)
    return cells if len(cells) > 1 and not has_spaced_numbers else line.split()


def _headings(comment: str) -> list[str]:
    """Split at tabs, or else before each word that begins a heading."""
    text = comment[:2000].partition(";")[0].strip()
    if len(titles := re.split(r" *\t\s*", text)) > 2:
        return titles
    titles = []
    for word in text.split():
        if titles and (_LATER_WORD.match(word) or _FIRST_WORD.fullmatch(titles[-1])):
            titles[-1] += f" {word}"
        else:
            titles.append(word)
    return titles


def _layout(comments: list[str], rows: list[Row], options: FileOptions) -> TableLayout:
    """A header may name fewer or more columns than the rows have, so the rows give the width."""
    width = statistics.mode(len(cells) for _, cells in reversed(rows))
    headers = [titles for titles in map(_headings, comments) if len(titles) > 2]
    timed = [titles for titles in headers if any(_TIME.fullmatch(plain_name(t)) for t in titles)]
    fitting = [titles for titles in headers if len(titles) == width != len(_STANDARD.split())]
    if not (timed or fitting) and width < len(_STANDARD.split()):
        raise InputError(
            f"line {rows[0][0]}: expected the 10 standard columns, or a header line starting with ~"
        )
    titles = (timed or fitting or [_STANDARD.split()])[-1]
    columns = Table(lambda: iter(rows)).columns((titles + [""] * width)[: max(width, 3)], 0)
    if options.weight is not None:
        cost = find_column(options.weight, columns)
    elif times := [each for each in columns if _TIME.fullmatch(each.name)]:
        cost = times[0]
        note(f"took {cost} as the cost (change with --weight)")
    else:
        raise InputError(f"there is no free-flow time; set --weight: {listing(titles_of(columns))}")
    return TableLayout(len(columns), (columns[0], columns[1]), TrafficColumns(Cost(cost)))


def _with_numbers(graph: Graph, num_nodes: int) -> Graph:
    """Label nodes by integers, and keep those with no link where the ids run from 1."""
    used = np.array(graph.labels, np.int64)
    if len(used) and used.min() >= 1 and used.max() <= num_nodes:
        return Graph(
            range(1, num_nodes + 1), used[graph.sources] - 1, used[graph.targets] - 1, graph.costs
        )
    ids, nodes = np.unique(used, return_inverse=True)
    return Graph(tuple(ids.tolist()), nodes[graph.sources], nodes[graph.targets], graph.costs)
