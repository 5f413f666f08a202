"""Compiled draws from a stream whose whole state is one integer, `stream.state`.

A numpy Generator takes longer to pass into compiled code than a step takes to run, and a
thousand environments would need a thousand of them.
"""

import math

import numpy as np

from pathlearn.graph.lengths import Family
from pathlearn.support.jit import leaf_jit, select
from pathlearn.support.types import Array, Struct


def stream_state(generator: np.random.Generator) -> np.uint64:
    """Seed a stream."""
    return generator.integers(2**64, dtype=np.uint64)


@leaf_jit
def uniform(stream: Struct) -> float:
    """A draw from the open interval (0, 1), by SplitMix64."""
    stream.state += np.uint64(0x9E3779B97F4A7C15)
    z = stream.state
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (float((z ^ (z >> np.uint64(31))) >> np.uint64(12)) + 0.5) * 2.0**-52


@leaf_jit
def normal(stream: Struct) -> float:
    return math.sqrt(-2 * math.log(uniform(stream))) * math.cos(2 * math.pi * uniform(stream))


@leaf_jit
def _positive_normal(stream: Struct, location: float) -> float:
    if location >= 0:
        while True:
            draw = location + normal(stream)
            if draw > 0:
                return draw
    # Plain rejection would almost never accept; Robert's (1995) exponential proposal does.
    rate = (math.hypot(location, 2) - location) / 2
    while True:
        draw = -math.log(uniform(stream)) / rate
        if uniform(stream) <= math.exp(-((draw - 1 / rate) ** 2) / 2):
            return draw


@leaf_jit
def gamma(stream: Struct, shape: float) -> float:
    """Marsaglia and Tsang's (2000) method."""
    boost = 1.0
    if shape < 1:
        boost, shape = uniform(stream) ** (1 / shape), shape + 1
    d = shape - 1 / 3
    while True:
        x = normal(stream)
        v = (1 + x / math.sqrt(9 * d)) ** 3
        if v > 0 and math.log(uniform(stream)) < x * x / 2 + d * (1 - v + math.log(v)):
            return boost * d * v


@leaf_jit
def draw_length(stream: Struct, family: int, parameters: Array, first: int, last: int) -> float:
    """Draw from the distribution that `parameters[first:last]` describe."""
    if family == Family.DISCRETE:
        count = (last - first) // 2
        chance, low, span = uniform(stream), np.int64(first), count
        while span > 1:  # A bisection without a branch on chance.
            half = span >> 1
            low = select(parameters[np.uint64(low + half - 1)] < chance, low + half, low)
            span -= half
        return float(parameters[np.uint64(low + count)])
    a, b = float(parameters[first]), float(parameters[last - 1])
    if family == Family.UNIFORM:
        return a + (b - a) * uniform(stream)
    if family == Family.EXPONENTIAL:
        return -a * math.log(uniform(stream))
    if family == Family.NORMAL:
        return b * _positive_normal(stream, a / b)
    if family == Family.LOGNORMAL:
        return a * math.exp(b * normal(stream) - b * b / 2)
    return b * gamma(stream, a)
