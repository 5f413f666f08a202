"""A posterior over each edge's mean length that is free of units and allows for skew."""

from typing import NamedTuple

import numpy as np

from pathlearn.support.types import Array

_PRIOR_SAMPLES = 4  # How many samples the pooled variance is worth.
_MOST_POOLED = 3  # No one edge may count for more in the pool than this many.


class Posterior(NamedTuple):
    """Each mean is `centre + scale · t`: Student's t, with a gamma's skew in its numerator."""

    centre: Array
    scale: Array
    freedom: Array
    skew: Array

    def of(self, edges: Array) -> "Posterior":
        return Posterior(*(column[edges] for column in self))

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """Draw `count` rows of means. In a large graph most edges are untried, and need no draw."""
        means, unsure = np.tile(self.centre, (count, 1)), np.flatnonzero(self.scale)
        centre, scale, freedom, skew = self.of(unsure)
        size, shape = (count, len(unsure)), 4 / skew**2
        standard = (rng.standard_gamma(shape, size) - shape) / np.sqrt(shape)
        t = standard * np.sqrt(freedom / rng.chisquare(freedom, size))
        means[:, unsure] = np.maximum(centre + scale * t, 0)
        return means

    def bounds(self) -> tuple[Array, Array]:
        """Means that a draw very rarely falls outside."""
        reach = self.scale * (4 + 30 / self.freedom)
        return np.maximum(self.centre - reach, 0), self.centre + reach * (1 + self.skew)


def fit(count: Array, mean: Array, squares: Array, cubes: Array, longest: Array) -> Posterior:
    """An edge with no samples gets the mean 0, so that no way through it is ever ruled out."""
    freedom = np.maximum(count - 1, 0)
    variance = squares / np.maximum(freedom, 1)
    # Few samples can agree by chance, so shrink towards what the other edges show: their
    # variance and their variance relative to the mean, in equal parts.
    share = np.minimum(freedom, _MOST_POOLED)
    relative = np.divide(variance, mean**2, out=np.zeros_like(mean), where=mean > 0)
    pooled_relative = (1 + share @ relative) / (1 + share.sum())
    pooled = share @ variance / max(share.sum(), 1)
    prior = (pooled_relative * mean**2 + np.minimum(pooled, mean**2)) / 2

    # A delay that dwarfs the mean hints at a longer one yet to come, so allow for one such.
    unseen = 2 * np.maximum(longest - 2 * mean, 0)
    squares, cubes = squares + unseen**2, cubes + unseen**3
    shrunk = (_PRIOR_SAMPLES * prior + squares) / (_PRIOR_SAMPLES + freedom)

    # The skew of the mean under a Bayesian bootstrap: 2 after one long delay, 0 without any.
    total = np.sqrt(squares + _PRIOR_SAMPLES * prior) ** 3
    skew = 2 * np.divide(cubes, total, out=np.zeros_like(mean), where=total > 0)
    scale = np.sqrt(shrunk / np.maximum(count, 1))
    return Posterior(mean, scale, _PRIOR_SAMPLES + freedom, skew.clip(0.01, 2))
