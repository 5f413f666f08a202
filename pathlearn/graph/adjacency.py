"""Edges grouped by the node they leave (CSR): the form in which planners read a graph."""

from typing import Literal, NamedTuple

import numpy as np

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


def group_by_tail(
    num_nodes: int, tails: Array, heads: Array, costs: Array, edges: Array | None = None
) -> Adjacency:
    """Group arcs by tail, keeping their order within each group."""
    order = stable_order(tails)
    offsets = np.zeros(num_nodes + 1, np.uint32)
    offsets[1:] = np.cumsum(np.bincount(tails, minlength=num_nodes))
    return Adjacency(
        offsets,
        tails[order].astype(np.uint32, copy=False),
        heads[order].astype(np.uint32, copy=False),
        costs[order],
        order if edges is None else edges[order].astype(np.uint32, copy=False),
    )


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


def arcs(sources: Array, targets: Array, direction: Direction) -> tuple[Array, Array, Array]:
    """Return the tails, heads and edge indices of the arcs that a direction allows."""
    edges = np.arange(len(sources), dtype=np.uint32)
    if direction == "out":
        return sources, targets, edges
    if direction == "in":
        return targets, sources, edges
    back = edges
    if direction == "pgx":  # Backwards only where no edge joins the pair forwards.
        back = edges[~np.isin(pair_keys(targets, sources), pair_keys(sources, targets))]
    return (
        np.concatenate([sources, targets[back]]),
        np.concatenate([targets, sources[back]]),
        np.concatenate([edges, back]),
    )
