"""Draws of the mean lengths for a traveller, under a prior that is learned from the edges seen.

The logarithms of the edges' means are taken to be normal, so nothing depends on the unit.
"""

import math

import numpy as np

from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array

_PRIOR_SAMPLES = 8  # How many samples the pooled noise is worth.
_MOST_POOLED = 10  # No one edge may count for more in the pool than this many.
# Full draws explore too much where routes are many. Narrower ones alone would give up on an edge
# after bad luck, so they lean towards short lengths, the more so as the trips go by.
_WIDTH, _OPTIMISM = 0.45, 0.06


def draw_costs(samples: Array, rng: np.random.Generator, trip: int) -> Array:
    """The means to plan this trip by.

    The edges seen may be unlike the rest, so trips 10, 100, 1,000... take untried ones as free.
    """
    centre, deviation = _posterior(samples)
    scores = _WIDTH * rng.standard_normal(len(samples)) - _OPTIMISM * math.log(max(trip, 1))
    costs: Array = np.exp(centre + deviation * scores)
    if trip > 1 and math.log10(trip).is_integer():
        costs[samples["count"] == 0] *= 1e-9
    return costs


def estimates(samples: Array) -> Array:
    """The posterior's medians."""
    medians: Array = np.exp(_posterior(samples)[0])
    return medians


def _posterior(samples: Array) -> tuple[Array, Array]:
    """The centre and the standard deviation of the logarithm of each mean."""
    centre, variance = np.empty(len(samples)), np.empty(len(samples))
    _measure(samples, centre, variance)
    _shrink(samples, centre, variance)
    return centre, np.sqrt(variance)


@leaf_jit
def _measure(samples: Array, centre: Array, variance: Array) -> None:
    """What its own samples say of an edge. Its relative noise is shrunk towards the others'."""
    pooled = shares = 1.0
    for edge in samples:
        if edge.count > 1 and edge.mean > 0:
            share = min(edge.count - 1, _MOST_POOLED)
            pooled += share * edge.squares / edge.mean / edge.mean / (edge.count - 1)
            shares += share
    for e, edge in enumerate(samples):
        centre[e], variance[e] = -math.inf, 0.0
        if edge.count and edge.mean > 0:
            squares = _PRIOR_SAMPLES * pooled / shares + edge.squares / edge.mean / edge.mean
            variance[e] = math.log1p(squares / (_PRIOR_SAMPLES + edge.count - 1) / edge.count)
            centre[e] = math.log(edge.mean) + variance[e] / 2


@leaf_jit
def _shrink(samples: Array, centre: Array, variance: Array) -> None:
    """Fit the prior to the measured edges, and move each edge towards it."""
    seen = total = squares = noise = 0.0
    for e in range(len(samples)):
        if centre[e] > -math.inf:
            seen, total, squares = seen + 1, total + centre[e], squares + centre[e] ** 2
            noise += variance[e]
    seen = max(seen, 1.0)
    prior, scatter = total / seen, squares - total**2 / seen
    prior_variance = (1 + max(scatter - noise, scatter / 4)) / seen
    for e in range(len(samples)):
        if not samples[e].count:
            centre[e], variance[e] = prior, prior_variance * (1 + 1 / seen)
        elif centre[e] > -math.inf:
            trust = prior_variance / (prior_variance + variance[e])
            centre[e], variance[e] = prior + trust * (centre[e] - prior), trust * variance[e]
