"""The answers of `pathlearn solve`: to every node, to one, or to a scenario's queries."""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pathlearn import planners
from pathlearn.cli import terminal
from pathlearn.formats.movingai import read_scenario
from pathlearn.graph import Graph
from pathlearn.planners.length_weighted import LengthWeightedPaths
from pathlearn.planners.route import Route
from pathlearn.planners.tree import PathTree
from pathlearn.support.text import finite, label_text, number_text
from pathlearn.support.types import Label


class Answer(NamedTuple):
    """What --json prints, the table, the last line, and the edges of a route if there is one."""

    document: dict[str, Any]
    rows: list[list[Any]]
    verdict: str
    edges: list[int] | None = None


class Search(NamedTuple):
    """The planners check `method` and `direction`, which are as the user typed them."""

    method: Any
    direction: Any
    k: float | None
    power: float

    def tree(self, graph: Graph, start: Label) -> PathTree | LengthWeightedPaths:
        if self.method == "length-weighted":
            return planners.length_weighted_paths(
                graph, start, direction=self.direction, power=self.power
            )
        return planners.shortest_paths(
            graph, start, method=self.method, direction=self.direction, k=self.k
        )

    def route(self, graph: Graph, start: Label, goal: Label) -> Route:
        if (self.method, self.direction, self.k) == ("nnbf", "out", None):
            return planners.shortest_route(graph, start, goal)
        tree = self.tree(graph, start)
        return Route(tree.path(goal), tree.path_edges(goal), tree.distance(goal))


def tree_answer(graph: Graph, start: int, search: Search, names: Sequence[str] | None) -> Answer:
    paths = search.tree(graph, graph.labels[start])
    is_named = names is not None and len(set(names)) == len(names)
    labels = names if names and is_named else list(map(label_text, graph.labels))
    distances = list(map(finite, paths.distances.tolist()))
    parents = [None if parent < 0 else labels[parent] for parent in paths.parents.tolist()]
    document = {
        "distances": dict(zip(labels, distances, strict=True)),
        "parents": dict(zip(labels, parents, strict=True)),
    }
    rows = [
        [labels[i], distances[i], parents[i]]
        for i in np.argsort(paths.distances, kind="stable").tolist()
    ]
    verdict = f"{len(labels) - distances.count(None):,} of {len(labels):,} nodes can be reached."
    return Answer(document, [["node", "distance", "parent"], *rows], verdict)


def route_answer(
    graph: Graph, start: int, goal: int, search: Search, names: Sequence[str] | None
) -> Answer:
    def spelt(node: int) -> str:
        return names[node] if names else graph.node_text(node)

    path, edges, cost = search.route(graph, graph.labels[start], graph.labels[goal])
    header = ["node", "edge cost", "total"]
    if path is None or edges is None:
        return Answer({"path": None, "cost": None}, [header], f"No path leads to {spelt(goal)}.")
    nodes = [*map(graph.index, path)]
    labels, costs = [*map(spelt, nodes)], graph.costs[edges].tolist()
    totals = itertools.accumulate(map(Fraction, costs), initial=Fraction(0))
    rows = [
        [label, each, float(total)]
        for label, each, total in zip(labels, [None, *costs], totals, strict=True)
    ]
    if graph.frame is not None:
        header += ["x (m)", "y (m)"]
        metres = (np.array(path) @ graph.frame[:, :2].T + graph.frame[:, 2]).round(9)
        rows = [row + point for row, point in zip(rows, metres.tolist(), strict=True)]
    verdict = f"Cost {number_text(cost)} by {terminal.path_text(labels)}"
    return Answer({"path": labels, "cost": cost}, [header, *rows], verdict, edges)


def scenario_answer(graph: Graph, path: Path, search: Search) -> Answer:
    queries = read_scenario(path, graph)
    costs = [search.route(graph, query.start, query.goal).cost for query in queries]
    pairs = list(zip(queries, costs, strict=True))
    rows = [
        [label_text(q.start), label_text(q.goal), finite(cost), q.published_cost]
        for q, cost in pairs
    ]
    agreeing = sum(abs(cost - query.published_cost) < 0.011 for query, cost in pairs)
    verdict = f"{agreeing:,} of {len(queries):,} costs are within 0.01 of the published ones."
    return Answer(
        {"costs": list(map(finite, costs))},
        [["start", "goal", "cost", "published"], *rows],
        verdict,
    )
