"""A chart, as corrected by what an agent has seen."""

import math

import numpy as np

from pathlearn.agents.experience import View
from pathlearn.graph import Graph
from pathlearn.graph.adjacency import stable_order
from pathlearn.planners import shortest_paths
from pathlearn.support.types import Array, Saved
from pathlearn.task import Chart

NEVER = -1
_BITS_FOR_ALL_LENGTHS = 48
_FOR_EACH_EDGE = ("is_seen", "closed_in", "longer_in")


class CorrectedChart:
    """`costs` has each edge's length, or infinity if it is believed blocked.

    They are whole numbers of a tiny `unit`, so sums are exact and equal routes tie exactly. A
    length of zero counts as one unit. `is_seen` marks the edges that a mask has shown open.
    `blocked_in` (for places), `closed_in` and `longer_in` (for edges) hold the trip in which that
    was last seen.
    """

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.offsets, self.tails, self.heads, self.actions = (
            np.array(each, np.int64) for each in chart.edges
        )
        nodes = len(self.offsets) - 1
        # The edges into node v are inward[inward_offsets[v] : inward_offsets[v + 1]].
        self.inward = stable_order(self.heads).astype(np.int64)
        self.inward_offsets = np.append(0, np.bincount(self.heads, minlength=nodes).cumsum())
        total = float(chart.lengths[np.isfinite(chart.lengths)].sum())
        self.unit = 2.0 ** (math.frexp(total)[1] - _BITS_FOR_ALL_LENGTHS)
        self.charted = np.maximum(np.rint(chart.lengths / self.unit), 1.0)
        self.lengths, self.is_seen = self.charted.copy(), np.zeros(len(self.heads), bool)
        self.closed_in = np.full(len(self.heads), NEVER, np.int32)
        self.longer_in = self.closed_in.copy()
        self.blocked_in = np.full(nodes + 1, NEVER, np.int32)  # The last is for NO_NODE.
        self.costs = self.charted.copy()

    def out_of(self, node: int) -> slice:
        return slice(self.offsets[node], self.offsets[node + 1])

    def into(self, node: int) -> Array:
        return self.inward[self.inward_offsets[node] : self.inward_offsets[node + 1]]

    def look(self, view: View, blocked: Array | None, trip: int) -> Array:
        """Take in a mask and which neighbours are blocked. Return the edges whose cost changed."""
        out = self.out_of(view.node)
        heads, actions = self.heads[out], self.actions[out]
        is_open = view.mask[actions].astype(bool)
        is_wall = np.zeros(len(heads), bool) if blocked is None else blocked[actions].astype(bool)
        flipped = heads[is_wall != (self.blocked_in[heads] != NEVER)].tolist()
        self.blocked_in[heads] = np.where(is_wall, trip, NEVER)
        if is_open.any() and self.blocked_in[view.node] != NEVER:
            self.blocked_in[view.node] = NEVER
            flipped.append(view.node)
        self.is_seen[out] = is_open
        if not flipped and is_open.all() and self.costs[out].max(initial=0) < math.inf:
            return heads[:0]
        self.closed_in[out] = NEVER
        is_unexplained = ~is_open & (self._costs_of(out) < math.inf)
        self.closed_in[out] = np.where(is_unexplained, trip, NEVER)
        # A place bears on its own edges, and on those of its neighbours, which may brush past it.
        near = {view.node, *flipped}
        near.update(*(self.tails[self.into(place)].tolist() for place in flipped))
        spans = (np.arange(self.offsets[node], self.offsets[node + 1]) for node in sorted(near))
        return self._reprice(np.concatenate(list(spans)))

    def measure(self, edge: int, length: float, trip: int) -> Array:
        """Take in the length of a walked edge. Return it if its cost changed."""
        units = max(round(length / self.unit), 1)
        if math.isclose(units, self.charted[edge], rel_tol=1e-6, abs_tol=1):
            units = self.charted[edge]
        self.longer_in[edge] = trip if units > self.charted[edge] else NEVER
        if math.isclose(units, self.lengths[edge], rel_tol=1e-6):
            return self.heads[:0]
        self.lengths[edge] = units
        return self._reprice(np.array([edge]))

    def forget(self, trip: int) -> Array:
        """Trust the chart again, where it was last seen wrong in `trip` or before."""
        np.minimum(self.lengths, self.charted, out=self.lengths, where=self.longer_in <= trip)
        for when in (self.blocked_in, self.closed_in, self.longer_in):
            when[when <= trip] = NEVER
        return self._reprice(np.arange(len(self.costs)))

    def distances(self, node: int, costs: Array, *, towards: bool) -> Array:
        """The distances from a node, or towards it, at any `costs`."""
        usable = np.flatnonzero(costs < math.inf)
        nodes = range(len(self.offsets) - 1)
        graph = Graph(nodes, self.tails[usable], self.heads[usable], costs[usable])
        return np.array(shortest_paths(graph, node, direction="in" if towards else "out").distances)

    def saved_state(self) -> Saved:
        """Edges go by tail and action, as the chart for another goal may open other zones."""
        columns = [self.is_seen, self.closed_in != NEVER, self.lengths != self.charted]
        edges = np.flatnonzero(np.any(columns, axis=0))
        saved = {name: getattr(self, name)[edges] for name in _FOR_EACH_EDGE}
        scales = self.lengths[edges] / self.charted[edges]
        return saved | {"keys": self._keys()[edges], "scales": scales, "places": self.blocked_in}

    def restore(self, saved: Saved) -> None:
        _, edges, rows = np.intersect1d(self._keys(), saved["keys"], True, return_indices=True)
        for name in _FOR_EACH_EDGE:
            getattr(self, name)[edges] = saved[name][rows]
        self.lengths[edges] = np.rint(self.charted[edges] * saved["scales"][rows]).clip(1)
        self.blocked_in[:] = saved["places"]
        self.costs[:] = self._costs_of(slice(None))

    def _keys(self) -> Array:
        keys: Array = self.tails << 32 | self.actions
        return keys

    def _reprice(self, edges: Array) -> Array:
        costs = self._costs_of(edges)
        changed: Array = edges[costs != self.costs[edges]]
        self.costs[edges] = costs
        self.is_seen[changed] &= self.costs[changed] < math.inf
        return changed

    def _costs_of(self, edges: Array | slice) -> Array:
        heads, when = self.heads[edges], self.blocked_in
        latest = np.maximum(when[heads], when[self.tails[edges]])
        latest = np.maximum(latest, when[self.chart.corners[edges]].max(axis=1, initial=NEVER))
        is_blocked = np.maximum(latest, self.closed_in[edges]) != NEVER
        return np.where(is_blocked, math.inf, self.lengths[edges])
