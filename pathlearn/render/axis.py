"""Scales and round numbers, for charts and rulers."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.support.types import Array


class Axis(NamedTuple):
    """From 0 to `top`: even up to about `knee`, and logarithmic beyond it."""

    top: float
    knee: float = math.inf

    @property
    def is_even(self) -> bool:
        return self.knee == math.inf

    def shares(self, values: ArrayLike) -> Array:
        """How far along the axis the values lie."""
        if self.is_even:
            return np.array(np.divide(values, self.top))
        return np.array(np.log1p(np.divide(values, self.knee)) / math.log1p(self.top / self.knee))

    def ticks(self, least_gap: float, least_step: float = 1) -> list[float]:
        """Round numbers from 0, which are at least the share `least_gap` of the axis apart."""
        if self.is_even:
            step = next(each for each in round_numbers(least_step) if each >= least_gap * self.top)
            return [step * count for count in range(int(self.top / step + 1e-9) + 1)]
        within = list(itertools.takewhile(lambda each: each <= self.top, round_numbers(least_step)))
        ticks = [0.0]
        for each in [*within[::3][::-1], *within[::-1]]:  # Powers of ten have the first claim.
            if np.abs(self.shares(ticks) - self.shares(each)).min() >= least_gap:
                ticks.append(each)
        return sorted(ticks)


def round_numbers(least: float) -> Iterator[float]:
    """1, 2, 5, 10, 20 and so on, times `least`."""
    return (least * digit * 10**power for power in itertools.count() for digit in (1, 2, 5))


def tick_text(value: float) -> str:
    """Spell a number briefly.

    >>> [tick_text(value) for value in (0.5, 200, 5000, 2e6)]
    ['0.5', '200', '5k', '2M']
    """
    thousands = min(int(math.log10(max(value, 1)) / 3), 4)
    return f"{value / 1000**thousands:.3g}{' kMGT'[thousands]}".strip()
