"""Estimates from a few seeds, each with a 95% interval. A value may be infinite."""

import math

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from pathlearn.support.types import Array

Interval = tuple[float, float, float]
"""An estimate, and its low and high bounds."""

_RESAMPLES, _TAIL = 2000, 0.025
# With fewer, even the range of the runs misses the median more than 5% of the time.
FEWEST_SEEDS = 6


def iqm(values: Array) -> Array:
    """The interquartile mean: that of the middle half, along the last axis."""
    cut = values.shape[-1] // 4
    middle: Array = np.sort(values)[..., cut : values.shape[-1] - cut].mean(axis=-1)
    return middle


def bootstrap(values: Array, resamples: int = _RESAMPLES) -> Interval:
    """The interquartile mean, and its expanded percentile interval.

    Plain percentiles are too narrow for few runs. These lie as far out as Student's t would put
    them (Hesterberg, 2015). scipy's bootstrap interpolates, and so fails on infinity.
    """
    n, value = len(values), float(iqm(values))
    if n < 2:
        return value, math.nan, math.nan
    picks = np.random.default_rng(0).integers(n, size=(resamples, n), dtype=np.int32)
    spread = np.sort(iqm(values[picks]))
    tail = ndtr(math.sqrt(n / (n - 1)) * stdtrit(n - 1, _TAIL))
    cut = int(tail * resamples)
    return value, float(spread[cut]), float(spread[-1 - cut])


def wilson(successes: float, runs: int) -> Interval:
    """A share and its Wilson interval. A bootstrap would call 6 out of 6 certain."""
    share, z = successes / runs, float(ndtri(1 - _TAIL))
    centre = (successes + z**2 / 2) / (runs + z**2)
    reach = z * math.sqrt(runs * share * (1 - share) + z**2 / 4) / (runs + z**2)
    return share, centre - reach if share > 0 else 0.0, centre + reach if share < 1 else 1.0
