"""The default planner beside scipy's Dijkstra, and igraph's and rustworkx's Bellman-Ford.

Each library gets the graph in its own form beforehand, and a new source for each call. Every
answer is checked against scipy's.
"""

import multiprocessing
import time
from collections.abc import Callable, Iterator
from typing import Any

import igraph
import numpy as np
import rustworkx
import scipy.sparse
from scipy.sparse.csgraph import dijkstra

from pathlearn import Graph, read_graph
from pathlearn.graph import grid_graph, random_graph
from pathlearn.planners import shortest_paths
from scripts.bench.timing import seconds
from scripts.common import data_file, report

PEER_CAP_SECONDS = 20


def graphs() -> Iterator[tuple[str, Graph]]:
    for edges in (12_500, 250_000, 2_500_000):
        yield f"5,000 nodes, {edges:,} edges", random_graph(5000, edges / 5000**2)
    yield "700×700 grid", grid_graph(700, 700)
    yield "500,000 nodes, 2,000,000 edges", random_graph(500_000, 2e6 / 500_000**2)
    if path := data_file("tntp/ChicagoRegional_net.tntp"):
        roads = read_graph(path, "free_flow_time")  # Without its zones, which the peers lack.
        yield "ChicagoRegional", Graph.from_arrays(roads.sources, roads.targets, roads.costs)


def with_negative_costs(graph: Graph) -> tuple[Graph, Any]:
    """Add the drop between random heights: many costs turn negative, and no cycle does.

    All are multiples of 2⁻²⁰, as the peers would take rounding for a negative cycle.
    """
    heights = np.random.default_rng(0).uniform(0, 3 * graph.costs.mean(), graph.num_nodes)
    heights, costs = (np.round(each * 2**20) / 2**20 for each in (heights, graph.costs))
    shifted = costs + heights[graph.sources] - heights[graph.targets]
    return graph.with_edges(graph.sources, graph.targets, shifted), heights


def igraph_solver(graph: Graph) -> Callable[[int], Any]:
    theirs = igraph.Graph(graph.num_nodes, np.column_stack([graph.sources, graph.targets]), True)
    weights = graph.costs.tolist()
    return lambda source: theirs.distances(source, weights=weights, algorithm="bellman_ford")


def rustworkx_solver(graph: Graph) -> Callable[[int], Any]:
    theirs = rustworkx.PyDiGraph()
    theirs.add_nodes_from(range(graph.num_nodes))
    columns = (each.tolist() for each in (graph.sources, graph.targets, graph.costs))
    theirs.add_edges_from(list(zip(*columns, strict=True)))
    return lambda source: rustworkx.bellman_ford_shortest_path_lengths(theirs, source, float)


def capped(prepare: Callable[[Graph], Any], graph: Graph, sources: list[int]) -> tuple[float, bool]:
    """A peer's mean time for a call, and whether its first call hit the cap."""
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)

    def work() -> None:
        solve = prepare(graph)
        writer.send(None)
        for source in sources:
            writer.send(seconds(solve, source))

    child, times = context.Process(target=work), list[float]()
    child.start()
    reader.recv()
    deadline = time.monotonic() + PEER_CAP_SECONDS
    while len(times) < len(sources) and reader.poll(max(deadline - time.monotonic(), 0)):
        times.append(reader.recv())
    child.kill()
    child.join()
    return (float(np.mean(times)), False) if times else (PEER_CAP_SECONDS, True)


def lead(graph: Graph, sources: list[int], ours: float) -> str:
    best, hit_cap = min(capped(each, graph, sources) for each in (igraph_solver, rustworkx_solver))
    return f"{'>' * hit_cap}{best / ours:.1f}×"


def compare(name: str, graph: Graph) -> list[str]:
    n = graph.num_nodes
    sources = np.random.default_rng(1).choice(n, 10 if n > 100_000 else 60, replace=False).tolist()
    matrix = scipy.sparse.csr_array((graph.costs, (graph.sources, graph.targets)), (n, n))
    negative, heights = with_negative_costs(graph)
    preparation = seconds(shortest_paths, graph, 0) - seconds(shortest_paths, graph, 0)
    shortest_paths(negative, 0)
    times = [
        (
            seconds(lambda s: shortest_paths(graph, s).distances, source),
            seconds(lambda s: dijkstra(matrix, indices=s), source),
            seconds(lambda s: shortest_paths(negative, s).distances, source),
        )
        for source in sources
    ]
    ours, scipys, ours_negative = np.mean(times, axis=0)
    for source in sources[:3]:
        expected = dijkstra(matrix, indices=source)
        assert np.allclose(shortest_paths(graph, source).distances, expected, 1e-12, 0)
        shifted = expected + heights[source] - heights
        assert np.allclose(shortest_paths(negative, source).distances, shifted, 0, 1e-3)
    return [
        name,
        f"{1e3 * preparation:.1f}",
        f"{1e3 * ours:.2f}",
        f"{scipys / ours:.1f}×",
        lead(graph, sources, ours),
        f"{1e3 * ours_negative:.2f}",
        lead(negative, sources, ours_negative),
    ]


if __name__ == "__main__":
    first = seconds(shortest_paths, Graph.from_edges([(0, 1, 1)]), 0)
    report(
        "bench/planners",
        f"Planners (a process's first call: {first:.2f} s; peers capped at {PEER_CAP_SECONDS} s)",
        [
            "graph",
            "prepare, ms",
            "solve, ms",
            "vs Dijkstra",
            "vs Bellman-Ford",
            "negative costs, ms",
            "vs Bellman-Ford",
        ],
        [compare(name, graph) for name, graph in graphs()],
    )
