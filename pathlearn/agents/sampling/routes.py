"""Plan with NN-BF over edges that are known, and whose costs keep changing."""

import numpy as np

from pathlearn.graph.adjacency import Adjacency, group_by_tail
from pathlearn.planners.nnbf import settle
from pathlearn.planners.relaxation import NO_ARC, Search
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array
from pathlearn.task import Task, Topology

Walk = list[int]  # Edges of the topology, in the order of travel.


def topology_of(task: Task) -> Topology:
    if task.topology is None or not task.has_random_lengths or task.continuing:
        raise InputError(
            "this agent needs episodes on a graph with random lengths, such as graph2 or a file "
            "with --lengths"
        )
    return task.topology


class RoutePlanner:
    """Ways to the task's goal, from which none leads on. Ties go at random, by the `seed`.

    `useful` lists, in a random order, the edges that lie on some way from the start to the goal.
    """

    def __init__(self, task: Task, seed: int) -> None:
        edges, n = topology_of(task), len(task.labels)
        self.start, self.goal, self.num_nodes = task.start, task.goal, n
        self.tails, self.heads = tails, heads = edges.tails, edges.heads
        # Of two equal ways, a search keeps the one that it meets first.
        shuffled = np.random.default_rng([seed, 2]).permutation(len(tails))
        leads_on = (tails != task.goal) & (tails != heads)
        is_outbound = leads_on & (heads != task.start)

        def grouped(sources: Array, targets: Array, is_kept: Array) -> Adjacency:
            kept = shuffled[is_kept[shuffled]]
            return group_by_tail(n, sources[kept], targets[kept], np.ones(len(kept)), kept)

        self._forwards = grouped(tails, heads, leads_on).read_only()
        self._backwards = grouped(heads, tails, is_outbound).read_only()
        is_useful = is_outbound & np.isfinite(self.through(np.ones(len(tails))))
        self.useful: Array = shuffled[is_useful[shuffled]]

    def least(self, values: Array) -> int:
        """The useful edge with the least value."""
        return int(self.useful[values[self.useful].argmin()])

    def best(self, costs: Array, source: int | None = None) -> Walk:
        """The cheapest way from the start, or from `source`. It is empty if there is none."""
        there = _search(self._forwards, self.start if source is None else source, costs)
        return _trace(self._forwards, there, self.goal)[::-1]

    def best_through(self, costs: Array, edge: int) -> Walk:
        """The cheapest way that takes in a useful edge."""
        there = _search(self._forwards, self.start, costs)
        back = _search(self._backwards, self.goal, costs)
        onwards = _trace(self._backwards, back, self.heads[edge])
        return [*_trace(self._forwards, there, self.tails[edge])[::-1], edge, *onwards]

    def to_tails(self, costs: Array) -> Array:
        """For each edge, the cost of the cheapest way from the start to it."""
        distances: Array = _search(self._forwards, self.start, costs).distances[self.tails]
        return distances

    def from_heads(self, costs: Array) -> Array:
        """For each edge, the cost of the cheapest way from it to the goal."""
        distances: Array = _search(self._backwards, self.goal, costs).distances[self.heads]
        return distances

    def through(self, costs: Array) -> Array:
        """For each edge, the cost of the cheapest way that takes it in."""
        totals: Array = self.to_tails(costs) + costs + self.from_heads(costs)
        return totals


def _search(arcs: Adjacency, source: int, costs: Array) -> Search:
    search, arc_costs = Search(arcs.num_nodes, source, None), costs[arcs.edges]
    arc_costs.flags.writeable = False  # The kind of array that NN-BF is compiled for.
    settle(arcs._replace(costs=arc_costs), search, 0.0)
    return search


def _trace(arcs: Adjacency, search: Search, node: int) -> Walk:
    """The edges from `node` back to the search's source."""
    edges = []
    while (arc := search.arcs.item(node)) != NO_ARC:
        edges.append(arcs.edges.item(arc))
        node = arcs.tails.item(arc)
    return edges
