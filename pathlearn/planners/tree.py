"""The shortest paths from one source."""

from functools import cached_property

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.adjacency import Adjacency
from pathlearn.planners.relaxation import NO_ARC, Search
from pathlearn.support.types import Array, Label


class PathTree:
    """What `shortest_paths` returns. Arrays are in the order of `graph.labels`.

    distances:     sums of the original costs; inf where unreachable.
    parents:       index of the node before; -1 at the source and where unreachable.
    parent_edges:  index of the edge from it; -1 likewise.
    activations:   NN-BF's, and None for the other methods.
    sweeps:        how many sweeps changed something; None for `nnbf`, which makes none.
    wave:          with `record_wave`, each sweep's changed nodes and their new activations.

    It is built from a finished `search` of `graph` from the place `source`, over `arcs`, by
    `method` with the scale `k`. `real_nodes` maps the searched nodes to the graph's.
    """

    def __init__(
        self,
        graph: Graph,
        source: int,
        search: Search,
        arcs: Adjacency,
        real_nodes: Array,
        method: str,
        k: float | None,
    ) -> None:
        self.graph = graph
        self.distances = search.distances[: graph.num_nodes]
        self.sweeps = search.sweeps
        self._rounds = search.rounds
        self._parent_arcs = search.arcs[: graph.num_nodes]
        self._source, self._arcs, self._real_nodes = source, arcs, real_nodes
        self._method, self._k, self._activations = method, k, search.activations
        # A search from a zone began at its twin, and may have come round to the zone itself.
        self.distances[source], self._parent_arcs[source] = 0, NO_ARC
        if self._activations is not None:
            self._activations[source] = 1

    @cached_property
    def parents(self) -> Array:
        tails = self._of_parent_arcs(self._arcs.tails)
        return np.where(tails < 0, tails, self._real_nodes[tails])

    @cached_property
    def parent_edges(self) -> Array:
        return self._of_parent_arcs(self._arcs.edges)

    @cached_property
    def activations(self) -> Array | None:
        if self._activations is not None:
            return self._activations[: self.graph.num_nodes]
        return self._activate(self.distances) if self._method == "nnbf" else None

    @cached_property
    def wave(self) -> list[tuple[Array, Array]] | None:
        if self._rounds is None:
            return None
        return [(self._real_nodes[nodes], self._activate(values)) for nodes, values in self._rounds]

    def distance(self, target: Label) -> float:
        """The cost of the shortest path from the source to the node `target`, or inf."""
        return float(self.distances[self.graph.index(target)])

    def path(self, target: Label) -> list[Label] | None:
        """The labels from the source to `target`, or None.

        With `direction="in"` the edges are followed backwards, so they are travelled in the
        reverse of this order.
        """
        node = self.graph.index(target)
        arcs = self._arcs_to(node)
        if arcs is None:
            return None
        return self.graph.labels_of([*self._real_nodes[self._arcs.tails[arcs]], node])

    def path_edges(self, target: Label) -> list[int] | None:
        """The indices of the edges along `path(target)`, or None."""
        arcs = self._arcs_to(self.graph.index(target))
        return None if arcs is None else list(self._arcs.edges[arcs].tolist())

    def _arcs_to(self, node: int) -> list[int] | None:
        arcs = []
        while node != self._source:
            if (arc := self._parent_arcs[node]) == NO_ARC:
                return None
            arcs.append(arc)
            node = self._real_nodes[self._arcs.tails[arc]]
        return arcs[::-1]

    def _of_parent_arcs(self, column: Array) -> Array:
        values = np.full(self.graph.num_nodes, -1)
        has_parent = self._parent_arcs != NO_ARC
        values[has_parent] = column[self._parent_arcs[has_parent]]
        return values

    def _activate(self, distances: Array) -> Array:
        reached = self.distances[np.isfinite(self.distances)]
        with np.errstate(over="ignore"):
            activations: Array = np.exp(-distances / (self._k or np.abs(reached).max() or 1.0))
        return activations
