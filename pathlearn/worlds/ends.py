"""Choose a start and a goal that the user left open."""

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.adjacency import Direction
from pathlearn.planners import shortest_paths
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array


def far_apart(graph: Graph, start: int | None, goal: int | None) -> tuple[int, int]:
    """Fill in the missing ends, as far from the other as a route can lead."""
    if start is None:
        start = _farthest(graph, _well_connected(graph) if goal is None else goal, "in")
    return start, _farthest(graph, start, "out") if goal is None else goal


def any_other_end(graph: Graph, start: int | None, goal: int | None, seed: int) -> tuple[int, int]:
    """Draw the missing end from all that a route joins to the other."""
    rng = np.random.default_rng(seed)
    if start is None:
        assert goal is not None
        start = int(rng.choice(np.flatnonzero(_distances(graph, goal, "in") >= 0)))
    if goal is None:
        goal = int(rng.choice(np.flatnonzero(_distances(graph, start, "out") >= 0)))
    return start, goal


def _farthest(graph: Graph, node: int, direction: Direction) -> int:
    return int(_distances(graph, node, direction).argmax())


def _distances(graph: Graph, node: int, direction: Direction) -> Array:
    """The distances from or to `node`, with −1 for itself and where no route leads."""
    distances = shortest_paths(graph, graph.labels[node], direction=direction).distances.copy()
    distances[np.isinf(distances)] = distances[node] = -1
    if distances.max() < 0:
        way = "from" if direction == "out" else "to"
        raise InputError(f"no route leads {way} {graph.node_text(node)}")
    return distances


def _well_connected(graph: Graph) -> int:
    """The node that most edges lead to, in the largest strongly connected part."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    usable = np.isfinite(graph.costs) & (graph.sources != graph.targets)
    if not usable.any():
        raise InputError("no edge joins two nodes, so there is no route to learn")
    ends = graph.sources[usable], graph.targets[usable]
    matrix = coo_array((np.ones(usable.sum()), ends), shape=(graph.num_nodes,) * 2)
    parts = connected_components(matrix, connection="strong")[1]
    in_degrees = np.bincount(ends[1], minlength=graph.num_nodes)
    return int(np.lexsort((in_degrees, np.bincount(parts)[parts]))[-1])
