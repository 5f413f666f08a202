"""Building a graph and searching it once, beside scipy's `csr_array` and `dijkstra`.

The edges come in the generator's order, shuffled, or as a COO matrix. Given a CSR matrix, scipy
has nothing left to build, while a Graph still takes its own copy.
"""

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import dijkstra

from pathlearn import Graph
from pathlearn.planners import shortest_paths
from pathlearn.support.types import Array
from scripts.bench.planners import graphs
from scripts.bench.timing import medians
from scripts.common import report


def from_arrays(n: int, sources: Array, targets: Array, costs: Array) -> list[float]:
    return medians(
        [
            lambda: shortest_paths(Graph.from_arrays(sources, targets, costs, n), 0),
            lambda: dijkstra(csr_array((costs, (sources, targets)), (n, n)), indices=0),
        ]
    )


def from_matrix(matrix: coo_array | csr_array) -> list[float]:
    return medians(
        [lambda: shortest_paths(Graph.from_scipy(matrix), 0), lambda: dijkstra(matrix, indices=0)]
    )


def compare(name: str, graph: Graph) -> list[str]:
    n = graph.num_nodes
    # Plain copies, since a Graph would share another's arrays and so skip work.
    sources, targets, costs = map(np.array, (graph.sources, graph.targets, graph.costs))
    order = np.random.default_rng(0).permutation(graph.num_edges)
    matrix = coo_array((costs, (sources, targets)), (n, n))
    times = [
        from_arrays(n, sources, targets, costs),
        from_arrays(n, sources[order], targets[order], costs[order]),
        from_matrix(matrix),
        from_matrix(matrix.tocsr()),
    ]
    return [name, f"{1e3 * times[0][0]:.1f}", *(f"{theirs / ours:.1f}×" for ours, theirs in times)]


if __name__ == "__main__":
    report(
        "bench/first_search",
        "Building a graph, and one search",
        ["graph", "from arrays, ms", "vs scipy", "shuffled", "from COO", "from CSR"],
        [compare(name, graph) for name, graph in graphs()],
    )
