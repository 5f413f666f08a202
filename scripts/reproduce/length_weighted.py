"""The path-length-weighted distance beside the ordinary one, and what its filters prune."""

import math
from typing import Any

import numpy as np

from pathlearn import Graph
from pathlearn.graph import random_dag
from pathlearn.planners import length_weighted_paths, shortest_paths
from scripts.reproduce.tools import by_mode, figure, report, save

EXAMPLES = {
    "tree": "ab2 ac3 bd2 be5 cf1 cg4 dh1 fi6",
    "star": "ab3 bc1 ad2 de4 af5 ag1 gh1 hi4",
    "disconnected": "ab2 bc3 ad4 dc2 ce1 fg2 gh1",
}


def graph_of(text: str) -> Graph:
    return Graph.from_edges((edge[0], edge[1], float(edge[2:])) for edge in text.split())


def draw(axes: Any, graph: Graph, distances: Any) -> None:
    """Each node is as far to the right as it is from a. Those out of reach are on the margin."""
    margin = 1.25 * distances[np.isfinite(distances)].max()
    xs, ys = np.minimum(distances, margin), -np.arange(graph.num_nodes)
    arrow = {"arrowstyle": "->", "color": "grey", "shrinkA": 8, "shrinkB": 8}
    for u, v in zip(graph.sources, graph.targets, strict=True):
        axes.annotate("", (xs[v], ys[v]), (xs[u], ys[u]), arrowprops=arrow)
    axes.scatter(xs, ys, 190, ["C1" if each < math.inf else "C7" for each in distances], zorder=3)
    for label, x, y in zip(graph.labels, xs, ys, strict=True):
        axes.text(x, y, label, color="white", ha="center", va="center", zorder=4)
    axes.set(yticks=[], xlim=(-margin / 12, margin * 1.08), ylim=(-graph.num_nodes, 1))


def drawings() -> None:
    drawing, grid = figure(3, 3, (11, 8))
    for row, (name, text) in zip(grid, EXAMPLES.items(), strict=True):
        graph = graph_of(text)
        searches = [
            shortest_paths(graph, "a"),
            *(length_weighted_paths(graph, "a", k) for k in (1, 2)),
        ]
        for axes, title, paths in zip(row, ("ordinary", "k = 1", "k = 2"), searches, strict=True):
            draw(axes, graph, paths.distances)
            axes.set_title(f"{name}: {title}")
    drawing.supxlabel("distance from a (grey: infinite)")
    save(drawing, "length-weighted")


def prefix() -> None:
    edges = "ac1 ab2 bc2 cd10"
    paths = length_weighted_paths(graph_of(edges), "a")
    rows = [[end, " → ".join(paths.path(end)), f"{paths.distance(end):.3g}"] for end in "cd"]
    report(
        "length-weighted-prefix",
        f"A best path's prefix need not be best ({edges}; k = 1)",
        ["to", "best path", "distance"],
        rows,
    )


def pruning() -> None:
    count, rows = by_mode(50, 500), []
    for name, sign in (("never-fall", 1), ("never-rise", -1)):
        kept = []
        for seed in range(count):
            dag = random_dag(40, 0.3, seed=seed)
            # A weight between the numbers of its edge's ends cannot fall along a path.
            between = dag.sources + (dag.targets - dag.sources) * (dag.costs - 1) / 9
            dag = dag.with_edges(dag.sources, dag.targets, between if sign > 0 else 40 - between)
            paths = np.eye(40)[0]
            for u, v in zip(dag.sources, dag.targets, strict=True):
                paths[v] += paths[u]
            kept.append(
                [
                    paths.sum(),
                    *(
                        length_weighted_paths(dag, 0, filter=each).paths_kept
                        for each in ("general", name)
                    ),
                ]
            )
        rows.append([name, *(f"{each:,.0f}" for each in np.mean(kept, axis=0))])
    title = f"Paths kept from the first node: means over {count} DAGs of 40 nodes, density 0.3"
    report(
        "length-weighted-pruning",
        title,
        ["weights", "no filter", "general filter", "special filter"],
        rows,
    )


if __name__ == "__main__":
    drawings()
    prefix()
    pruning()
