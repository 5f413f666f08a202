"""`shortest_route` beside NetworKit's bidirectional Dijkstra, on random pairs and on near ones.

Both have the graph prepared, and both return the path and its cost. NetworKit keeps one solver
for all pairs. Our times include placing landmarks, so the first pairs are also shown apart.
"""

from collections.abc import Callable, Iterator

import networkit
import numpy as np

from pathlearn import Graph, read_graph
from pathlearn.graph import grid_graph
from pathlearn.planners import shortest_paths, shortest_route
from pathlearn.planners.route import router_of
from scripts.bench.planners import graphs
from scripts.bench.timing import seconds
from scripts.common import data_file, report

FIRST_PAIRS, PAIRS = 25, 400

Solver = Callable[[list[list[int]]], object]


def graphs_and_map() -> Iterator[tuple[str, Graph]]:
    yield from graphs()
    if path := data_file("movingai/AR0011SR.map"):
        yield "AR0011SR", read_graph(path)


def our_solver(graph: Graph) -> Solver:
    labels = graph.labels
    return lambda pairs: [shortest_route(graph, labels[a], labels[b]).cost for a, b in pairs]


def networkit_solver(graph: Graph) -> Solver:
    networkit.setLogLevel("ERROR")  # It would warn of each pair without a route.
    theirs = networkit.Graph(graph.num_nodes, weighted=True, directed=True)
    columns = (each.tolist() for each in (graph.sources, graph.targets, graph.costs))
    for edge in zip(*columns, strict=True):
        theirs.addEdge(*edge)
    solver = networkit.distance.BidirectionalDijkstra(theirs, 0, 1)

    # The solver only borrows the graph, which this default keeps alive.
    def solve(start: int, goal: int, _: object = theirs) -> float:
        solver.setSource(start)
        solver.setTarget(goal)
        solver.run().getPath()
        return float(solver.getDistance())

    return lambda pairs: [solve(*pair) for pair in pairs]


def compare(name: str, graph: Graph) -> list[str]:
    rng = np.random.default_rng(1)
    pairs = rng.integers(graph.num_nodes, size=(PAIRS, 2)).tolist()
    edges = rng.integers(graph.num_edges, size=PAIRS)
    near = np.column_stack([graph.sources[edges], graph.targets[edges]]).tolist()
    solvers = our_solver(graph), networkit_solver(graph)
    for solve in solvers:
        solve(near[:1])
    near_time = seconds(solvers[0], near)
    scanned_before = router_of(graph).scanned
    batches = [pairs[at : at + FIRST_PAIRS] for at in range(0, PAIRS, FIRST_PAIRS)]
    ours, theirs = np.transpose([[seconds(each, batch) for each in solvers] for batch in batches])
    scanned = router_of(graph).scanned - scanned_before
    expected = [shortest_paths(graph, graph.labels[a]).distances[b] for a, b in batches[0]]
    assert solvers[0](batches[0]) == expected
    return [
        name,
        f"{1e6 * ours.sum() / PAIRS:,.0f}",
        f"{theirs.sum() / ours.sum():.1f}×",
        f"{theirs[0] / ours[0]:.1f}×",
        f"{scanned // PAIRS:,}",
        str(router_of(graph).landmarks.number),
        f"{1e6 * near_time / PAIRS:.1f}",
    ]


if __name__ == "__main__":
    our_solver(grid_graph(40, 40))([[0, 1599]] * 10)  # Loads the compiled code.
    report(
        "bench/routes",
        f"One pair at a time ({PAIRS} random pairs)",
        [
            "graph",
            "µs a pair",
            "vs NetworKit",
            f"over the first {FIRST_PAIRS}",
            "arcs scanned a pair",
            "landmarks",
            "µs for neighbours",
        ],
        [compare(name, graph) for name, graph in graphs_and_map()],
    )
