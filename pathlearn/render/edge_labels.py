"""Print a number on each edge, where it covers the least."""

import numpy as np

from pathlearn.render import theme
from pathlearn.render.canvas import Canvas
from pathlearn.render.embedding import offsets_from
from pathlearn.render.fonts import text_width
from pathlearn.render.placement import Placement, right_of, unit_vectors
from pathlearn.support.types import Array

_PLACES_ALONG = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18])


def draw_numbers(canvas: Canvas, place: Placement, texts: dict[int, str]) -> None:
    """Where two edges join the same nodes, each one's number stands on its own right."""
    size = float(np.clip(place.unit * 0.1, 9.5 * place.em, 13 * place.em))
    tails, heads = place.graph.sources, place.graph.targets
    between: dict[frozenset[int], list[int]] = {}
    for edge in np.intersect1d(list(texts), place.edges).tolist():
        between.setdefault(frozenset((tails[edge], heads[edge])), []).append(edge)
    others = place.segments(np.array([edges[0] for edges in between.values()], int))
    # What a number should keep clear of, as rows of x, y, half the width and half the height.
    radius = place.radius + 3 * place.em
    taken = np.column_stack(
        [place.pixels, place.stretch + radius, np.full(len(place.pixels), radius)]
    )
    for number, edges in enumerate(between.values()):
        is_shared = len({texts[edge] for edge in edges}) == 1
        for edge in edges[:1] if is_shared else edges:
            half = np.array([text_width(texts[edge], size) + 0.7 * size, 1.3 * size]) / 2
            starts, ends = place.segments(np.array([edge]))
            spots = starts + _PLACES_ALONG[:, None] * (ends - starts)
            if len(edges) > 1 and (place.layout.has_arrows or not is_shared):
                right = right_of(unit_vectors(ends - starts))
                spots += right * (np.abs(right) @ half + place.route_width / 2)
            lines = [np.delete(each, number, axis=0) for each in others]
            spot = spots[_clutter(spots, half, taken, *lines).argmin()]
            taken = np.vstack([taken, [*spot, *half]])
            reach = (max(half[0] - half[1], 0), 0)
            canvas.strokes(spot - reach, spot + reach, 2 * half[1], theme.PAPER)
            canvas.text(texts[edge], tuple(spot), size, align="center")


def _clutter(spots: Array, half: Array, taken: Array, starts: Array, ends: Array) -> Array:
    """For each spot: the area of names and numbers that it would cover, and less for each line."""
    overlaps = (half + taken[:, 2:] - np.abs(spots[:, None] - taken[:, :2])).clip(0)
    crossings = (np.abs(offsets_from(spots[:, None], starts, ends)) < half + 1).all(axis=2)
    return np.array(overlaps.prod(axis=2).sum(axis=1) + 0.1 * half.prod() * crossings.sum(axis=1))
