"""networkx graphs, whether they come from memory or from one of networkx's readers."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pathlearn.formats.attributes import as_cell, edge_costs, node_names, node_positions
from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.options import FileOptions
from pathlearn.graph import Graph, convert
from pathlearn.support.errors import InputError
from pathlearn.support.text import label_text

if TYPE_CHECKING:
    import networkx

_ONES = {"1", "1.0"}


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


def _flattened(data: dict[str, object]) -> dict[str, object]:
    """GML and GEXF keep a node's place among the details of its drawing."""
    for holder in (data.get("graphics"), data.get("viz"), data):
        place = holder.get("position", holder) if isinstance(holder, dict) else None
        if isinstance(place, dict) and place is not data:
            return data | {axis: place[axis] for axis in "xy" if axis in place}
    return data


@contextlib.contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Report any failure of networkx's reader as a malformed file of this `kind`."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # networkx lets whatever a bad file causes pass through.
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"malformed {kind} ({cause[:200]})") from None
