"""The path-length-weighted distance: the least W(edges) · (sum of weights) over a DAG's paths."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Literal

import numpy as np

from pathlearn.graph import Graph
from pathlearn.planners import pareto
from pathlearn.planners.cycles import node_on_cycle, trace_cycle
from pathlearn.planners.network import Network, check_graph, network_of
from pathlearn.planners.relaxation import NO_ARC
from pathlearn.support.errors import InputError, listing, note, unknown
from pathlearn.support.limits import check_limit
from pathlearn.support.options import check_range
from pathlearn.support.types import Array, Label

Weighting = Callable[[int], float] | Sequence[float]
Filter = Literal["auto", "general", "never-fall", "never-rise"]


class _Dag:
    """A graph, checked and ordered once for any number of searches."""

    def __init__(
        self, graph: Graph, direction: str, power: float, weighting: Weighting | None, filter: str
    ) -> None:
        check_graph(graph)
        if direction not in ("out", "in"):
            raise InputError(
                f"the length-weighted distance needs the direction out or in, not {direction!r}: "
                "an edge that can be walked both ways is a cycle"
            )
        if graph.cheapest < 0:
            edge = int(graph.costs.argmin())
            raise InputError(f"edge {graph.edge_text(edge)} has a negative weight")
        self.graph, self.forwards = graph, direction == "out"
        self.network = network_of(graph, "out" if self.forwards else "in")
        arcs = self.network.by_tail
        self.order, most_edges = pareto.topological_order(arcs.offsets, arcs.heads)
        if len(self.order) < arcs.num_nodes:
            raise self._cycle_error()
        self.w = _weights_by_length(most_edges, power, weighting)
        self.filter = _verified_filter(graph, filter, is_power=weighting is None and power >= 1)

    def _cycle_error(self) -> InputError:
        arcs = self.network.by_tail
        stuck = np.flatnonzero(~np.isin(arcs.tails, self.order))
        parent_arcs = np.full(arcs.num_nodes, NO_ARC, np.int32)
        parent_arcs[arcs.heads[stuck]] = stuck
        cycle = trace_cycle(arcs.tails, parent_arcs, node_on_cycle(arcs.tails, parent_arcs))
        names = [self.graph.node_text(node) for node in arcs.tails[[*cycle, cycle[0]]]]
        return InputError(
            "the length-weighted distance needs a graph without cycles, and this has one: "
            + listing(names if self.forwards else names[::-1], " -> ")
        )


class LengthWeightedPaths:
    """What `length_weighted_paths` returns. `distances` is in the order of `graph.labels`.

    `filter` names the pruning that was used, and `paths_kept` counts the paths that it left.
    A best path's parts need not be best, so these paths form no tree.
    """

    def __init__(self, dag: _Dag, source: int) -> None:
        beats = pareto.GENERAL
        if dag.filter != "general":
            grows_by_lighter_edges = (dag.filter == "never-rise") == dag.forwards
            beats = pareto.FEWER_EDGES if grows_by_lighter_edges else pareto.MORE_EDGES
        self._network: Network = dag.network
        inputs, origin = dag.network.by_head, int(dag.network.origins[source])
        distances, self._best_lengths, *self._fronts = pareto.pareto_fronts(
            inputs.offsets, inputs.tails, inputs.costs, dag.order, origin, dag.w, beats
        )
        self.graph, self.filter = dag.graph, dag.filter
        self.distances: Array = distances[: dag.graph.num_nodes]
        self.distances[source] = self._best_lengths[source] = 0
        self.paths_kept = len(self._fronts[-1])

    def distance(self, target: Label) -> float:
        """The distance from the source to the node `target`, or inf."""
        return float(self.distances[self.graph.index(target)])

    def path(self, target: Label) -> list[Label] | None:
        """The labels from the source to `target`, or None."""
        nodes = [self.graph.index(target)]
        arcs = self._arcs_to(nodes[0])
        if arcs is None:
            return None
        return self.graph.labels_of(
            self._network.real_nodes[[*self._network.by_head.tails[arcs], *nodes]]
        )

    def path_edges(self, target: Label) -> list[int] | None:
        """The indices of the edges along `path(target)`, or None."""
        arcs = self._arcs_to(self.graph.index(target))
        return None if arcs is None else list(self._network.by_head.edges[arcs].tolist())

    @cached_property
    def parents(self) -> Array:
        """The node before each on its own best path, or -1."""
        parents = np.full(self.graph.num_nodes, -1)
        for node in np.flatnonzero(self._best_lengths[: len(parents)]).tolist():
            arc = self._last_arc(node, self._best_lengths[node])
            parents[node] = self._network.real_nodes[self._network.by_head.tails[arc]]
        return parents

    def _arcs_to(self, node: int) -> list[int] | None:
        if self.distances[node] == math.inf:
            return None
        arcs = []
        for length in range(self._best_lengths[node], 0, -1):
            arcs.append(self._last_arc(node, length))
            node = self._network.by_head.tails[arcs[-1]]
        return arcs[::-1]

    def _last_arc(self, node: int, length: int) -> int:
        inputs = self._network.by_head
        return pareto.last_arc(
            inputs.offsets, inputs.tails, inputs.costs, int(node), length, *self._fronts
        )


def length_weighted_paths(
    graph: Graph,
    source: Label,
    power: float = 1,
    *,
    direction: Literal["out", "in"] = "out",
    weighting: Weighting | None = None,
    filter: Filter = "auto",
) -> LengthWeightedPaths:
    """Find the best paths from `source`, or with `direction="in"` to it, in an acyclic `graph`.

    A path of l edges has the distance W(l) times its sum of weights, with W(l) = 1/l^`power`.
    `weighting` gives any other positive, non-increasing W, as a function or as W(1), W(2), ....
    `filter` says how paths are pruned. "never-fall" and "never-rise" prune more than "general",
    but hold only where the weights along every path do as they say; "auto" checks which does.

    >>> dag = Graph.from_edges([("a", "c", 4), ("a", "b", 3), ("b", "c", 3)])
    >>> best = length_weighted_paths(dag, "a")
    >>> best.path("c"), best.distance("c")
    (['a', 'b', 'c'], 3.0)
    """
    return LengthWeightedPaths(
        _Dag(graph, direction, power, weighting, filter), graph.index(source)
    )


def all_length_weighted_distances(
    graph: Graph, power: float = 1, *, weighting: Weighting | None = None
) -> Array:
    """Return the matrix of distances from each node (row) of `graph` to each node (column).

    `power` and `weighting` set W, as in `length_weighted_paths`.
    """
    check_graph(graph)
    check_limit("edges", graph.num_nodes**2)
    dag = _Dag(graph, "out", power, weighting, "auto")
    return np.array([LengthWeightedPaths(dag, node).distances for node in range(graph.num_nodes)])


def _weights_by_length(most_edges: int, power: float, weighting: Weighting | None) -> Array:
    """Return W, indexed by the number of edges."""
    lengths = range(1, most_edges + 1)
    if weighting is not None and power != 1:
        note("weighting takes the place of power, which was not used")
    if weighting is None:
        check_range("power", power, 0)
        w = np.array(lengths, float) ** -float(power)
    elif callable(weighting):
        w = np.array([weighting(length) for length in lengths], float)
    elif len(weighting) < most_edges:
        raise InputError(f"W has {len(weighting)} values, but a path has {most_edges} edges")
    else:
        w = np.array(weighting[:most_edges], float)
    if w.ndim != 1:
        raise InputError("W must give one number for each number of edges")
    fits = (w > 0) & (w < math.inf)
    fits[1:] &= w[1:] <= w[:-1]
    if not fits.all():
        at = int(fits.argmin())
        raise InputError(f"W must be positive and non-increasing, but W({at + 1}) is {w[at]:g}")
    return np.concatenate([[1.0], w])


def _verified_filter(graph: Graph, wanted: str, *, is_power: bool) -> str:
    def peak(nodes: Array, costs: Array) -> Array:
        peaks = np.full(graph.num_nodes, -math.inf)
        np.maximum.at(peaks, nodes, costs)
        return peaks

    holds = {
        "never-fall": is_power
        and (peak(graph.targets, graph.costs)[graph.sources] <= graph.costs).all(),
        "never-rise": is_power
        and (peak(graph.sources, graph.costs)[graph.targets] <= graph.costs).all(),
        "general": True,
    }
    if wanted == "auto":
        return next(name for name in holds if holds[name])
    if wanted not in holds:
        raise unknown("filter", wanted, ["auto", *holds])
    if not holds[wanted]:
        raise InputError(
            f"the {wanted} filter needs a power of at least 1, and weights that "
            f"{wanted.replace('-', ' ')} along any path; this search needs the general filter"
        )
    return wanted
