"""networkx graphs, and the GEXF, GML and node-link JSON that networkx reads for us."""

import contextlib
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

import numpy as np

from pathlearn.formats.attributes import edge_costs, node_names, node_positions
from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.markup import check_nesting, parse_json, walk_xml
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode
from pathlearn.graph import Graph, convert
from pathlearn.support.errors import InputError, note
from pathlearn.support.limits import check_limit
from pathlearn.support.text import label_text

if TYPE_CHECKING:
    import networkx

_GEXF = "http://www.gexf.net/1.2draft"


def network_edges(network: "networkx.Graph", options: FileOptions) -> EdgeRows:
    """Read any networkx graph. If every edge has a "weight", that is the cost unless told."""
    edges = list(network.edges(data=True))
    if options.weight is None and edges and all("weight" in data for *_, data in edges):
        options = replace(options, weight="weight")

    def where(edge: int) -> str:
        return f"edge {label_text(edges[edge][0])} -> {label_text(edges[edge][1])}"

    kept, costs = edge_costs([data for *_, data in edges], where, options)
    index = {label: number for number, label in enumerate(network)}
    sources, targets = (np.array([index[edges[i][end]] for i in kept]) for end in (0, 1))
    graph = Graph(tuple(index), sources, targets, costs, zones=convert.networkx_zones(network))
    nodes = [_flattened(data) for data in network.nodes.values()]
    positions = convert.networkx_positions(network)
    graph.positions = node_positions(nodes, options) if positions is None else positions
    graph.names = node_names(nodes, [*map(label_text, index)])
    return EdgeRows(graph, two_way=np.full(len(kept), not network.is_directed()))


def read_gexf(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    import networkx

    text = decode(data, options.encoding)
    walk_xml(text)
    with _parsing("GEXF"):
        network = networkx.read_gexf(io.BytesIO(_as_networkx_expects(text)))
    edges = [data for *_, data in network.edges(data=True)]
    defaults = network.graph.get("edge_default", {})
    # Gephi leaves out a weight of 1, which is the format's default.
    defaults = {"weight": 1} | defaults if any("weight" in each for each in edges) else defaults
    check_limit("edges", len(defaults) * len(edges))
    for each in edges:
        each.update(defaults | each)
    return network_edges(network, options)


def read_gml(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    import networkx

    text = decode(data, options.encoding)
    check_nesting(text)
    # networkx refuses parallel edges unless the file announces them, and few programs do.
    if not re.search(r"\bmultigraph\s+1", text):
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    with _parsing("GML"):
        network = networkx.parse_gml(text, label=None)
    edges = network_edges(network, options)
    graph = edges.graph
    if graph.names and len(set(graph.names)) == graph.num_nodes:  # As in networkx, labels lead.
        graph.labels, graph.names = graph.names, [*map(label_text, graph.labels)]
    return edges


def read_node_link(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    import networkx

    document = parse_json(decode(data, options.encoding))
    if not (
        isinstance(document, dict) and "nodes" in document and {"edges", "links"} & {*document}
    ):
        raise InputError(
            'this JSON is not in node-link form, with "nodes" and "edges" at the top; '
            "save the graph with networkx's node_link_data"
        )
    key = "edges" if "edges" in document else "links"
    if "directed" not in document and not (options.directed or options.undirected):
        note("took the edges as two-way, as the file does not say (change with --directed)")
    with _parsing("node-link JSON"):
        # As a multigraph with no keys, it loses none of the edges between one pair of nodes.
        links = [link | {"key": None} for link in _links_by_id(document["nodes"], document[key])]
        whole = document | {"multigraph": True, key: links}
        network = networkx.node_link_graph(whole, edges=key)
    return network_edges(network, options)


def _links_by_id(nodes: list[dict[str, Any]], links: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """D3 may give an edge's ends by their places in the list of nodes, or by their names."""
    ids = [node.get("id", at) for at, node in enumerate(nodes)]
    ends = {str(link[end]) for link in links for end in ("source", "target")}
    for keys in (ids, range(len(ids)), [node.get("name") for node in nodes]):
        if ends <= (id_of := dict(zip(map(str, keys), ids, strict=True))).keys():
            return [
                link | {end: id_of[str(link[end])] for end in ("source", "target")}
                for link in links
            ]
    return links


def _as_networkx_expects(gexf: str) -> bytes:
    """networkx knows three of GEXF's dozen namespaces, some of its types, and one direction."""
    root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", gexf))
    is_timed = False
    for element in root.iter():
        tag = element.tag.rpartition("}")[2]
        is_read = tag not in ("spells", "slices", "color", "size", "shape", "thickness")
        element.tag = f"{{{_GEXF}{'/viz' * (tag == 'position')}}}{tag}" if is_read else "unread"
        times = [element.attrib.pop(name, None) for name in ("start", "end", "timestamp")]
        is_timed |= any(times)
        if tag == "attribute":
            element.set("type", "string")
        elif tag == "attributes":
            element.attrib.update({"mode": "static", "class": element.get("class", "node")})
    if is_timed:
        note("left out the times of this dynamic graph, so all its edges are open at once")
    for graph in root.iterfind("{*}graph"):
        edges = graph.findall("{*}edges/{*}edge")
        default = graph.get("defaultedgetype", "undirected")
        one_way = [edge.attrib.pop("type", default) == "directed" for edge in edges]
        graph.set("defaultedgetype", "directed" if any(one_way) else "undirected")
        for edge, is_one_way in zip(edges, one_way, strict=True):
            edge.attrib.pop("id", None)  # Edges that share one would become a single edge.
            if not is_one_way and graph.get("defaultedgetype") == "directed":
                edge.set("type", "mutual")
    return bytes(ElementTree.tostring(root))


def _flattened(data: dict[str, Any]) -> dict[str, Any]:
    """GML and GEXF keep a node's place among the details of its drawing."""
    for holder in (data.get("graphics"), data.get("viz"), data):
        place = holder.get("position", holder) if isinstance(holder, dict) else None
        if isinstance(place, dict) and place is not data:
            return data | {axis: place[axis] for axis in "xy" if axis in place}
    return data


@contextlib.contextmanager
def _parsing(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # networkx lets whatever a bad file causes pass through.
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"malformed {kind} ({cause[:200]})") from None
