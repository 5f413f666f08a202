"""GEXF, as Gephi saves it. It is put into the dialect that networkx reads."""

import io
import re
from pathlib import Path
from xml.etree import ElementTree

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.markup import walk_xml
from pathlearn.formats.networks import network_edges, parsing
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode
from pathlearn.support.errors import note
from pathlearn.support.limits import check_limit

_GEXF = "http://www.gexf.net/1.2draft"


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
