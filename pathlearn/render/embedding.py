"""Find positions for a graph that has none, and part nodes that crowd each other."""

import numpy as np

from pathlearn.graph import Graph
from pathlearn.support.types import Array

_MOST_FOR_NETWORKX, _PIVOTS, _MOST_EDGES_TO_CLEAR = 320, 24, 250


def positions_by_hops(graph: Graph) -> Array:
    """Keep nodes about as far apart as the edges between them are many."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    n = graph.num_nodes
    is_small = n <= _MOST_FOR_NETWORKX
    matrix = coo_array((np.ones(graph.num_edges), (graph.sources, graph.targets)), shape=(n, n))
    pivots = (
        np.arange(n) if is_small else np.random.default_rng(0).choice(n, _PIVOTS, replace=False)
    )
    hops = dijkstra(matrix.tocsr(), directed=False, indices=pivots, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1

    # Pivot MDS (Brandes and Pich) takes linear time; jitter parts nodes that it cannot tell apart.
    squares = hops**2 - (hops**2).mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes = np.linalg.svd(squares, full_matrices=False)[2][:2].T
    positions = np.column_stack([axes[:, 0], axes[:, -1]])
    positions += np.random.default_rng(0).normal(0, positions.std() / 12, (n, 2))
    if is_small and n > 2:
        import networkx

        apart = {u: dict(enumerate(row)) for u, row in enumerate(hops.tolist())}
        first = dict(enumerate(positions / positions.std()))
        found = networkx.kamada_kawai_layout(networkx.empty_graph(n), dist=apart, pos=first)
        positions = np.array([found[node] for node in range(n)])
        if graph.num_edges <= _MOST_EDGES_TO_CLEAR:
            _clear_of_edges(positions, graph)
    return positions if positions[0, 0] <= positions[-1, 0] else -positions


def spread_out(positions: Array) -> Array:
    """Push apart nodes that would leave no room for an arrow between them."""
    count = len(positions)
    room = (np.ptp(positions, axis=0).max() or 1) * min(0.62 / count**0.5, 0.2)
    spread = positions + np.random.default_rng(0).normal(0, room * 1e-6, (count, 2))
    for _ in range(80):
        away = spread[:, None] - spread
        gaps = np.maximum(np.linalg.norm(away, axis=2), room * 1e-12)
        spread += (away * (np.maximum(room - gaps, 0) / gaps)[:, :, None]).sum(axis=1) / 4
    return np.array(spread)


def offsets_from(points: Array, starts: Array, ends: Array) -> Array:
    """The vectors to points from the nearest spots of line segments."""
    steps = ends - starts
    along = ((points - starts) * steps).sum(axis=-1) / np.maximum((steps**2).sum(axis=-1), 1e-12)
    offsets: Array = points - starts - along.clip(0, 1)[..., None] * steps
    return offsets


def _clear_of_edges(positions: Array, graph: Graph) -> None:
    """Nudge nodes off the edges of others, which would seem to pass through them."""
    room = 0.36 * np.ptp(positions, axis=0).max() / graph.num_nodes**0.5
    nodes = np.arange(graph.num_nodes)[:, None]
    is_other = (nodes != graph.sources) & (nodes != graph.targets)
    for _ in range(60):
        away = offsets_from(positions[:, None], positions[graph.sources], positions[graph.targets])
        gaps = np.maximum(np.linalg.norm(away, axis=2), 1e-9)
        pushes = away * (is_other * np.maximum(room - gaps, 0) / gaps)[:, :, None] / 8
        positions += pushes.sum(axis=1)
        for ends in (graph.sources, graph.targets):
            np.subtract.at(positions, ends, pushes.sum(axis=0) / 2)
