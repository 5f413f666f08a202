"""A posterior over each edge's mean length that is free of units and allows for skew."""

import math

import numpy as np

from pathlearn.agents.sampling.routes import RoutePlanner, Walk
from pathlearn.agents.sampling.samples import Row
from pathlearn.support.jit import jit, leaf_jit
from pathlearn.support.types import Array

# A mean is `centre + scale · t`, where t is Student's, with a standardised gamma as its numerator.
# `skew` is that gamma's, and `doubt` is √(2 / (9 · the degrees of freedom)). A mean is very rarely
# outside `low` to `high`.
POSTERIOR = np.dtype([(name, "f8") for name in ("centre", "scale", "skew", "doubt", "low", "high")])

_PRIOR_SAMPLES = 4  # How many samples the pooled variance is worth.
_MOST_POOLED = 3  # No one edge may count for more in the pool than this many.
_LEAST_SKEW, _MOST_SKEW = 0.01, 2.0
_DRAWS_IN_A_TAIL, _MOST_DRAWS = 50, 400_000


def fit(samples: Array) -> Array:
    """An edge with no samples gets the mean 0, so that no way through it is ever ruled out."""
    posterior = np.empty(len(samples), POSTERIOR)
    _fit(samples, posterior)
    return posterior


def find_rivals(
    posterior: Array,
    planner: RoutePlanner,
    is_open: Array,
    leader: Walk,
    rng: np.random.Generator,
    *,
    margin: float,
    wanted: int,
    most_draws: int,
) -> tuple[list[Walk], int]:
    """Draw the means until `wanted` routes have beaten the leader by `margin` of its length.

    Return those routes, and the number of draws.
    """
    low = np.where(is_open, posterior["low"], math.inf)
    to_tails, from_heads = planner.to_tails(low), planner.from_heads(low)
    longest = posterior["high"][leader].sum() * (1 + 1e-9)
    close = planner.useful[(to_tails + low + from_heads <= longest)[planner.useful]]
    close = close[to_tails[close].argsort(kind="stable")]  # So that few sweeps are needed.
    on_leader = np.zeros(len(low), bool)
    on_leader[leader] = True

    tails, heads = planner.tails.astype(np.int64), planner.heads.astype(np.int64)
    graph = close, tails, heads, from_heads, planner.start, planner.goal
    winners = np.empty((wanted, planner.num_nodes), np.int64)
    found, drawn = _contest(rng, posterior, on_leader, *graph, margin, most_draws, winners)
    rivals = []
    for row in range(found):
        rival, node = [], planner.goal
        while node != planner.start:
            rival.append(edge := winners.item(row, node))
            node = tails.item(edge)
        rivals.append(rival[::-1])
    return rivals, drawn


def credible_interval(posterior: Array, confidence: float) -> tuple[float, float]:
    """For the sum of the given edges' means. It draws from a generator of its own."""
    tail = (1 - confidence) / 2
    totals = np.zeros(min(round(_DRAWS_IN_A_TAIL / tail), _MOST_DRAWS))
    rng = np.random.default_rng(0)
    for e in range(len(posterior)):
        _add_means(posterior, e, rng.standard_normal((2, len(totals))), totals)
    low, high = np.quantile(totals, [tail, 1 - tail]).tolist()
    return low, high


@leaf_jit
def _fit(samples: Array, posterior: Array) -> None:
    # Few samples can agree by chance, so shrink towards what the other edges show: their
    # variance and their variance relative to the mean, in equal parts.
    shares = pooled = pooled_relative = 0.0
    for edge in samples:
        if edge.count > 1:
            share, variance = min(edge.count - 1, _MOST_POOLED), edge.squares / (edge.count - 1)
            shares, pooled = shares + share, pooled + share * variance
            pooled_relative += share * variance / edge.mean**2 if variance else 0.0
    pooled, pooled_relative = pooled / max(shares, 1), (1 + pooled_relative) / (1 + shares)

    for e in range(len(samples)):
        edge, belief = samples[e], posterior[e]
        prior = (pooled_relative * edge.mean**2 + min(pooled, edge.mean**2)) / 2
        # A delay that dwarfs the mean hints at a longer one yet to come, so allow for one such.
        unseen = 2 * max(edge.longest - 2 * edge.mean, 0.0)
        squares = _PRIOR_SAMPLES * prior + edge.squares + unseen**2
        # The skew of the mean under a Bayesian bootstrap: 2 after one long delay, 0 without any.
        skew = 2 * (edge.cubes + unseen**3) / (squares * math.sqrt(squares) + 1e-300)
        skew = min(skew, _MOST_SKEW) if skew > _LEAST_SKEW else _LEAST_SKEW

        freedom = _PRIOR_SAMPLES + max(edge.count - 1, 0.0)
        belief.centre, belief.skew, belief.doubt = edge.mean, skew, math.sqrt(2 / (9 * freedom))
        belief.scale = math.sqrt(squares / freedom / max(edge.count, 1.0))
        reach = belief.scale * (4 + 30 / freedom)
        belief.low, belief.high = max(edge.mean - reach, 0.0), edge.mean + reach * (1 + skew)


@leaf_jit
def _mean(belief: Row, first: float, second: float) -> float:
    """The mean that two normal draws give. A gamma is all but the cube of a normal variable."""
    bend = belief.skew / 6
    numerator = (max(1 - bend * bend + bend * first, 0.0) ** 3 - 1) / (3 * bend)
    chi_square = max(1 - belief.doubt**2 + belief.doubt * second, 0.1) ** 3
    return float(max(belief.centre + belief.scale * numerator / math.sqrt(chi_square), 0.0))


@leaf_jit
def _add_means(posterior: Array, e: int, normals: Array, totals: Array) -> None:
    for i in range(len(totals)):
        totals[i] += _mean(posterior[e], normals[0, i], normals[1, i])


@jit
def _contest(
    rng: np.random.Generator,
    posterior: Array,
    on_leader: Array,
    edges: Array,
    tails: Array,
    heads: Array,
    least_onwards: Array,
    start: int,
    goal: int,
    margin: float,
    most_draws: int,
    winners: Array,
) -> tuple[int, int]:
    """Sweep NN-BF over draws for `edges`, and fill a row of `winners` when the leader is beaten.

    Drawing is the costly part, so a mean is drawn only once a way through it could still win.
    """
    means, distances = np.empty(len(tails)), np.empty(winners.shape[1])
    found = drawn = 0
    while found < len(winners) and drawn < most_draws:
        to_beat = 0.0
        for e in edges:
            means[e], distances[heads[e]], distances[tails[e]] = -1.0, math.inf, math.inf
            if on_leader[e]:
                means[e] = _mean(posterior[e], rng.standard_normal(), rng.standard_normal())
                to_beat += (1 - margin) * means[e]
        distances[start], is_steady = 0.0, False
        while not is_steady:
            is_steady = True
            for e in edges:
                here, head = distances[tails[e]], heads[e]
                if here + posterior[e].low >= min(to_beat - least_onwards[e], distances[head]):
                    continue
                if means[e] < 0:
                    means[e] = _mean(posterior[e], rng.standard_normal(), rng.standard_normal())
                if here + means[e] < distances[head]:
                    distances[head], winners[found, head], is_steady = here + means[e], e, False
        found, drawn = found + (distances[goal] < to_beat), drawn + 1
    return found, drawn
