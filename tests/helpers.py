"""Oracles and small builders that several test files share."""

import math
import subprocess
import sys
from fractions import Fraction

from pathlearn import Graph

COMMAND = [sys.executable, "-m", "pathlearn"]


def graph_of(text, **options):
    """Build from "0>1:2 1>2:3"."""
    edges = [edge.replace(">", ":").split(":") for edge in text.split()]
    return Graph.from_edges([(int(u), int(v), float(cost)) for u, v, cost in edges], **options)


def edge_list(graph):
    ends = graph.labels_of(graph.sources), graph.labels_of(graph.targets)
    return list(zip(*ends, graph.costs.tolist(), strict=True))


def exact_distances(n, arcs, source):
    """Bellman-Ford in fractions. None means that a negative cycle can be reached."""
    distances = [math.inf] * n
    distances[source] = Fraction(0)
    for _ in range(n):
        before = list(distances)
        for u, v, cost in arcs:
            if distances[u] != math.inf and cost != math.inf:
                distances[v] = min(distances[v], distances[u] + Fraction(cost))
        if distances == before:
            return distances
    return None


def cost_of(env, path):
    """A path's true cost, by networkx."""
    import networkx

    if path is None:
        return math.inf
    assert (path[0], path[-1]) == (env.unwrapped.start, env.unwrapped.goal)
    graph = env.unwrapped.graph.to_networkx()
    return (
        networkx.path_weight(graph, path, "weight") if networkx.is_path(graph, path) else math.inf
    )


def is_optimal(env, path):
    """Judged by networkx's Dijkstra, not by our planners."""
    import networkx

    core = env.unwrapped
    best = networkx.dijkstra_path_length(core.graph.to_networkx(), core.start, core.goal)
    return math.isclose(cost_of(env, path), best, rel_tol=1e-9)


def python(code, **options):
    """Run code in a fresh interpreter, and return what it printed."""
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=200, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
