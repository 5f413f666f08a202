"""GML, the Graph Modelling Language. It is put into the dialect that networkx reads."""

import re
from pathlib import Path

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.markup import check_nesting
from pathlearn.formats.networks import network_edges, parsing
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode
from pathlearn.support.text import label_text

# A string, a comment, or a key with a value that has no quotes.
_GML_TOKEN = re.compile(r'"[^"]*+"?|#[^\n]*+|\b([A-Za-z]\w*+\s++)([^\s\[\]"#]++)')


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
