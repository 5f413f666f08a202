import gymnasium as gym
import numpy as np
import pytest

from pathlearn import make_agent, make_env
from pathlearn.graph import Discrete, Exponential, Normal, StochasticGraph, Uniform
from tests.helpers import is_optimal


def two_routes(first, second):
    edges = [("s", "a", first), ("a", "t", 1), ("s", "b", second), ("b", "t", 1)]
    return make_env(StochasticGraph.from_edges(edges), start="s", goal="t")


@pytest.mark.parametrize(
    ("world", "most"), [("graph2", 400), ("graph3", 1400), ("kronecker", 2000)]
)
def test_thompson_stops_by_itself_on_the_best_path(world, most):
    samples = []
    for seed in range(15):
        env = make_env(world, layout_seed=seed)
        agent = make_agent("thompson", env, seed).learn(100_000)
        assert (agent.converged, is_optimal(env, agent.plan())) == (True, True)
        samples.append(agent.steps)
    assert np.mean(samples) < most


@pytest.mark.parametrize("unit", [2.0**-30, 2.0**30])
def test_the_unit_of_length_changes_nothing(unit):
    scaled = gym.wrappers.TransformReward(make_env("graph3"), lambda reward: reward * unit)
    agents = [make_agent("thompson", env, 1).learn(10_000) for env in (make_env("graph3"), scaled)]
    assert np.array_equal(agents[0].count, agents[1].count)


@pytest.mark.parametrize(
    ("risky", "best"), [(Discrete([1, 100], [0.9, 0.1]), "b"), (Discrete([1, 15], [0.9, 0.1]), "a")]
)
def test_a_route_that_is_sometimes_slow_is_judged_by_its_mean(risky, best):
    env = two_routes(risky, Normal(5, 0.5))
    assert {make_agent("thompson", env, seed).learn(100_000).plan()[1] for seed in range(25)} == {
        best
    }


@pytest.mark.parametrize("length", [Uniform(1, 9), 5, 0])
def test_tied_paths_stop(length):
    assert (
        make_agent("thompson", two_routes(length, length), tolerance=0.05).learn(30_000).converged
    )


def test_parallel_edges_are_told_apart():
    graph = StochasticGraph.from_edges([("s", "t", Exponential(9)), ("s", "t", Exponential(2))])
    for name in ("thompson", "uniform", "dla", "nnbf"):
        assert make_agent(name, make_env(graph)).learn(2000).predict(0)[0] == 1


def test_uniform_spreads_its_samples_and_keeps_true_moments():
    env, seen = make_env("graph2"), []
    agent = make_agent(
        "uniform", gym.wrappers.TransformReward(env, lambda r: seen.append(-r) or r)
    ).learn(4000)
    assert agent.count.min() > 4000 / 23 / 2
    assert is_optimal(env, agent.plan())
    for power, sums in (
        (2, agent.samples["squares"] + agent.count * agent.mean**2),
        (
            3,
            agent.samples["cubes"]
            + 3 * agent.mean * agent.samples["squares"]
            + agent.count * agent.mean**3,
        ),
    ):
        assert sums.sum() == pytest.approx((np.array(seen) ** power).sum())
