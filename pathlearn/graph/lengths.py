"""Distributions of an edge's length. Each knows its true mean; `sampling` draws from them."""

import enum
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pathlearn.support.errors import InputError
from pathlearn.support.options import check_positive, check_range
from pathlearn.support.types import Array


class Family(enum.IntEnum):
    FIXED = 0
    DISCRETE = 1
    UNIFORM = 2
    EXPONENTIAL = 3
    NORMAL = 4
    LOGNORMAL = 5
    GAMMA = 6


class Distribution(ABC):
    """The distribution of one edge's length, whose true mean is `expectation`."""

    @abstractmethod
    def compiled(self) -> tuple[float, Family, Sequence[float]]:
        """Check the parameters; return the true mean, the family and what its sampler needs."""

    @property
    def expectation(self) -> float:
        return self.compiled()[0]


@dataclass(frozen=True)
class Discrete(Distribution):
    """One of `values`, with the chances that `probabilities` gives in the same order."""

    values: Sequence[float]
    probabilities: Sequence[float]

    def compiled(self) -> tuple[float, Family, Sequence[float]]:
        if not 0 < len(self.values) == len(self.probabilities):
            raise InputError("there must be one probability for each length, and at least one")
        for value, probability in zip(self.values, self.probabilities, strict=True):
            check_range("a length", value, 0)
            check_range("a probability", probability, 0, 1)
        total = math.fsum(self.probabilities)
        if abs(total - 1) > 1e-5:  # Thirds are typed as 0.333333.
            raise InputError(f"the probabilities sum to {total:.6g}, not 1")
        shares = np.array(self.probabilities, float) / total
        mean = math.fsum(shares * np.array(self.values, float))
        return mean, Family.DISCRETE, [*np.cumsum(shares), *self.values]


@dataclass(frozen=True)
class Empirical(Distribution):
    """One of the lengths in `observations`, all equally likely."""

    observations: Sequence[float]

    def compiled(self) -> tuple[float, Family, Sequence[float]]:
        count = len(self.observations)
        return Discrete(self.observations, [1 / max(count, 1)] * count).compiled()


@dataclass(frozen=True)
class Uniform(Distribution):
    """Uniform from `low` to `high`."""

    low: float
    high: float

    def compiled(self) -> tuple[float, Family, Sequence[float]]:
        check_range("low", self.low, 0)
        check_range("high", self.high, self.low)
        return (self.low + self.high) / 2, Family.UNIFORM, (self.low, self.high)


@dataclass(frozen=True)
class Exponential(Distribution):
    """Exponential with this `mean`."""

    mean: float

    def compiled(self) -> tuple[float, Family, Sequence[float]]:
        check_range("the mean", self.mean, 0)
        return self.mean, Family.EXPONENTIAL, (self.mean,)


@dataclass(frozen=True)
class Normal(Distribution):
    """Normal with deviation `sd`, cut off at zero, which lifts its expectation above `mean`."""

    mean: float
    sd: float

    def compiled(self) -> tuple[float, Family, Sequence[float]]:
        check_range("the mean", self.mean, 0)
        check_positive("the standard deviation", self.sd)
        lifted = self.sd * float(positive_normal_mean(np.array(self.mean / self.sd)))
        return lifted, Family.NORMAL, (self.mean, self.sd)


@dataclass(frozen=True)
class LogNormal(Distribution):
    """Lognormal with this `mean`. `cv` is the standard deviation over the mean."""

    mean: float
    cv: float

    def compiled(self) -> tuple[float, Family, Sequence[float]]:
        check_range("the mean", self.mean, 0)
        check_range("the coefficient of variation", self.cv, 0, 1e6)
        return self.mean, Family.LOGNORMAL, (self.mean, math.sqrt(math.log1p(self.cv**2)))


@dataclass(frozen=True)
class Gamma(Distribution):
    """Gamma-distributed, with the mean `shape` × `scale`."""

    shape: float
    scale: float

    def compiled(self) -> tuple[float, Family, Sequence[float]]:
        check_positive("the shape", self.shape)
        check_positive("the scale", self.scale)
        return self.shape * self.scale, Family.GAMMA, (self.shape, self.scale)


def positive_normal_mean(location: Array) -> Array:
    """E[X | X > 0] for X ~ N(location, 1)."""
    from scipy.special import erfcx

    direct = location + math.sqrt(2 / math.pi) / erfcx(-location / math.sqrt(2))
    depth = np.maximum(-location, 1e3)  # Far below zero the two terms above cancel.
    return np.where(location > -1e3, direct, (1 - 2 / depth / depth) / depth)


def positive_normal_location(mean: Array) -> Array:
    """Invert `positive_normal_mean` by bisection."""
    low, high = mean - 1 / mean, mean
    for _ in range(64):
        middle = (low + high) / 2
        above = positive_normal_mean(middle) > mean
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return high
