import math

import numpy as np
import pytest
from scipy import stats

from pathlearn import Graph, InputError, make_env
from pathlearn.graph import (
    Discrete,
    Empirical,
    Exponential,
    Gamma,
    LogNormal,
    Normal,
    StochasticGraph,
    Uniform,
)


def samples(graph, count=20_000, **options):
    env = make_env(graph, start="a", goal="b", **options)
    env.reset(seed=1)
    lengths = []
    for _ in range(count):
        lengths.append(-env.step(0)[1])
        env.reset()
    return np.array(lengths), env.unwrapped.optimal_cost()


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (Uniform(2, 5), stats.uniform(2, 3)),
        (Exponential(3), stats.expon(scale=3)),
        (Normal(1, 2), stats.truncnorm(-0.5, math.inf, 1, 2)),
        (Gamma(0.4, 2), stats.gamma(0.4, scale=2)),
        (Gamma(7, 0.5), stats.gamma(7, scale=0.5)),
        (LogNormal(4, 1), stats.lognorm(math.log(2) ** 0.5, scale=4 / 2**0.5)),
    ],
)
def test_draws_and_true_means_match_scipy(ours, theirs):
    drawn, mean = samples(StochasticGraph.from_edges([("a", "b", ours)]))
    assert stats.kstest(drawn, theirs.cdf).pvalue > 0.001
    assert mean == pytest.approx(theirs.mean(), rel=1e-12)


@pytest.mark.parametrize(
    "length", [Discrete([1, 4, 2, 9], [0.5, 0.25, 0, 0.25]), Empirical([1, 9, 1, 4])]
)
def test_discrete_draws(length):
    drawn, mean = samples(StochasticGraph.from_edges([("a", "b", length)]))
    values, counts = np.unique(drawn, return_counts=True)
    assert (values.tolist(), mean) == ([1, 4, 9], 3.75)
    assert stats.chisquare(counts, [10_000, 5000, 5000]).pvalue > 0.001


@pytest.mark.parametrize(
    "lengths", ["exponential", "normal:0.1", "normal:3", "normal:1e5", "lognormal:0.5"]
)
def test_noise_keeps_the_cost_as_the_mean(lengths):
    drawn, mean = samples(Graph.from_edges([("a", "b", 2)]), lengths=lengths)
    assert mean == 2
    assert drawn.min() > 0
    assert abs(drawn.mean() - 2) < 4 * stats.sem(drawn)


@pytest.mark.parametrize(
    "length", [Discrete([1, 2], [0.5, 0.4]), Discrete([-1, 9], [0.5, 0.5]), Uniform(-1, 3), -2, "x"]
)
def test_a_bad_distribution_names_its_edge(length):
    with pytest.raises(InputError, match="edge b -> c"):
        StochasticGraph.from_edges([("a", "b", 1), ("b", "c", length)])


@pytest.mark.parametrize(
    ("world", "edges", "path", "cost"),
    [
        ("example", 7, [1, 2, 4], 2),
        ("graph2", 23, [1, 4, 9, 10], 16.1),
        ("graph3", 42, [1, 2, 5, 15], 64.5),
    ],
)
def test_the_papers_graphs(world, edges, path, cost):
    env = make_env(world).unwrapped
    assert (env.graph.num_edges, env.optimal_path()) == (edges, path)
    assert env.optimal_cost() == pytest.approx(cost)
