"""Pajek's `.net` files.

networkx's reader takes a second section to be more of the first, a list of neighbours to be one
edge, and a bad weight to be none, so the sections are read here.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pathlearn.formats.attributes import node_positions
from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.numbered import read_numbered_edges
from pathlearn.formats.numbers import whole_number
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.table import Row
from pathlearn.formats.text import decode, numbered_lines
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError

_OF_EDGES = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    sections = _sections(decode(data, options.encoding))
    if not sections or sections[0][0][1][0] != "*vertices":
        raise InputError("a Pajek network begins with a line such as '*Vertices 3'")
    (line, words), *vertices = sections[0]
    size = whole_number("".join(words[1:2]), f"line {line}")
    # In a network of two modes, a matrix's columns are the nodes after those of the first.
    first_mode = int(words[2]) if re.fullmatch(r"[0-9]{1,9}", "".join(words[2:3])) else 0
    rows: list[Row] = []
    two_way: list[bool] = []
    for (line, (name, *_)), *body in sections[1:]:
        if name in ("*partition", "*vector", "*permutation", "*cluster"):
            break  # A project file goes on to facts about the nodes.
        if name not in _OF_EDGES:
            raise InputError(f"line {line}: expected *Arcs or *Edges, of a single network")
        rows += _edges(name, body, first_mode)
        two_way += [name.startswith("*edges")] * (len(rows) - len(two_way))
    first = 0 if vertices and vertices[0][1][0] == "0" else 1  # Some programs count from 0.
    graph = read_numbered_edges(rows, size, len(rows), "SOURCE TARGET COST", options, first)
    _describe_nodes(graph, vertices, options)
    return EdgeRows(graph, two_way=np.array(two_way, bool))


def _sections(text: str) -> list[list[Row]]:
    """Split the rows into sections, each of which begins with its heading's row."""
    sections: list[list[Row]] = []
    for number, line in numbered_lines(text):
        words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
        if words[0].startswith("*") and words[0].lower() != "*network":
            sections.append([(number, [words[0].lower(), *words[1:]])])
        elif sections and not words[0].startswith(("%", "#")):
            sections[-1].append((number, words))
    return sections


def _edges(section: str, body: list[Row], first_mode: int) -> Iterator[Row]:
    for tail, (line, words) in enumerate(body, 1):
        if section == "*matrix":
            heads = enumerate(words, first_mode + 1)
            entries = ((head, cost) for head, cost in heads if cost.strip("0."))
            yield from ((line, [str(tail), str(head), cost]) for head, cost in entries)
        elif section.endswith("list"):
            yield from ((line, [words[0], head, "1"]) for head in words[1:])
        else:  # A colour, a label or times may follow the ends, as in "1 2 c Red".
            has_cost = len(words) != 2 and not re.fullmatch(r"[clwp]|\[.*", "".join(words[2:3]))
            yield line, words[:3] if has_cost else [*words[:2], "1"]


def _describe_nodes(graph: Graph, vertices: list[Row], options: FileOptions) -> None:
    """Nodes go by their names if each has its own, and otherwise by their numbers."""
    rows = {whole_number(words[0], f"line {line}"): words[1:] for line, words in vertices}
    numbers: Sequence[Any] = graph.labels
    if len(rows) != graph.num_nodes or not all(map(rows.get, numbers)):
        if 2 * len(rows) > graph.num_nodes:
            graph.names = [(rows.get(n) or [str(n)])[0] for n in numbers]
        return
    nodes = [rows[number] for number in numbers]
    places = [dict(zip("xy", words[1:], strict=False)) for words in nodes]
    if (positions := node_positions(places, options)) is not None and positions.any():
        graph.positions = positions * (1, -1)  # Pajek's y runs down the page.
    graph.names = [words[0] for words in nodes]
    if len(set(graph.names)) == len(nodes):
        graph.labels, graph.names = graph.names, [*map(str, graph.labels)]
