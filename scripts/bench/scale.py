"""The planners at their largest: a complete graph, many sources, and a large DAG."""

import tracemalloc

import numpy as np

from pathlearn import Graph
from pathlearn.graph import grid_graph, random_dag, random_graph
from pathlearn.planners import length_weighted_paths, many_shortest_paths, shortest_paths
from scripts.bench.timing import medians, seconds
from scripts.common import report


def complete_graph(lowest: int) -> list[str]:
    """With costs from 1 the search can prove early that it is done; from 0 it reads every edge."""
    graph, sources = random_graph(5000, 1.0, costs=(lowest, 10)), iter(range(1, 5000))
    preparation = seconds(shortest_paths, graph, 0)
    ours, one_pass = medians(
        [
            lambda: shortest_paths(graph, next(sources)),
            lambda: (graph.costs.max(), graph.targets.max()),
        ]
    )
    return [
        f"complete graph, 24,995,000 edges, costs {lowest} to 10 (paper: under 100 ms)",
        f"{1e3 * ours:.0f} ms, after {preparation:.1f} s to prepare; one pass over its costs and "
        f"targets takes {1e3 * one_pass:.0f} ms",
    ]


def threads() -> list[str]:
    graph = grid_graph(400, 400)
    works = [
        lambda n=n: many_shortest_paths(graph, range(0, 160_000, 1600), threads=n) for n in (1, 2)
    ]
    one, two = medians(works)
    return ["100 sources on a 400×400 grid, 2 threads", f"{one / two:.2f}× one thread"]


def length_weighted(name: str, dag: Graph) -> list[str]:
    length_weighted_paths(Graph.from_edges([(0, 1, 1)]), 0)
    source = int(np.bincount(dag.sources)[:100].argmax())
    tracemalloc.start()
    time = seconds(length_weighted_paths, dag, source)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    kept = length_weighted_paths(dag, source).paths_kept
    return [
        f"length-weighted, {name} DAG of 100,000 nodes and {dag.num_edges / 1e6:.1f} million edges",
        f"{time:.1f} s, {peak / 1e6:.0f} MB, {kept:,} paths kept",
    ]


def deep_dag() -> Graph:
    rng, sources = np.random.default_rng(0), np.arange(99_999).repeat(10)
    targets = np.minimum(sources + rng.integers(1, 1000, len(sources)), 99_999)
    return Graph.from_arrays(sources, targets, rng.uniform(1, 10, len(sources)))


if __name__ == "__main__":
    rows = [complete_graph(1), complete_graph(0), threads()]
    rows += [
        length_weighted("random", random_dag(100_000, 2e-4)),
        length_weighted("deep", deep_dag()),
    ]
    report("bench/scale", "Scale", ["case", "result"], rows)
