"""An arena's geometry: where its places are, and which pairs of them see each other."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from pathlearn.graph import Graph
from pathlearn.support.limits import check_limit
from pathlearn.support.memory import check_world_size
from pathlearn.support.types import Array

_SHAPES_AT_ONCE = 1 << 17
_TOO_FEW_TO_COUNT = 500


def lattice_counts(bounds: Array, spacing: float) -> Array:
    """How many columns and rows of places fit."""
    with np.errstate(over="ignore"):
        counts: Array = np.maximum(np.floor((bounds[2:] - bounds[:2]) / spacing + 1e-9), 1)
        check_limit("places", counts.prod())
    return counts


def jittered_grid(bounds: Array, spacing: float, jitter: float, rng: np.random.Generator) -> Array:
    """The paper's equation 4: a lattice, row by row from the lower left, plus uniform noise."""
    low, high = bounds.reshape(2, 2)
    counts = lattice_counts(bounds, spacing)
    rows, columns = np.divmod(np.arange(int(counts.prod())), int(counts[0]))
    centred = np.column_stack([columns, rows]) - (counts - 1) / 2
    places: Array = (
        (low + high) / 2 + spacing * centred + rng.uniform(-jitter, jitter, centred.shape)
    )
    return places


def check_lattice(bounds: Array, spacing: float, threshold: float) -> None:
    """Refuse a lattice that would have too many edges, before any place is made."""
    counts = lattice_counts(bounds, spacing)
    shares = threshold / np.maximum((counts - 1) * spacing, threshold)
    _check_size(counts.prod(), counts.prod() ** 2 * min(1, math.pi * shares.prod()))


def check_places(places: Array, threshold: float) -> None:
    """Refuse listed places that would have too many edges. They may cluster, so this counts."""
    if len(places) > _TOO_FEW_TO_COUNT:
        from scipy.spatial import KDTree

        tree = KDTree(places)
        _check_size(len(places), tree.count_neighbors(tree, threshold) - len(places))


def _check_size(num_places: float, num_edges: float) -> None:
    check_limit("edges", round(num_edges))
    check_world_size(num_places, num_edges)


def neighbour_graph(places: Array, threshold: float) -> Graph:
    """Join places within `threshold`, both ways. Each place's edges run anticlockwise."""
    points = shapely.points(places)
    sources, targets = shapely.STRtree(points).query(points, "dwithin", threshold)
    dx, dy = (places[targets] - places[sources]).T
    order = np.lexsort(((np.arctan2(dy, dx) + np.pi / 8) % (2 * np.pi), sources))
    order = order[sources[order] != targets[order]]
    edges = sources[order], targets[order], np.hypot(dx, dy)[order]
    return Graph(range(len(places)), *edges, positions=places, undirected=True)


def clear_edges(graph: Graph, obstacles: Sequence[shapely.Geometry]) -> Array:
    """Mark the edges that touch no obstacle anywhere along their length."""
    assert graph.positions is not None
    is_clear = np.ones(graph.num_edges, bool)
    for first in range(0, graph.num_edges if len(obstacles) else 0, _SHAPES_AT_ONCE):
        part = slice(first, first + _SHAPES_AT_ONCE)
        # Lower node first, so that an edge and its reverse round alike.
        ends = np.sort(np.column_stack([graph.sources[part], graph.targets[part]]), axis=1)
        is_clear[part] = ~touches(shapely.linestrings(graph.positions[ends]), obstacles)
    return is_clear


def touches(shapes: Array, obstacles: Sequence[shapely.Geometry]) -> Array:
    """Mark the shapes that touch an obstacle."""
    hit = np.zeros(len(shapes), bool)
    hit[shapely.STRtree(shapes).query(np.array(obstacles, object), "intersects")[1]] = True
    return hit
