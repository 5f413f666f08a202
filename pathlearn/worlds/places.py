"""An arena's geometry: where its places are, and which pairs of them see each other."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from pathlearn.graph import Graph
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array

_SHAPES_AT_ONCE = 1 << 17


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


def neighbour_graph(places: Array, threshold: float) -> Graph:
    """Join places within `threshold`, both ways. Each place's edges run anticlockwise."""
    area = math.prod(np.maximum(np.ptp(places, axis=0), threshold))
    check_limit("edges", round(len(places) ** 2 * min(1, math.pi * threshold / area * threshold)))
    points = shapely.points(places)
    sources, targets = shapely.STRtree(points).query(points, "dwithin", threshold)
    dx, dy = (places[targets] - places[sources]).T
    order = np.lexsort(((np.arctan2(dy, dx) + np.pi / 8) % (2 * np.pi), sources))
    order = order[sources[order] != targets[order]]
    edges = sources[order], targets[order], np.hypot(dx, dy)[order]
    return Graph(range(len(places)), *edges, positions=places, undirected=True)


def clear_edges(graph: Graph, obstacles: Sequence[Any]) -> Array:
    """Mark the edges that touch no obstacle anywhere along their length."""
    assert graph.positions is not None
    is_clear = np.ones(graph.num_edges, bool)
    for first in range(0, graph.num_edges if len(obstacles) else 0, _SHAPES_AT_ONCE):
        part = slice(first, first + _SHAPES_AT_ONCE)
        # Lower node first, so that an edge and its reverse round alike.
        ends = np.sort(np.column_stack([graph.sources[part], graph.targets[part]]), axis=1)
        is_clear[part] = ~touches(shapely.linestrings(graph.positions[ends]), obstacles)
    return is_clear


def touches(shapes: Array, obstacles: Sequence[Any]) -> Array:
    hit = np.zeros(len(shapes), bool)
    hit[shapely.STRtree(shapes).query(np.array(obstacles, object), "intersects")[1]] = True
    return hit
