"""GraphML, as OSMnx, networkx and Gephi save it."""

from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

import numpy as np

from pathlearn.formats.numbers import is_number, parse_numbers
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import choose_weight, find_column
from pathlearn.formats.tables.edge_table import EdgeRows
from pathlearn.formats.text import decode
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, note
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array


@dataclass(slots=True)
class _Element:
    line: int
    attributes: dict[str, str]
    data: dict[str, str] = field(default_factory=dict)


def read_graphml(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    found = _parse(decode(data, options.encoding))
    if len(found["graph"]) != 1 or found["hyperedge"]:
        raise InputError(f"expected one <graph> of plain edges, and found {len(found['graph'])}")
    edges, weight = found["edge"], _weight_key(found["key"], found["edge"], options)
    if weight is not None and options.skip_incomplete:
        edges = [edge for edge in edges if _value(edge, weight)]
        if len(edges) < len(found["edge"]):
            note(f"skipped {len(found['edge']) - len(edges)} edges that have no cost")

    nodes = {_required(node, "id"): node for node in found["node"]}
    index = {label: number for number, label in enumerate(nodes)}
    sources, targets = (
        np.array([index.setdefault(_required(edge, end), len(index)) for edge in edges])
        for end in ("source", "target")
    )
    costs = np.ones(len(edges)) if weight is None else _numbers(edges, weight, options)
    graph = Graph(tuple(index), sources, targets, costs)

    axes = [key for axis in "xy" for key in _keys(found["key"], "node") if _name(key) == axis]
    cells = [_value(node, key) for node in nodes.values() for key in axes]
    if len(axes) == 2 and len(nodes) == len(index) and all(map(is_number, cells)):
        graph.positions = np.column_stack(
            [_numbers([*nodes.values()], key, options) for key in axes]
        )

    is_undirected = found["graph"][0].attributes.get("edgedefault", "").lower() == "undirected"
    default = "false" if is_undirected else "true"
    two_way = [edge.attributes.get("directed", default).lower() in ("false", "0") for edge in edges]
    return EdgeRows(graph, two_way=np.array(two_way, bool))


def _parse(text: str) -> dict[str, list[_Element]]:
    """Collect the elements that matter, each with its <data> or <default> children."""
    found: dict[str, list[_Element]] = {
        tag: [] for tag in ("key", "graph", "node", "edge", "hyperedge")
    }
    stack: list[tuple[_Element, list[str]]] = [(_Element(0, {}), [])]
    body = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate()
    parser.buffer_text = True
    deepest = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal deepest
        if len(stack) > deepest:
            check_limit("nesting", deepest := len(stack))
        stack.append((_Element(parser.CurrentLineNumber + blank_lines, attributes), []))
        found.get(tag.rpartition(":")[2], []).append(stack[-1][0])

    def end(tag: str) -> None:
        element, pieces = stack.pop()
        if tag.endswith(("data", "default")):
            stack[-1][0].data[element.attributes.get("key", "")] = "".join(pieces).strip()

    def refuse_entity(*_: object) -> None:
        raise InputError(f"line {parser.CurrentLineNumber}: XML entity declarations are refused")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda piece: stack[-1][1].append(piece)
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise InputError(
            f"line {error.lineno + blank_lines}, column {error.offset + 1}: "
            f"malformed XML ({expat.ErrorString(error.code)})"
        ) from None
    return found


def _keys(keys: list[_Element], owner: str) -> list[_Element]:
    return [key for key in keys if key.attributes.get("for", "all") in (owner, "all")]


def _name(key: _Element) -> str:
    return key.attributes.get("attr.name") or _required(key, "id")


def _required(element: _Element, attribute: str) -> str:
    if attribute not in element.attributes:
        raise InputError(f"line {element.line}: the attribute {attribute!r} is missing")
    return element.attributes[attribute]


def _weight_key(
    keys: list[_Element], edges: list[_Element], options: FileOptions
) -> _Element | None:
    """networkx writes one key for each type that an attribute takes; merge them by name."""
    named: dict[str, _Element] = {}
    for key in _keys(keys, "edge"):
        first = named.setdefault(_name(key), key)
        if first is not key:
            for edge in edges:
                if _required(key, "id") in edge.data:
                    edge.data[_required(first, "id")] = edge.data[key.attributes["id"]]
    numeric = [name for name, key in named.items() if any(is_number(_value(e, key)) for e in edges)]
    if options.weight is None and not numeric:
        numeric = [name for name in named if name.lower() in ("weight", "length", "cost")]
    column = find_column(options.weight or choose_weight(numeric), list(named))
    return None if column is None else list(named.values())[column]


def _value(element: _Element, key: _Element) -> str:
    return element.data.get(_required(key, "id"), key.data.get("", ""))


def _numbers(elements: list[_Element], key: _Element, options: FileOptions) -> Array:
    def place(i: int) -> str:
        return f"line {elements[i].line}, attribute {_name(key)!r}"

    cells = [_value(element, key) for element in elements]
    if "" in cells:
        raise InputError(f"{place(cells.index(''))}: the value is missing (see --skip-incomplete)")
    return parse_numbers(cells, place, options.decimal)
