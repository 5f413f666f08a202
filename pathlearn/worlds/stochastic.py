"""The built-in graphs with random lengths. Each marks its start and goal in `expected.ends`."""

import math

import numpy as np

from pathlearn.graph import Graph, LogNormal, Normal, StochasticGraph
from pathlearn.graph.generators import kronecker_pairs, random_pairs
from pathlearn.graph.paper_graphs import paper_graph
from pathlearn.planners import shortest_paths
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit
from pathlearn.support.memory import check_memory
from pathlearn.support.options import check_range

PRINTED, GENERATED = ("example", "graph2", "graph3"), ("random", "kronecker")
NAMES = (*PRINTED, *GENERATED, "bridge")
_REDRAWS = 200
_BYTES_PER_EDGE = 600  # While each has its own Python objects.


def built_in_graph(
    name: str, size: int | None, out_degree: float | None, hops: int | None, seed: int
) -> StochasticGraph:
    check_range("layout_seed", seed, 0)
    if name in GENERATED:
        return _generated(name, 50 if size is None else size, out_degree, hops, seed)
    if name == "bridge":
        refuse_shaping(None, out_degree, hops)
        return _bridge(10 if size is None else size, seed)
    refuse_shaping(size, out_degree, hops)
    noise = paper_graph(name)
    noise.expected.ends = noise.expected.labels[0], noise.expected.labels[-1]
    return noise


def refuse_shaping(size: int | None, out_degree: float | None, hops: int | None) -> None:
    if (size, out_degree, hops) != (None, None, None):
        raise InputError(
            "size, out_degree and hops shape only the graphs random and kronecker, "
            "and size the bridge"
        )


def _bridge(size: int, seed: int) -> StochasticGraph:
    """Example 4.1 of Russo and others' tutorial: `size` steps right and `size` down, in any order.

    The log of an edge's mean is normal(−0.5, 1), and the log of its length has the variance 1.
    """
    check_range("size", size, 1)
    check_limit("nodes", (size + 1) ** 2)
    check_memory(2 * size**2 * _BYTES_PER_EDGE, f"a bridge of size {size:,}")
    nodes = [(x, y) for y in range(size + 1) for x in range(size + 1)]
    steps = [((x, y), to) for x, y in nodes for to in ((x + 1, y), (x, y + 1)) if max(to) <= size]
    means = np.random.default_rng(seed).lognormal(-0.5, 1, len(steps)).tolist()
    lengths = [LogNormal(mean, math.sqrt(math.e - 1)) for mean in means]
    edges = [(*step, length) for step, length in zip(steps, lengths, strict=True)]
    noise = StochasticGraph.from_edges(edges, nodes=nodes)
    noise.expected.positions = np.array(nodes) * (1, -1)
    noise.expected.ends = nodes[0], nodes[-1]
    return noise


def _generated(
    kind: str, size: int, out_degree: float | None, hops: int | None, seed: int
) -> StochasticGraph:
    """Section 5.1 of the DLA paper: normal lengths of variance 3, and means from 6 to 200."""
    check_range("size", size, 2)
    degree = min(4, size / 2) if out_degree is None else out_degree
    check_range("out_degree", degree, 1, size - 1 if kind == "random" else size / 2)
    if hops is not None:
        check_range("hops", hops, 1, size - 1)
    check_limit("nodes", size)
    check_limit("edges", round(size * degree))
    check_memory(size * degree * _BYTES_PER_EDGE, f"a graph of {round(size * degree):,} edges")
    rng = np.random.default_rng(seed)
    for _ in range(_REDRAWS):
        if kind == "random":
            sources, targets = random_pairs(rng, size, degree / (size - 1))
        else:
            sources, targets = kronecker_pairs(rng, size, round(size * degree))
        lengths = [Normal(mean, math.sqrt(3)) for mean in rng.uniform(6, 200, len(sources))]
        edges = zip(sources.tolist(), targets.tolist(), lengths, strict=True)
        noise = StochasticGraph.from_edges(edges, nodes=range(size))
        if ends := _pick_ends(noise.expected, hops, rng):
            noise.expected.ends = ends
            return noise
    raise InputError(f"none of {_REDRAWS} such graphs had a best path of {hops} edges; lower hops")


def _pick_ends(graph: Graph, hops: int | None, rng: np.random.Generator) -> tuple[int, int] | None:
    for start in rng.permutation(graph.num_nodes)[:20].tolist():
        parents = shortest_paths(graph, start).parents
        goals = np.flatnonzero(parents >= 0)
        if hops is not None:
            goals = np.array([start])
            for _ in range(hops):
                goals = np.flatnonzero(np.isin(parents, goals))
        if len(goals):
            return start, int(rng.choice(goals))
    return None
