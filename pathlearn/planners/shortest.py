"""Shortest paths from a source, by any of five methods."""

import math
import os
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Literal, TypedDict, Unpack, get_args

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.adjacency import Adjacency, Direction
from pathlearn.planners import nnbf, sweeps
from pathlearn.planners.cycles import NO_CYCLE, negative_cycle_error, trace_cycle
from pathlearn.planners.network import Network, check_graph, network_of
from pathlearn.planners.relaxation import Search, limb_units, sum_along_tree
from pathlearn.planners.tree import PathTree
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.options import check_positive, check_range
from pathlearn.support.types import Array, Label

Method = Literal["nnbf", "nnbf-paper", "bf-edges", "bf-nodes", "bf-frontier"]
PAPER_K = 1e6


class _Options(TypedDict, total=False):
    method: Method
    direction: Direction
    k: float | None
    record_wave: bool


def shortest_paths(
    graph: Graph,
    source: Label,
    method: Method = "nnbf",
    direction: Direction = "out",
    *,
    k: float | None = None,
    record_wave: bool = False,
) -> PathTree:
    """Find the shortest paths in `graph` from the node `source`, or raise `NegativeCycleError`.

    `method` is "nnbf" (neural-network Bellman-Ford, the fastest), "nnbf-paper" (the same with its
    published, inexact weights), or Bellman-Ford by "bf-edges", "bf-nodes" or "bf-frontier".
    `direction` follows edges forwards ("out"), backwards ("in"), either way ("both"), or as PGX
    does ("pgx"). `k` is NN-BF's K: it decides the paths of "nnbf-paper" (default 10⁶), and only
    scales the activations of "nnbf". `record_wave` makes "nnbf" fire in synchronous sweeps, and
    keeps them.

    >>> tree = shortest_paths(Graph.from_edges([("a", "b", 2), ("b", "c", -1)]), "a")
    >>> tree.path("c"), tree.distance("c")
    (['a', 'b', 'c'], 1.0)
    """
    _check_arguments(graph, method, direction, k, record_wave)
    start = graph.index(source)
    network = network_of(graph, direction)

    def run(arcs: Adjacency, search: Search) -> int:
        if method in ("bf-edges", "bf-nodes"):
            return sweeps.sweep_until_steady(sweeps.over_arcs(arcs, search), arcs, search)
        if method == "bf-frontier" or record_wave:
            rounds = sweeps.over_frontier(arcs, search, record=record_wave)
            return sweeps.sweep_until_steady(rounds, arcs, search)
        return nnbf.settle(arcs, search, network.cheapest, network.delays)

    origin = int(network.origins[start])
    if method == "nnbf-paper":
        if network.cheapest < 0:  # The printed weights can hide a negative cycle.
            shortest_paths(graph, source, "nnbf", direction)
        arcs, search = network.by_head, _as_printed(graph, network, origin, float(k or PAPER_K))
    else:
        arcs = _arcs_for(method, network)
        two_way = graph.undirected or direction in ("both", "pgx")
        search = _past_rounding(graph, arcs, origin, network.units, run, two_way)
    return PathTree(graph, start, search, arcs, network.real_nodes, method, k)


def many_shortest_paths(
    graph: Graph,
    sources: Iterable[Label],
    *,
    threads: int | None = None,
    **options: Unpack[_Options],
) -> list[PathTree]:
    """Return a tree of shortest paths in `graph` for each of `sources`, in their order.

    The searches run on `threads` threads (default: one for each core). `options` are those of
    `shortest_paths`.
    """
    if threads is not None:
        check_range("threads", threads, 1)
    labels = list(sources)
    # The first search prepares the graph, so that the threads do not each do it.
    trees = [shortest_paths(graph, label, **options) for label in labels[:1]]
    with ThreadPoolExecutor(threads or os.cpu_count()) as pool:
        trees += pool.map(lambda label: shortest_paths(graph, label, **options), labels[1:])
    return trees


def _check_arguments(
    graph: Graph, method: str, direction: str, k: float | None, record_wave: bool
) -> None:
    check_graph(graph)
    if method not in get_args(Method):
        raise unknown("method", method, get_args(Method))
    if direction not in get_args(Direction):
        raise unknown("direction", direction, get_args(Direction))
    if k is not None:
        check_positive("k", k)
        if not method.startswith("nnbf"):
            raise InputError(f"k is a setting of nnbf and nnbf-paper, not of {method}")
    if record_wave and method != "nnbf":
        raise InputError(f"only nnbf records its wave of activity, not {method}")


def _arcs_for(method: Method, network: Network) -> Adjacency:
    """The arcs, in the order in which a method reads them."""
    if method == "bf-edges":
        return network.as_given
    return network.by_head if method == "bf-nodes" else network.by_tail


def _past_rounding(
    graph: Graph,
    arcs: Adjacency,
    origin: int,
    units: Array | None,
    run: Callable[[Adjacency, Search], int],
    two_way: bool,
) -> Search:
    """Search exactly, but overlook a cycle that is negative only by its costs' rounding.

    As floats, 0.3 + 0.6 − 0.9 is −6e-17. On meeting such a cycle, search again with every cost
    that is not a whole number raised by its last bits. Any cycle found then is real.
    """
    searched, search = arcs, Search(arcs.num_nodes, origin, units)
    while (node := run(searched, search)) != NO_CYCLE:
        cycle = trace_cycle(arcs.tails, search.arcs, node)
        if math.fsum(_rounded_up(arcs.costs[cycle])) < 0:
            raise negative_cycle_error(graph, arcs, cycle, two_way=two_way)
        searched = arcs._replace(costs=_rounded_up(searched.costs)).read_only()
        search = Search(arcs.num_nodes, origin, limb_units(searched.costs, arcs.num_nodes))
    if searched is not arcs:
        _sum_costs(arcs, search, units)
    return search


def _rounded_up(costs: Array) -> Array:
    rounded = costs.copy()
    inexact = costs != np.rint(costs)
    rounded[inexact] += np.abs(costs[inexact]) * (2 * sys.float_info.epsilon)
    return rounded


def _sum_costs(arcs: Adjacency, search: Search, units: Array | None) -> None:
    fresh = Search(arcs.num_nodes, search.source, units)
    sum_along_tree(arcs.tails, arcs.costs, search.arcs, fresh.distances, fresh.limbs, units)
    search.distances = fresh.distances


def _as_printed(graph: Graph, network: Network, origin: int, k: float) -> Search:
    too_long = (graph.costs >= k) & (graph.costs < math.inf)
    if too_long.any():
        edge = int(too_long.argmax())
        raise InputError(
            f"edge {graph.edge_text(edge)} costs {graph.costs[edge]:g}, but the printed weight "
            f"1 - c/K needs c < K = {k:g}; raise k, or use the method nnbf"
        )
    inputs = network.by_head
    search = Search(inputs.num_nodes, origin, None)
    node = sweeps.sweep_until_steady(sweeps.over_neurons(inputs, search, k), inputs, search)
    assert search.activations is not None
    active = search.activations[search.activations > 0]
    # Below this, the next product could underflow and pass a reachable node off as unreachable.
    if node != NO_CYCLE or not 1e-290 < active.min() <= active.max() < math.inf:
        raise InputError(
            f"with K = {k:g} the printed activations underflow, overflow or round into a cycle; "
            "change k, or use the method nnbf"
        )
    _sum_costs(inputs, search, network.units)
    return search
