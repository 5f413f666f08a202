import itertools
import math

import numpy as np
import pytest

from pathlearn import InputError, load_agent, make_agent, make_env
from pathlearn.agents.sampling.guarantee import Guarantee, no_bets, settle_bets
from pathlearn.agents.sampling.samples import SAMPLES, add_sample
from pathlearn.graph import Discrete, StochasticGraph, Uniform
from tests.agents.test_sampling import two_routes


def test_every_bet_is_fair_or_worse_at_the_true_mean():
    """The expected wealth after five samples, over all that they could be."""
    outcomes, mean, wealth = {0.0: 0.3, 1.0: 0.6, 10.0: 0.1}, 1.6, 0
    for lengths in itertools.product(outcomes, repeat=5):
        bets, samples = no_bets(1), np.zeros(1, SAMPLES)
        for length in lengths:
            settle_bets(bets, samples, 0, length, 10.0)
            add_sample(samples, 0, length)
        logs = bets[0, 0] - np.array([[mean], [-mean]]) * bets[0, 1]
        wealth += math.prod(map(outcomes.get, lengths)) * np.exp(logs)
    assert 0.3 < wealth.min() < wealth.max() <= 1 + 1e-12


def test_a_proof_holds_for_all_the_means_that_the_bets_allow():
    """The worst means for each rival, by linear programming over the confidence set itself."""
    import networkx
    from scipy.optimize import linprog

    ranges = {"sa": (0, 2), "ab": (0, 3), "at": (2, 7), "bt": (0, 2), "sb": (1, 8), "ba": (0, 1)}
    graph = StochasticGraph.from_edges((*ends, Uniform(*each)) for ends, each in ranges.items())
    env = make_env(graph, start="s", goal="t")
    agent = make_agent("thompson", env, bound=8, tolerance=0.1).learn(50_000)
    assert agent.converged
    bets, labels, n = agent.learned_state()["_bets"], agent.task.labels, len(ranges)
    ends = [labels[u] + labels[v] for u, v in zip(*agent.edges[1:3], strict=True)]
    weights = 1 / np.arange(1, 15)
    rows, limits = [[0] * n + [1] * n], [n * math.log(1 + 2 / n) + math.log(200)]
    for e, side, j in np.ndindex(n, 2, 14):  # log(weight · wealth / n) ≤ excess
        rows.append(row := np.zeros(2 * n))
        row[e], row[n + e] = (2 * side - 1) * bets[e, 1, side, j], -1
        limits.append(-bets[e, 0, side, j] - math.log(weights[j] / weights.sum() / n))

    def most(objective):
        ranges = [(0, 8)] * n + [(0, None)] * n
        return -linprog(np.pad(-objective, (0, n)), rows, limits, bounds=ranges).fun

    def takes(path):
        return np.isin(ends, [u + v for u, v in itertools.pairwise(path)]).astype(float)

    plan = takes(agent.plan())
    for path in networkx.all_simple_paths(env.unwrapped.graph.to_networkx(), "s", "t"):
        assert most(plan - 1.1 * takes(path)) <= 1e-7
    low, high = agent.report()["length_interval"]
    assert low - 1e-7 <= -most(-plan) < 3.5 < most(plan) <= high + 1e-7


def test_a_rare_delay_that_fools_the_default_does_not_fool_a_bound():
    def run(seed, **settings):
        env = two_routes(Discrete([1, 100], [0.9, 0.1]), 5)
        return make_agent("thompson", env, seed, **settings).learn(50_000)

    fooled = [seed for seed in range(6) if run(seed, rare=1).plan()[1] == "a"]
    assert fooled
    for agent in (run(seed, bound=100) for seed in fooled[:2]):
        low, high = agent.report()["length_interval"]
        assert (agent.plan()[1], agent.report()["guaranteed"], low <= 6 <= high) == (
            "b",
            True,
            True,
        )
        assert "at most 0.5% of runs" in agent.remarks()[-1]


def test_limits_are_the_whole_range_before_any_sample():
    agent = make_agent("thompson", two_routes(1, 2), bound=3)
    guarantee = Guarantee(no_bets(4), agent.samples, agent.planner, 3.0, 0.9)
    assert guarantee.interval([0, 2]) == (0, 6)
    assert (agent.report()["estimated_length"], agent.remarks()) == (
        None,
        ["No route is known yet."],
    )


def test_a_length_over_the_bound_ends_the_guarantee_for_good():
    graph = StochasticGraph.from_edges([("s", "t", Discrete([1, 9], [0.5, 0.5])), ("s", "t", 4)])
    agent = make_agent("thompson", make_env(graph), bound=5)
    for _ in range(2):
        with pytest.raises(InputError, match="from s to t took 9, which is over bound=5"):
            agent.learn(1000)
    assert not agent.report()["guaranteed"]


def test_it_resumes_exactly(tmp_path):
    whole = make_agent("thompson", make_env("graph2"), bound=10).learn(300)
    make_agent("thompson", make_env("graph2"), bound=10).learn(100).save(tmp_path / "agent")
    assert load_agent(tmp_path / "agent", make_env("graph2")).learn(200).report() == whole.report()


def test_without_a_bound_nothing_is_guaranteed():
    agent = make_agent("thompson", make_env("graph2")).learn(5000)
    low, high = agent.report()["length_interval"]
    assert (agent.converged, agent.report()["guaranteed"]) == (True, False)
    assert 12 < low < 16.1 < high < 20
    assert agent.remarks()[-1].startswith("Nothing is guaranteed")


@pytest.mark.parametrize(
    ("settings", "options", "cause"),
    [
        ({"bound": 0}, {}, "positive"),
        ({"bound": 40, "rare": 0.01}, {}, "rare or bound"),
        ({"aim": "regret", "tolerance": 0.1}, {}, "never does"),
        ({"bound": 40}, {"schedule": [{"at": 5, "close": [(1, 2)]}]}, "can change"),
    ],
)
def test_settings_that_cannot_be_honoured_are_refused(settings, options, cause):
    with pytest.raises(InputError, match=cause):
        make_agent("thompson", make_env("graph3", **options), **settings)
