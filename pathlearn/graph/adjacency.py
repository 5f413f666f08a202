"""Edges grouped by the node they leave (CSR): the form in which planners read a graph."""

from typing import Literal, NamedTuple

import numpy as np

from pathlearn.graph.graph import Graph
from pathlearn.support.types import Array

Direction = Literal["out", "in", "both", "pgx"]


class Adjacency(NamedTuple):
    """Arcs `offsets[u]:offsets[u + 1]` leave node u. An arc is an edge, walked one way.

    Indices are unsigned, which spares the compiled loops a check for negative ones.
    """

    offsets: Array
    tails: Array
    heads: Array
    costs: Array
    edges: Array

    @property
    def num_nodes(self) -> int:
        return len(self.offsets) - 1

    def read_only(self) -> "Adjacency":
        """The same arcs, in arrays of the one type for which the planners are compiled."""
        return Adjacency(*map(_read_only, self))

    def flipped(self) -> "Adjacency":
        """The same arcs in the same groups, with their two ends swapped."""
        return self._replace(tails=self.heads, heads=self.tails)


def group_by_tail(
    num_nodes: int,
    tails: Array,
    heads: Array,
    costs: Array,
    edges: Array | None = None,
    *,
    share: bool = False,
) -> Adjacency:
    """Group arcs by tail, keeping their order within each group.

    Tails must be below `num_nodes`. With `share`, arcs that are grouped already are not copied.
    """
    from pathlearn.graph.counting_sort import bound_groups, sort_arcs  # These load numba.

    tails, heads = _unsigned(tails), _unsigned(heads)
    costs = _read_only(np.ascontiguousarray(costs, np.float64))
    if share and bound_groups(tails, offsets := np.zeros(num_nodes + 1, np.uint32)):
        edges = np.arange(len(tails), dtype=np.uint32) if edges is None else _unsigned(edges)
        return Adjacency(offsets, tails, heads, costs, edges)
    offsets = np.zeros(num_nodes + 1, np.uint32)
    grouped = Adjacency(offsets, *map(np.empty_like, (tails, heads, costs, tails)))
    sort_arcs(tails, heads, costs, tuple(grouped))
    return grouped if edges is None else grouped._replace(edges=_unsigned(edges)[grouped.edges])


def stable_order(nodes: Array) -> Array:
    """A stable argsort of node indices. Sorting packed keys is several times faster."""
    keys = nodes.astype(np.uint64) << np.uint64(32)
    keys |= np.arange(len(nodes), dtype=np.uint32)
    keys.sort()
    return keys.astype(np.uint32)


def pair_keys(tails: Array, heads: Array) -> Array:
    """One integer for each ordered pair of nodes."""
    keys: Array = (tails.astype(np.int64) << 32) | heads.astype(np.int64)
    return keys


def arcs(graph: Graph, direction: Direction) -> tuple[Array, Array, Array, Array | None]:
    """Return the tails, heads, costs and edge indices of the arcs that a direction allows.

    The indices are None where arc i is edge i.
    """
    sources, targets, costs = graph.sources, graph.targets, graph.costs
    if direction == "out":
        return sources, targets, costs, None
    if direction == "in":
        return targets, sources, costs, None
    back = edges = np.arange(len(sources), dtype=np.uint32)
    if direction == "pgx":  # Backwards only where no edge joins the pair forwards.
        back = edges[~np.isin(pair_keys(targets, sources), pair_keys(sources, targets))]
    return (
        np.concatenate([sources, targets[back]]),
        np.concatenate([targets, sources[back]]),
        np.concatenate([costs, costs[back]]),
        np.concatenate([edges, back]),
    )


def _unsigned(indices: Array) -> Array:
    if indices.dtype == np.int32:
        indices = indices.view(np.uint32)
    return _read_only(np.ascontiguousarray(indices, np.uint32))


def _read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view
