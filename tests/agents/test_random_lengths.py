"""What the agents for random lengths share: regret, change, ties, wrappers and saved files."""

import pickle

import gymnasium as gym
import numpy as np
import pytest

from pathlearn import InputError, load_agent, make_agent, make_env
from pathlearn.agents import learn_compiled
from pathlearn.graph import Exponential, StochasticGraph, Uniform
from pathlearn.support.archive import digest, save_archive
from tests.agents.test_sampling import two_routes

NAMES = ["thompson", "uniform", "dla"]
TRAVELLER = {"aim": "regret"}


def test_the_traveller_keeps_to_the_best_route_and_never_stops():
    agent = make_agent("thompson", make_env("graph2"), **TRAVELLER).learn(1500)
    assert (agent.plan(), agent.converged, agent.stops_itself) == ([1, 4, 9, 10], False, False)
    assert np.sort(agent.count)[-3:].sum() > 0.9 * 1500


def test_the_traveller_is_free_of_units():
    scaled = gym.wrappers.TransformReward(make_env("graph3"), lambda reward: reward * 1e6)
    agents = [make_agent("thompson", env, **TRAVELLER) for env in (make_env("graph3"), scaled)]
    assert np.array_equal(*(agent.learn(500).count for agent in agents))


def test_the_traveller_doubts_a_prior_that_it_learned_from_unlike_edges():
    lanes = [(i, i + 1, Exponential(1)) for i in range(10)]
    env = make_env(
        StochasticGraph.from_edges([(0, 10, Uniform(90, 110)), *lanes]), start=0, goal=10
    )
    assert len(make_agent("thompson", env, **TRAVELLER).learn(300).plan()) == 11


@pytest.mark.parametrize(
    ("name", "settings"), [("thompson", {}), ("thompson", TRAVELLER), ("dla", {})]
)
@pytest.mark.parametrize(
    ("change", "undo"),
    [
        ({"scale": [("a", "t", 9.0)]}, {"scale": [("a", "t", 1.0)]}),
        ({"close": [("a", "t")]}, {"open": [("a", "t")]}),
        ({"block": ["a"]}, {"unblock": ["a"]}),
    ],
)
def test_a_change_is_followed_there_and_back(name, settings, change, undo):
    edges = [
        (*ends, Uniform(low, low + 1)) for ends, low in {"sa": 1, "at": 1, "sb": 2, "bt": 2}.items()
    ]
    schedule = [{"at": 300} | change, {"at": 1200} | undo]
    env = make_env(
        StochasticGraph.from_edges([*edges, ("a", "s", 1)]), start="s", goal="t", schedule=schedule
    )
    agent = make_agent(name, env, **settings)
    assert [agent.learn(steps).plan()[1] for steps in (299, 900, 1200)] == ["a", "b", "a"]
    assert not (agent.converged or agent.stops_itself)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("ways", [[(1, 2), (1, 3), (1, 4)], [(5, 10), (7, 10), (9, 10)]])
def test_time_passes_while_the_goal_is_cut_off(name, ways):
    env = make_env("graph2", schedule=[{"at": 50, "close": ways}, {"at": 200, "open": ways}])
    agent = make_agent(name, env).learn(199)
    assert agent.plan() is None
    assert (agent.learn(400).steps, agent.plan()[-1]) == (599, 10)


@pytest.mark.parametrize(
    ("name", "settings"),
    [*((name, {}) for name in (*NAMES, "dla-paper")), ("thompson", TRAVELLER)],
)
def test_an_early_plan_does_not_favour_the_order_of_the_edges(name, settings):
    env = two_routes(1, 1)
    for steps in (2, 4):
        plans = [make_agent(name, env, seed, **settings).learn(steps).plan() for seed in range(60)]
        assert 17 <= sum(plan[1] == "a" for plan in plans) <= 43


@pytest.mark.parametrize("name", NAMES)
def test_a_reward_that_is_no_length_is_refused(name):
    env = gym.wrappers.TransformReward(make_env("graph2"), lambda reward: reward + 5)
    with pytest.raises(InputError, match="must not make them positive"):
        make_agent(name, env).learn(500)


def test_samples_serve_ends_that_vary_and_automata_refuse_them():
    agent = make_agent("thompson", make_env("graph2", ends="random")).learn(600)
    assert (agent.count.sum(), agent.converged, agent.stops_itself) == (600, False, False)
    with pytest.raises(InputError, match="one start and goal"):
        make_agent("dla", make_env("graph2", ends="random"))


def test_a_time_limit_is_worked_round_or_refused():
    agent = make_agent("thompson", gym.wrappers.TimeLimit(make_env("graph2"), 4)).learn(5000)
    assert (agent.converged, agent.plan()) == (True, [1, 4, 9, 10])
    with pytest.raises(InputError, match="raise the time limit"):
        make_agent("thompson", gym.wrappers.TimeLimit(make_env("graph2"), 2)).learn(5000)


@pytest.mark.parametrize(("name", "settings"), [("thompson", {"bound": 40}), ("dla", {})])
def test_read_only_arrays_are_copied_on_unpickling(name, settings):
    agent, buffers = make_agent(name, make_env("graph3"), **settings).learn(50), []
    data = pickle.dumps(agent, 5, buffer_callback=buffers.append)
    twin = pickle.loads(data, buffers=[bytes(each.raw()) for each in buffers])
    assert digest(twin.learn(50).learned_state()) == digest(agent.learn(50).learned_state())


@pytest.mark.parametrize(
    ("name", "key", "field", "value"),
    [
        ("dla", "_nodes", "path", 10**6),
        ("dla", "_state", "hops", 10**6),
        ("dla", "_state", "hops", -3),
        ("dla", "_edges", "p", np.nan),
        ("thompson", "_ahead", slice(None), [10**6]),
        ("thompson", "mean", slice(None), -1),
    ],
)
def test_a_damaged_file_is_refused(name, key, field, value, tmp_path):
    saved = make_agent(name, make_env("graph3")).learn(50).saved_state()
    saved["learned"][key][field] = value
    save_archive(tmp_path / "agent", "agent", 2, saved, overwrite=False)
    with pytest.raises(InputError, match="fit this world"):
        load_agent(tmp_path / "agent", make_env("graph3"))


def test_the_compiled_loop_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="without wrappers"):
        learn_compiled(make_agent("dla", gym.Wrapper(make_env("graph2"))), 5)
    with pytest.raises(InputError, match="whole number"):
        learn_compiled(make_agent("dla", make_env("graph2")), 2.5)


@pytest.mark.parametrize("name", ["thompson", "dla"])
@pytest.mark.parametrize(
    "options", [{"chart": True}, {"schedule": [{"at": 0, "close": [((0, 1), (0, 0))]}]}]
)
def test_walls_and_closures_that_never_change(name, options):
    walls = np.array([[0, 1, 0], [0, 0, 0]])
    env = make_env(walls, start=(0, 0), goal=(2, 0), lengths="lognormal:0.1", **options)
    agent = make_agent(name, env).learn(6000)
    assert (agent.converged, agent.plan()) == (True, env.unwrapped.optimal_path())
