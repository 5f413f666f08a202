"""networkx graphs, and the GEXF and GML that networkx reads for us."""

import contextlib
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

import numpy as np

from pathlearn.formats.attributes import as_cell, edge_costs, node_names, node_positions
from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.markup import check_nesting, walk_xml
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode
from pathlearn.graph import Graph, convert
from pathlearn.support.errors import InputError, note
from pathlearn.support.limits import check_limit
from pathlearn.support.text import label_text

if TYPE_CHECKING:
    import networkx

_GEXF = "http://www.gexf.net/1.2draft"
_ONES = {"1", "1.0"}
# A string, a comment, or a key with a value that has no quotes.
_GML_TOKEN = re.compile(r'"[^"]*+"?|#[^\n]*+|\b([A-Za-z]\w*+\s++)([^\s\[\]"#]++)')


def network_edges(network: "networkx.Graph", options: FileOptions) -> EdgeRows:
    """Read any networkx graph. If every edge has a "weight", that is the cost unless told."""
    edges = list(network.edges(data=True))
    weights = [data.get("weight") for *_, data in edges]
    # Gephi gives every edge a weight of 1, whatever else it has.
    is_given = all("weight" in data for *_, data in edges) and {*map(as_cell, weights)} - _ONES
    if options.weight is None and is_given:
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
    with parsing("GEXF"):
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
    with parsing("GML"):
        network = networkx.parse_gml(_GML_TOKEN.sub(_quoted, text), label=None)
    edges = network_edges(network, options)
    graph = edges.graph
    if graph.names and len(set(graph.names)) == graph.num_nodes:  # As in networkx, labels lead.
        graph.labels, graph.names = graph.names, [*map(label_text, graph.labels)]
    return edges


def _quoted(token: re.Match[str]) -> str:
    """networkx takes neither a bare word, as Gephi writes, nor 1e-05, as igraph does."""
    key, value = token.groups()
    is_plain = value is None or re.fullmatch(r"[+-]?(\d+|\d*\.\d*(e[+-]?\d+)?|inf)", value, re.I)
    return token[0] if is_plain else f'{key}"{value}"'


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
        elif tag == "attvalue":
            element.set("for", element.get("for", element.get("id", "")))
        elif tag == "attributes":
            element.attrib.update({"mode": "static", "class": element.get("class", "node")})
    if is_timed:
        note("left out the times of this dynamic graph, so all its edges are open at once")
    for graph in root.iterfind("{*}graph"):
        _declare_attributes(graph)
        edges = graph.findall("{*}edges/{*}edge")
        default = graph.get("defaultedgetype", "undirected")
        one_way = [edge.attrib.pop("type", default) == "directed" for edge in edges]
        graph.set("defaultedgetype", "directed" if any(one_way) else "undirected")
        for edge, is_one_way in zip(edges, one_way, strict=True):
            edge.attrib.pop("id", None)  # Edges that share one would become a single edge.
            if not is_one_way and graph.get("defaultedgetype") == "directed":
                edge.set("type", "mutual")
    return bytes(ElementTree.tostring(root))


def _declare_attributes(graph: ElementTree.Element) -> None:
    """Gephi reads an attribute that was never declared, under its id."""
    for owner in ("node", "edge"):
        declared = graph.iterfind(f"{{*}}attributes[@class='{owner}']/{{*}}attribute")
        used = graph.iterfind(f".//{{*}}{owner}/{{*}}attvalues/{{*}}attvalue")
        names = {each.attrib["for"] for each in used} - {each.get("id", "") for each in declared}
        holder = ElementTree.SubElement(graph, f"{{{_GEXF}}}attributes", {"class": owner})
        for name in sorted(names):
            ElementTree.SubElement(
                holder, f"{{{_GEXF}}}attribute", id=name, title=name, type="string"
            )


def _flattened(data: dict[str, Any]) -> dict[str, Any]:
    """GML and GEXF keep a node's place among the details of its drawing."""
    for holder in (data.get("graphics"), data.get("viz"), data):
        place = holder.get("position", holder) if isinstance(holder, dict) else None
        if isinstance(place, dict) and place is not data:
            return data | {axis: place[axis] for axis in "xy" if axis in place}
    return data


@contextlib.contextmanager
def parsing(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # networkx lets whatever a bad file causes pass through.
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"malformed {kind} ({cause[:200]})") from None
