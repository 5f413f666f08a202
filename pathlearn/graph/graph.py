"""A directed multigraph with labelled nodes and a cost on every edge."""

import copy
import math
from collections.abc import Hashable, Iterable, MutableSequence, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.graph import arrays, convert
from pathlearn.graph.labels import LabelIndex, find_name
from pathlearn.graph.points import node_near
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit
from pathlearn.support.text import label_text
from pathlearn.support.types import Array, Label

if TYPE_CHECKING:
    import networkx
    from scipy.sparse import sparray, spmatrix


class Graph:
    """A graph with read-only edges. Build one with a `from_*` method or with `read_graph`.

    Edge i leads from `labels[sources[i]]` to `labels[targets[i]]` and costs `costs[i]`. Edges
    keep the order in which they were given, and parallel ones stay apart. An `undirected` graph
    holds each edge twice: the reversed copies follow the originals.

    `positions` (one x, y row a node), `terrain` (a grid map's characters) and `zones` (true
    where a path may start or end but not pass through) are None unless they are known. A grid has
    4 or 8 `moves`, and may have a `frame`, the 2×3 matrix that takes a cell to metres. `ends` are
    the start and the goal that a file marks, and `names` what else it calls the nodes.

    `cheapest` is the least cost, and `prepared` holds what the planners have derived from the
    graph. Assigning to an attribute checks and copies the value, and empties `prepared`.

    >>> Graph.from_edges([("a", "b", 2.0), ("b", "c", -1.0)])
    Graph(3 nodes, 2 edges)
    """

    sources: Array
    targets: Array
    costs: Array
    cheapest: float
    prepared: dict[Hashable, Any]
    names: Sequence[str] | None = None
    _index: LabelIndex

    def __init__(
        self,
        labels: Sequence[Label],
        sources: Array,
        targets: Array,
        costs: Array,
        *,
        positions: Array | None = None,
        terrain: Array | None = None,
        zones: Array | None = None,
        undirected: bool = False,
        moves: int = 8,
        ends: tuple[Label | None, Label | None] = (None, None),
        frame: Array | None = None,
    ) -> None:
        check_limit("nodes", len(labels))
        check_limit("edges", len(sources))
        self.labels = labels
        vars(self).update(self._edge_fields(sources, targets, costs))
        self.positions, self.terrain, self.zones = positions, terrain, zones
        self.undirected, self.moves, self.ends, self.frame = undirected, moves, ends, frame

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Any]],
        *,
        nodes: Iterable[Label] = (),
        undirected: bool = False,
    ) -> "Graph":
        """Build from `edges`, which are (source, target, cost) triples.

        `nodes` come first, and may have no edges. `undirected` adds the reverse of every edge.
        """
        index = {label: number for number, label in enumerate(dict.fromkeys(nodes))}
        sources, targets, costs = [], [], []
        for number, edge in enumerate(edges):
            try:
                source, target, cost = edge
                sources.append(index.setdefault(source, len(index)))
                targets.append(index.setdefault(target, len(index)))
                costs.append(float(cost))
            except (TypeError, ValueError, OverflowError):
                raise InputError(
                    f"edge {number} must be (source, target, numeric cost), not {edge!r}"
                ) from None
        graph = cls(tuple(index), np.array(sources), np.array(targets), np.array(costs))
        return graph.both_ways() if undirected else graph

    @classmethod
    def from_arrays(
        cls,
        sources: ArrayLike,
        targets: ArrayLike,
        costs: ArrayLike,
        num_nodes: int | None = None,
    ) -> "Graph":
        """Build from the edges' `sources`, `targets` and `costs`, in arrays of any numeric dtype.

        The labels are 0 to `num_nodes` - 1, or by default to the highest node named.
        """
        ends = arrays.whole_numbers("sources", sources), arrays.whole_numbers("targets", targets)
        if num_nodes is None:
            num_nodes = max(int(each.max()) + 1 if each.size else 0 for each in ends)
        check_limit("nodes", num_nodes)
        return cls(range(num_nodes), *ends, arrays.edge_costs(costs))

    @classmethod
    def from_networkx(cls, graph: "networkx.Graph", weight: str | None = "weight") -> "Graph":
        """Build from any networkx `graph`, with costs from the edge attribute named by `weight`.

        With `weight=None` every edge costs 1. Nodes may have "pos" (or "x" and "y") and "zone".
        """
        edges = convert.networkx_edges(graph, weight)
        built = cls.from_edges(edges, nodes=graph.nodes, undirected=not graph.is_directed())
        built.positions = convert.networkx_positions(graph)
        built.zones = convert.networkx_zones(graph)
        return built

    @classmethod
    def from_scipy(cls, matrix: "sparray | spmatrix | ArrayLike") -> "Graph":
        """Build from a square `matrix`, whose entry (i, j) is the cost from node i to node j.

        Each stored entry of a sparse matrix is an edge, zeros and repeats included. As in scipy,
        so is each unmasked entry of a masked array, while in a plain array zero means no edge.
        """
        return cls.from_arrays(*convert.matrix_edges(matrix))

    def to_networkx(self) -> "networkx.MultiDiGraph":
        """Return a MultiDiGraph with "weight" on the edges and, if known, "pos" on the nodes."""
        import networkx

        graph = networkx.MultiDiGraph()
        for node, label in enumerate(self.labels):
            graph.add_node(label)
            if self.positions is not None:
                graph.nodes[label]["pos"] = tuple(self.positions[node].tolist())
            if self.zones is not None:
                graph.nodes[label]["zone"] = bool(self.zones[node])
        ends = self.labels_of(self.sources), self.labels_of(self.targets)
        graph.add_weighted_edges_from(zip(*ends, self.costs.tolist(), strict=True))
        return graph

    @property
    def num_nodes(self) -> int:
        """The number of nodes."""
        return len(self.labels)

    @property
    def num_edges(self) -> int:
        """The number of directed edges, in which an undirected one counts twice."""
        return len(self.costs)

    def index(self, label: Label) -> int:
        """Return the place of `label` in `labels`. Its text will do: "7", or "3,4" for (3, 4).

        So will one of the `names` or, where there are `positions`, a point near the node. On a
        grid with a `frame`, whole numbers are a cell and a point is in metres.
        """
        if self.terrain is not None:
            node = self._index.find_cell(label, self.terrain, self.frame)
        else:
            node = self._index.find(label)
        if node is None and self.names is not None:
            node = find_name(self.names, label, self.labels)
        if node is None and self.positions is not None and self.terrain is None:
            node = node_near(label, self.positions, self.labels)
        if node is None:
            raise self._index.no_such_node(label, self.terrain, self.names or ())
        return node

    def labels_of(self, nodes: Iterable[int]) -> list[Label]:
        """Return the labels of `nodes`, which are places in `labels`."""
        labels = self.labels
        return [labels[node] for node in nodes]

    def node_text(self, node: int) -> str:
        """Spell the label at the place `node` as a user would type it."""
        return label_text(self.labels[node])

    def edge_text(self, edge: int) -> str:
        """Spell the edge whose index is `edge`, as in "a -> b"."""
        return f"{self.node_text(self.sources[edge])} -> {self.node_text(self.targets[edge])}"

    def with_edges(self, sources: Array, targets: Array, costs: Array) -> "Graph":
        """Return a graph of the same nodes, with these `sources`, `targets` and `costs`."""
        graph = copy.copy(self)
        vars(graph).update(self._edge_fields(sources, targets, costs))
        return graph

    def subset(self, edges: Array) -> "Graph":
        """Return a graph of the same nodes with only `edges`, given as indices or as a mask."""
        return self.with_edges(self.sources[edges], self.targets[edges], self.costs[edges])

    def both_ways(self, edges: Array | None = None) -> "Graph":
        """Return a graph with the reverse of every edge added, or of those in the mask `edges`."""
        back = self.sources != self.targets
        if edges is not None:
            back &= edges
        graph = self.with_edges(
            arrays.sealed(np.concatenate([self.sources, self.targets[back]])),
            arrays.sealed(np.concatenate([self.targets, self.sources[back]])),
            arrays.sealed(np.concatenate([self.costs, self.costs[back]])),
        )
        graph.undirected = edges is None or bool(edges.all())
        return graph

    def __repr__(self) -> str:
        return f"Graph({self.num_nodes} nodes, {self.num_edges} edges)"

    def __setattr__(self, name: str, value: Any) -> None:
        fields = vars(self)
        if name == "labels":
            if len(value) != len(fields.get("labels", value)):
                raise InputError(f"the graph has {self.num_nodes} nodes, not {len(value)}")
            value = tuple(value) if isinstance(value, MutableSequence | np.ndarray) else value
            fields["_index"] = LabelIndex(value)
        elif name in ("sources", "targets", "costs"):
            edges = {"sources": self.sources, "targets": self.targets, "costs": self.costs}
            fields.update(self._edge_fields(**edges | {name: value}))
            value = fields[name]
        elif name == "zones" and value is not None:
            value = arrays.node_zones(value, self.num_nodes)
        elif name == "positions" and value is not None:
            value = arrays.node_positions(value, self.num_nodes)
        elif name == "cheapest":
            raise AttributeError("cheapest follows from the costs, and cannot be set")
        fields.update({name: value}, prepared={})

    def __copy__(self) -> "Graph":
        graph = object.__new__(type(self))
        vars(graph).update(vars(self), prepared={})
        return graph

    def __getstate__(self) -> dict[str, object]:
        derived = ("cheapest", "prepared", "_index")
        return {name: value for name, value in vars(self).items() if name not in derived}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Check and copy, as unpickled arrays may be writable, or mapped from a file."""
        rest = dict(state)
        Graph.__init__(self, *map(rest.pop, ("labels", "sources", "targets", "costs")))
        for name, value in rest.items():
            setattr(self, name, value)

    def _edge_fields(self, sources: Array, targets: Array, costs: Array) -> dict[str, object]:
        sources = arrays.node_indices("sources", sources, self.num_nodes)
        targets = arrays.node_indices("targets", targets, self.num_nodes)
        costs = arrays.edge_costs(costs)
        if not len(sources) == len(targets) == len(costs):
            raise InputError(
                f"there are {len(sources)} sources, {len(targets)} targets and {len(costs)} costs"
            )
        cheapest = float(costs.min(initial=math.inf))
        if not cheapest > -math.inf:
            edge = int(np.argmin(costs > -math.inf))
            ends = " -> ".join(map(self.node_text, (sources[edge], targets[edge])))
            raise InputError(f"edge {edge} ({ends}) has the cost {costs[edge]}")
        return {"sources": sources, "targets": targets, "costs": costs, "cheapest": cheapest}
