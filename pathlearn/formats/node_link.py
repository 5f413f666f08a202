"""JSON that lists a graph's nodes and edges, as networkx, D3, vis.js and Cytoscape write it."""

from pathlib import Path
from typing import Any

from pathlearn.formats.attributes import as_cell, columns_of
from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.markup import parse_json
from pathlearn.formats.networks import network_edges, parsing
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.directions import BACKWARD, BOTH, FORWARD, direction_column, read_ways
from pathlearn.formats.tables.headings import SOURCE, TARGET, plain_name
from pathlearn.formats.text import decode
from pathlearn.support.errors import InputError, listing, note

Item = dict[str, Any]

_ENDS = {"source": SOURCE, "target": TARGET}
_DETAILS = ("data", "attributes", "metadata", "properties", "position")


def read_node_link(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    import networkx

    graph = _graph_in(parse_json(decode(data, options.encoding)))
    with parsing("node-link JSON"):
        nodes = _nodes(graph.get("nodes", graph.get("vertices", [])))
        listed = graph["edges" if "edges" in graph else "links"]
        links = _by_id(nodes, [_link(each, number) for number, each in enumerate(listed, 1)])
        is_directed = _says_directed(graph)
        if is_directed is None and not (options.directed or options.undirected):
            links, is_directed = _by_own_directions(links)
        # As a multigraph with no keys, it loses none of the edges between one pair of nodes.
        whole = {
            "directed": is_directed or options.directed,
            "multigraph": True,
            "graph": graph.get("graph", {}),
            "nodes": nodes,
            "edges": [link | {"key": None} for link in links],
        }
        network = networkx.node_link_graph(whole, edges="edges")
    return network_edges(network, options)


def _graph_in(document: object) -> Item:
    """Find the object that holds the edges, at the top or just below it."""
    if isinstance(document, list):
        items = [_flattened(each) if isinstance(each, dict) else each for each in document]
        nodes = [each for each in items if _is_node(each)]
        return {"nodes": nodes, "edges": [each for each in items if not _is_node(each)]}
    inner = [*document.values()] if isinstance(document, dict) else []
    for each in (document, *inner):
        if isinstance(each, dict) and isinstance(each.get("edges", each.get("links")), list):
            return each
    raise InputError('this JSON has no list of "edges" or "links" at its top; save them as CSV')


def _is_node(item: object) -> bool:
    return isinstance(item, dict) and "id" in item and not any(map(SOURCE.fullmatch, item))


def _flattened(item: Item) -> Item:
    details = [item[key] for key in _DETAILS if isinstance(item.get(key), dict)]
    return {key: value for each in (*details, item) for key, value in each.items()}


def _nodes(listed: Any) -> list[Item]:
    """A node may be just its id, and the nodes may be keyed by their ids."""
    if isinstance(listed, dict):
        listed = [
            (node if isinstance(node, dict) else {"pos": node}) | {"id": key}
            for key, node in listed.items()
        ]
    nodes = [_flattened(node) if isinstance(node, dict) else {"id": node} for node in listed]
    return [{"id": node.get("key", at)} | node for at, node in enumerate(nodes)]


def _link(edge: object, number: int) -> Item:
    """Give an edge's ends the keys "source" and "target"."""
    if isinstance(edge, list) and len(edge) in (2, 3):
        rest = (
            edge[2]
            if edge[2:] and isinstance(edge[2], dict)
            else dict(zip(["weight"], edge[2:], strict=False))
        )
        return {"source": edge[0], "target": edge[1], **rest}
    link = _flattened(edge) if isinstance(edge, dict) else {}
    for end, pattern in _ENDS.items():
        keys = [end] if end in link else [key for key in link if pattern.fullmatch(plain_name(key))]
        if len(keys) != 1:
            has = f"; it has {listing(link)}" if link else ""
            raise InputError(f'edge {number} needs a "{end}"{has}')
        node = link.pop(keys[0])
        link[end] = node.get("id", node.get("index")) if isinstance(node, dict) else node
    return link


def _by_id(nodes: list[Item], links: list[Item]) -> list[Item]:
    """D3 may give an edge's ends by their places in the list of nodes, or by their names."""
    ids = [node["id"] for node in nodes]
    ends = {str(link[end]) for link in links for end in _ENDS}
    for keys in (ids, range(len(ids)), [node.get("name") for node in nodes]):
        if ends <= (id_of := dict(zip(map(str, keys), ids, strict=True))).keys():
            return [link | {end: id_of[str(link[end])] for end in _ENDS} for link in links]
    return links


def _says_directed(graph: Item) -> bool | None:
    match graph:
        case {"directed": said}:
            return str(said).lower() in ("true", "1")
        case {"options": {"type": "directed" | "undirected" as said}}:
            return bool(said == "directed")
    return None


def _by_own_directions(links: list[Item]) -> tuple[list[Item], bool]:
    """Lay out edges that each say which way they run. Return them, and whether they did."""
    if (column := direction_column(columns_of(links))) is None:
        note("took the edges as two-way, as the file does not say (change with --directed)")
        return links, False
    cells = [as_cell(link.pop(column.title, None)) for link in links]
    ways = [*zip(links, read_ways(column, cells, BOTH, has_ab_ends=False), strict=True)]
    back = [
        link | {"source": link["target"], "target": link["source"]}
        for link, way in ways
        if way & BACKWARD
    ]
    return [link for link, way in ways if way & FORWARD] + back, True
