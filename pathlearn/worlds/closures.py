"""What a schedule can do to a graph or a grid: block nodes, close edges and scale lengths."""

from functools import cached_property
from typing import Any

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.adjacency import Adjacency, group_by_tail
from pathlearn.support.errors import InputError
from pathlearn.support.options import check_positive
from pathlearn.support.types import Array, Label
from pathlearn.worlds.grid import cut_edges
from pathlearn.worlds.schedule import Conditions, Phase

_FORMS = {
    "unblock": "nodes",
    "block": "nodes",
    "open": "(tail, head) pairs",
    "close": "(tail, head) pairs",
    "scale": "(tail, head, factor) triples",
}


class Closures(Conditions):
    """The blocked nodes, closed edges and scaled lengths of `graph`, at first those of `phase`.

    A pair of nodes names every edge from the one to the other.
    """

    verbs = tuple(_FORMS)

    def __init__(self, graph: Graph, phase: Phase | None = None) -> None:
        self._graph, self.bytes_per_phase = graph, 12 * graph.num_edges
        self._blocked = self._closed = self._scales = None
        if phase is not None:
            self._blocked, self._closed, self._scales = phase.blocked, phase.closed, phase.scales

    def change(self, verb: str, subject: object) -> None:
        graph, items = self._graph, _items(subject, verb)
        if verb in ("block", "unblock"):
            nodes = [graph.index(label) for label in items]
            self._blocked = _changed(self._blocked, graph.num_nodes, nodes, verb == "block")
        elif verb in ("close", "open"):
            edges = [edge for pair in items for edge in self._edges(*_items(pair, verb, 2))]
            self._closed = _changed(self._closed, graph.num_edges, edges, verb == "close")
        else:
            scales = np.ones(graph.num_edges) if self._scales is None else self._scales.copy()
            for tail, head, factor in (_items(triple, verb, 3) for triple in items):
                check_positive("the factor", factor)
                scales[self._edges(tail, head)] = factor
            self._scales = None if (scales == 1).all() else scales

    def phase(self, since: int) -> Phase:
        graph, is_open = self._graph, np.isfinite(self._graph.costs)
        if self._closed is not None:
            is_open &= ~self._closed
        if self._blocked is not None:
            is_open &= ~cut_edges(graph, self._blocked)
        return Phase(since, is_open, (), self._blocked, self._closed, self._scales)

    def _edges(self, tail: Label, head: Label) -> Array:
        graph, arcs = self._graph, self._arcs
        source, target = graph.index(tail), graph.index(head)
        own = slice(arcs.offsets[source], arcs.offsets[source + 1])
        edges: Array = arcs.edges[own][arcs.heads[own] == target]
        if not len(edges):
            raise InputError(
                f"no edge leads from {graph.node_text(source)} to {graph.node_text(target)}"
            )
        return edges

    @cached_property
    def _arcs(self) -> Adjacency:
        graph = self._graph
        return group_by_tail(graph.num_nodes, graph.sources, graph.targets, graph.costs)


def _items(values: object, verb: str, count: int | None = None) -> list[Any]:
    if isinstance(values, list | tuple | set | range | np.ndarray) and count in (None, len(values)):
        return list(values)
    raise InputError(f"expected a list of {_FORMS[verb]}, but found {values!r:.80}")


def _changed(flags: Array | None, size: int, which: list[int], value: bool) -> Array | None:
    changed = np.zeros(size, bool) if flags is None else flags.copy()
    changed[which] = value
    return changed if changed.any() else None
