"""GraphML, as OSMnx, networkx, igraph, Gephi and yEd save it."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from pathlearn.formats.attributes import edge_costs, node_names, node_positions
from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.markup import walk_xml
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit

_YED_LABEL = "<label>"


@dataclass(slots=True)
class _Element:
    """`data` holds the text of its <data> children by their keys, and of a <default> by ""."""

    tag: str
    line: int
    attributes: dict[str, str]
    parent: "_Element | None"
    data: dict[str, str] = field(default_factory=dict)

    def required(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise InputError(f"line {self.line}: the attribute {attribute!r} is missing")
        return self.attributes[attribute]


def read_graphml(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    found = _parse(decode(data, options.encoding))
    outer = [each for each in found["graph"] if not each.parent or each.parent.tag == "graphml"]
    if len(outer) != 1:
        raise InputError(f"expected one <graph>, and found {len(outer)}")
    if found["hyperedge"]:
        raise InputError(f"line {found['hyperedge'][0].line}: an edge here has just two ends")
    edges = found["edge"]
    records = _records(edges, found["key"], "edge")
    kept, costs = edge_costs(records, lambda i: f"line {edges[i].line}", options)
    edges = [edges[i] for i in kept]

    nodes = {node.required("id"): node for node in found["node"]}
    index = {label: number for number, label in enumerate(nodes)}
    sources, targets = (
        np.array([index.setdefault(edge.required(end), len(index)) for edge in edges])
        for end in ("source", "target")
    )
    graph = Graph(tuple(index), sources, targets, costs)
    if len(nodes) == len(index):
        records = _records([*nodes.values()], found["key"], "node")
        graph.positions = node_positions(records, options)
        graph.names = node_names(records, [*index])
    return EdgeRows(graph, two_way=np.array([*map(_is_undirected, edges)], bool))


def _parse(text: str) -> dict[str, list[_Element]]:
    """Collect the elements that matter. Those within a <data> belong to other programs."""
    found: dict[str, list[_Element]] = {
        tag: [] for tag in ("key", "graph", "node", "edge", "hyperedge")
    }
    current = _Element("graphml", 0, {}, None)
    pieces: list[str] = []
    foreign: list[str] = []

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        nonlocal current
        if current.tag in ("data", "default"):
            foreign.append(tag)
        else:
            current = _Element(tag.rpartition(":")[2], line, attributes, current)
            found.get(current.tag, []).append(current)
            pieces.clear()

    def end(tag: str) -> None:
        nonlocal current
        if foreign:
            foreign.pop()
        elif owner := current.parent:
            if current.tag in ("data", "default"):
                owner.data[current.attributes.get("key", "")] = "".join(pieces).strip()
            current = owner

    def characters(piece: str) -> None:
        if not foreign:
            pieces.append(piece)
        elif foreign[-1].endswith(":NodeLabel") and current.parent and piece.strip():
            current.parent.data.setdefault(_YED_LABEL, piece.strip())

    walk_xml(text, start, end, characters)
    return found


def _records(elements: list[_Element], keys: list[_Element], owner: str) -> list[dict[str, str]]:
    """Name each element's data. networkx writes one key for each type that an attribute takes."""
    keys = [key for key in keys if key.attributes.get("for", "all") in (owner, "all")]
    titles = {
        key.required("id"): key.attributes.get("attr.name") or key.required("id") for key in keys
    }
    defaults = {titles[key.attributes["id"]]: key.data[""] for key in keys if "" in key.data}
    check_limit("edges", len(defaults) * len(elements))
    declared = dict.fromkeys(titles.values(), "")
    titles[_YED_LABEL] = "label"
    records = [
        defaults | {titles[key]: value for key, value in element.data.items() if key in titles}
        for element in elements
    ]
    # The first names every attribute, in the order in which --weight counts them.
    return [declared | first for first in records[:1]] + records[1:]


def _is_undirected(edge: _Element) -> bool:
    if "directed" in edge.attributes:
        return edge.attributes["directed"].lower() in ("false", "0")
    graph = edge.parent
    while graph and "edgedefault" not in graph.attributes:
        graph = graph.parent
    return graph is not None and graph.attributes["edgedefault"].lower() == "undirected"
