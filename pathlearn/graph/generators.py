"""Random graphs, grids and DAGs, for experiments and benchmarks."""

import numpy as np

from pathlearn.graph.graph import Graph
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit
from pathlearn.support.options import check_range
from pathlearn.support.types import Array

Range = tuple[float, float]


def random_graph(
    num_nodes: int,
    density: float,
    *,
    costs: Range = (1, 10),
    negative_share: float = 0.0,
    negative_costs: Range = (-10, -1),
    seed: int = 0,
) -> Graph:
    """The NN-BF paper's graphs: of `num_nodes`, each ordered pair is joined with chance `density`.

    Costs are uniform in `costs`, or with probability `negative_share` in `negative_costs`. As in
    the paper, nothing keeps negative edges from forming a negative cycle. `seed` decides the draws.
    """
    check_range("num_nodes", num_nodes, 1)
    check_range("negative_share", negative_share, 0, 1)
    rng = np.random.default_rng(seed)
    sources, targets = random_pairs(rng, num_nodes, density)
    values = _uniform(rng, costs, len(sources))
    if negative_share:
        negative = rng.random(len(values)) < negative_share
        values[negative] = _uniform(rng, negative_costs, int(negative.sum()))
    return Graph(range(num_nodes), sources, targets, values)


def random_dag(num_nodes: int, density: float, *, costs: Range = (1, 10), seed: int = 0) -> Graph:
    """Each of `num_nodes` is joined to each later one with probability `density`.

    Costs are uniform in the range `costs`, and `seed` decides the draws.
    """
    graph = random_graph(num_nodes, density, costs=costs, seed=seed)
    return graph.subset(graph.sources < graph.targets)


def grid_graph(width: int, height: int, *, costs: Range = (1, 10), seed: int = 0) -> Graph:
    """A four-connected grid of `width` × `height` nodes. Node `y * width + x` is at (x, y).

    Each edge has its own cost each way, uniform in the range `costs` and drawn by `seed`.
    """
    check_range("width", width, 1)
    check_range("height", height, 1)
    check_limit("nodes", width * height)
    nodes = np.arange(width * height).reshape(height, width)
    near = np.concatenate([nodes[:, :-1].ravel(), nodes[:-1].ravel()])
    far = np.concatenate([nodes[:, 1:].ravel(), nodes[1:].ravel()])
    return Graph(
        range(nodes.size),
        np.concatenate([near, far]),
        np.concatenate([far, near]),
        _uniform(np.random.default_rng(seed), costs, 2 * len(near)),
        positions=np.column_stack([nodes.ravel() % width, nodes.ravel() // width]).astype(float),
    )


def random_pairs(rng: np.random.Generator, num_nodes: int, density: float) -> tuple[Array, Array]:
    """Pick each ordered pair of different nodes with probability `density`, in O(edges)."""
    check_range("density", density, 0, 1)
    check_limit("nodes", num_nodes)
    pairs = num_nodes * (num_nodes - 1)
    check_limit("edges", round(pairs * density))
    chosen = rng.choice(pairs, rng.binomial(pairs, density), replace=False, shuffle=False)
    chosen.sort()
    sources, others = np.divmod(chosen, max(num_nodes - 1, 1))
    return sources, others + (others >= sources)


def kronecker_pairs(rng: np.random.Generator, num_nodes: int, count: int) -> tuple[Array, Array]:
    """Pick `count` ordered pairs by a Kronecker power of [[0.9, 0.6], [0.6, 0.3]]."""
    check_limit("edges", count)
    pairs = np.empty(0, np.int64)
    while len(pairs) < count:
        sources = targets = np.zeros(max(2 * count, 4096), np.int64)
        for _ in range((num_nodes - 1).bit_length()):
            quadrants = rng.choice(4, len(sources), p=np.array([0.9, 0.6, 0.6, 0.3]) / 2.4)
            sources, targets = 2 * sources + quadrants // 2, 2 * targets + quadrants % 2
        fits = (sources != targets) & (np.maximum(sources, targets) < num_nodes)
        drawn = np.concatenate([pairs, (sources * num_nodes + targets)[fits]])
        pairs = drawn[np.sort(np.unique(drawn, return_index=True)[1])]
    return np.divmod(np.sort(pairs[:count]), num_nodes)


def _uniform(rng: np.random.Generator, bounds: Range, count: int) -> Array:
    if not -np.inf < bounds[0] <= bounds[1] < np.inf:
        raise InputError(f"a range of costs must be finite, with its low end first, not {bounds}")
    return rng.uniform(*bounds, count)
