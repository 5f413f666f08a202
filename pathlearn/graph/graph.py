"""A directed multigraph with labelled nodes and a cost on every edge."""

import copy
import math
import numbers
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.support.errors import InputError, listing, suggestion, unknown
from pathlearn.support.limits import check_limit
from pathlearn.support.text import label_text
from pathlearn.support.types import Array, Label


class Graph:
    """An immutable graph. Build one with a `from_*` method or with `read_graph`.

    Edge i leads from `labels[sources[i]]` to `labels[targets[i]]` and costs `costs[i]`. Edges
    keep the order in which they were given, and parallel ones stay apart. An undirected graph
    holds each edge twice: the reversed copies follow the originals.

    `positions` (one x, y row a node), `terrain` (a grid map's characters) and `zones` (true
    where a path may start or end but not pass through) are None unless they are known.

    >>> Graph.from_edges([("a", "b", 2.0), ("b", "c", -1.0)])
    Graph(3 nodes, 2 edges)
    """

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
    ) -> None:
        check_limit("nodes", len(labels))
        check_limit("edges", len(sources))
        if not len(sources) == len(targets) == len(costs):
            raise InputError(
                f"there are {len(sources)} sources, {len(targets)} targets and {len(costs)} costs"
            )
        self.labels = labels
        self.sources = _node_indices(sources, len(labels))
        self.targets = _node_indices(targets, len(labels))
        self.costs = self._checked(costs)
        self.positions, self.terrain, self.zones = positions, terrain, zones
        self.undirected = undirected

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Any]],
        *,
        nodes: Iterable[Label] = (),
        undirected: bool = False,
    ) -> "Graph":
        """Build from (source, target, cost) triples. `nodes` come first, and may have no edges."""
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
        """Build from three arrays of any numeric dtype. The labels are 0 to `num_nodes` - 1."""
        tails, heads, values = np.asarray(sources), np.asarray(targets), np.asarray(costs)
        for name, array in (("sources", tails), ("targets", heads), ("costs", values)):
            if array.ndim != 1 or array.dtype.kind not in ("biufO" if array is values else "iuf"):
                raise InputError(f"{name} must be a one-dimensional array of real numbers")
        for nodes in (tails, heads):
            if (
                nodes.dtype.kind == "f"
                and (odd := ~np.isfinite(nodes) | (nodes != nodes.round())).any()
            ):
                raise InputError(f"edge {odd.argmax()}: {nodes[odd][0]} is not a node's number")
        if num_nodes is None:
            num_nodes = max(int(each.max()) + 1 if each.size else 0 for each in (tails, heads))
        check_limit("nodes", num_nodes)
        return cls(range(num_nodes), tails, heads, values)

    @classmethod
    def from_networkx(cls, graph: Any, weight: str | None = "weight") -> "Graph":
        """Build from any networkx graph. With `weight=None` every edge costs 1."""
        edges = []
        for source, target, data in graph.edges(data=True):
            if weight is not None and weight not in data:
                raise InputError(
                    f"edge {source} -> {target}: {unknown('attribute', weight, map(str, data))}"
                )
            edges.append((source, target, 1 if weight is None else data[weight]))
        built = cls.from_edges(edges, nodes=graph.nodes, undirected=not graph.is_directed())
        nodes = [data for _, data in graph.nodes(data=True)]
        try:
            places = [data["pos"] if "pos" in data else (data["x"], data["y"]) for data in nodes]
            built.positions = np.array(places, float).reshape(len(nodes), 2)
        except (KeyError, TypeError, ValueError):
            built.positions = None
        if any(data.get("zone") is True for data in nodes):
            built.zones = np.array([data.get("zone") is True for data in nodes])
        return built

    @classmethod
    def from_scipy(cls, matrix: Any) -> "Graph":
        """Build from a square matrix.

        Each stored entry of a sparse matrix is an edge, zeros and repeats included. In a dense
        array, as in scipy, zero means no edge.
        """
        import scipy.sparse

        if np.ndim(matrix) != 2 or len(set(np.shape(matrix))) != 1:
            raise InputError(f"the matrix must be square, not of shape {np.shape(matrix)}")
        entries = scipy.sparse.coo_array(matrix)
        return cls.from_arrays(entries.row, entries.col, entries.data, entries.shape[0])

    def to_networkx(self) -> Any:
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
        return len(self.labels)

    @property
    def num_edges(self) -> int:
        return len(self.costs)

    def index(self, label: Label) -> int:
        """Return a node's place in `labels`. Its text will do: "7" for 7, "3,4" for (3, 4)."""
        if isinstance(label, list | np.ndarray):
            label = tuple(np.asarray(label).tolist())
        if isinstance(self.labels, range):
            text = str(label).strip()
            if re.fullmatch(r"\d{1,18}", text) and int(text) in self.labels:
                return self.labels.index(int(text))
        elif label in self._by_label:
            return self._by_label[label]
        elif _spelling(label) in self._by_text:
            return self._by_text[_spelling(label)]
        raise self._no_such_node(label)

    def labels_of(self, nodes: Iterable[int]) -> list[Label]:
        return [self.labels[node] for node in nodes]

    def node_text(self, node: int) -> str:
        return label_text(self.labels[node])

    def edge_text(self, edge: int) -> str:
        return f"{self.node_text(self.sources[edge])} -> {self.node_text(self.targets[edge])}"

    def with_edges(self, sources: Array, targets: Array, costs: Array) -> "Graph":
        """Return a graph of the same nodes with other edges."""
        graph = copy.copy(self)  # Shares the label lookups, which are slow to build.
        graph.sources = _node_indices(sources, self.num_nodes)
        graph.targets = _node_indices(targets, self.num_nodes)
        graph.costs = graph._checked(costs)
        return graph

    def subset(self, edges: Array) -> "Graph":
        """Return a graph of the same nodes with the edges that an index or a mask picks."""
        return self.with_edges(self.sources[edges], self.targets[edges], self.costs[edges])

    def both_ways(self, edges: Array | None = None) -> "Graph":
        """Add the reverse of every edge, or of those that a mask picks."""
        back = self.sources != self.targets
        if edges is not None:
            back &= edges
        graph = self.with_edges(
            np.concatenate([self.sources, self.targets[back]]),
            np.concatenate([self.targets, self.sources[back]]),
            np.concatenate([self.costs, self.costs[back]]),
        )
        graph.undirected = edges is None or bool(edges.all())
        return graph

    def __repr__(self) -> str:
        return f"Graph({self.num_nodes} nodes, {self.num_edges} edges)"

    @cached_property
    def _by_label(self) -> dict[Label, int]:
        return {label: node for node, label in enumerate(self.labels)}

    @cached_property
    def _by_text(self) -> dict[str, int]:
        return {_spelling(label): node for node, label in enumerate(self.labels)}

    def _checked(self, costs: Array) -> Array:
        try:
            costs = _frozen(np.array(costs, np.float64))
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"costs must be real numbers: {error}") from None
        if not costs.min(initial=0) > -math.inf:
            edge = int(np.argmin(costs > -math.inf))
            raise InputError(f"edge {edge} ({self.edge_text(edge)}) has the cost {costs[edge]}")
        return costs

    def _no_such_node(self, label: Label) -> InputError:
        text = _spelling(label)
        if self.terrain is not None:
            height, width = self.terrain.shape
            if not (cell := re.fullmatch(r"(-?\d{1,9}),(-?\d{1,9})", text)):
                return InputError(f"{text!r} is not a map cell; write x,y with x the column")
            if 0 <= int(cell[1]) < width and 0 <= int(cell[2]) < height:
                return InputError(f"cell {text} is on a wall")
            return InputError(f"cell {text} is outside the {width}x{height} map")
        hint = suggestion(text, map(label_text, self.labels))
        known = f" (the nodes are {listing(map(label_text, self.labels))})"
        return InputError(f"unknown node {text!r}{hint or known}")


def _spelling(label: Label) -> str:
    """A label's text, less the differences that do not show: padding and composed accents."""
    text = unicodedata.normalize("NFC", label_text(label)).strip()
    if not isinstance(label, tuple | numbers.Number) and "," in text:
        text = re.sub(r"^\(?(-?\d+)\s*,\s*(-?\d+)\)?$", r"\1,\2", text)
    return text


def _node_indices(nodes: Array, num_nodes: int) -> Array:
    if len(nodes) and not (nodes.min() >= 0 and int(nodes.max()) < num_nodes):
        edge = int(np.argmax((nodes < 0) | (nodes >= num_nodes)))
        raise InputError(f"edge {edge} names node {nodes[edge]}, outside 0 to {num_nodes - 1}")
    return _frozen(nodes.astype(np.int32))


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array
