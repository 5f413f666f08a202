import math

import gymnasium as gym
import numpy as np
import pytest

from pathlearn import Graph, InputError, InputWarning, make_agent, make_env, read_graph
from pathlearn.agents import Exploration, NNBFAgent, Rule
from pathlearn.formats.movingai import read_scenario
from pathlearn.graph import Discrete, StochasticGraph, grid_graph, random_graph
from tests.helpers import cost_of, graph_of, is_optimal


def test_a_hundred_arenas():
    for seed in range(100):
        env = make_env("arena", layout_seed=seed, continuing=seed % 2 == 1)
        agent = make_agent("nnbf", env, seed).learn(400)
        assert agent.converged
        assert is_optimal(env, agent.plan())
        assert is_optimal(env, agent.learn(20_000).plan())


def test_dynamic_arenas():
    for seed in range(40):
        env = make_env("arena-dynamic", layout_seed=seed)
        agent = make_agent("nnbf", env, seed)
        assert is_optimal(env, agent.learn(299).plan())
        assert is_optimal(env, agent.learn(901).plan())
        assert (agent.steps, agent.converged) == (1200, False)


@pytest.mark.parametrize("continuing", [False, True])
@pytest.mark.parametrize("box", [(0.3, 0.3, 0.9, 0.9), (0.3, 0, 0.5, 2), (0, 0, 0.3, 0.3)])
def test_it_follows_an_obstacle_that_comes_and_goes(box, continuing):
    schedule = [{"at": 400, "add": box}, {"at": 1000, "remove": 0}]
    env = make_env("arena-dynamic", obstacles=[], schedule=schedule, continuing=continuing)
    agent = make_agent("nnbf", env).learn(999)
    assert agent.plan() == env.unwrapped.optimal_path()
    assert is_optimal(env, agent.learn(600).plan())


@pytest.mark.parametrize("name", ["nnbf", "nnbf-paper"])
@pytest.mark.parametrize("target", ["ABCDEF", "ACDF"])
def test_sequences_within_ten_epochs(name, target):
    env = make_env("sequence", target=target)
    for seed in range(150):
        agent = make_agent(name, env, seed).learn(1000)
        assert (agent.plan(), agent.converged) == (list(target), True)
        assert agent.episodes <= 10


def test_the_whole_alphabet():
    target = "QWERTYUIOPASDFGHJKLZXCVBNM"
    assert make_agent("nnbf", make_env("sequence", target=target)).learn(15_000).plan() == list(
        target
    )


@pytest.mark.parametrize(
    ("name", "scenario"),
    [
        ("room-32-32-4", "room-32-32-4-even-1"),
        ("maze-32-32-2", "maze-32-32-2-even-1"),
        ("arena", "arena.map"),
    ],
)
def test_the_ten_longest_queries(data, name, scenario):
    graph = read_graph(data(f"movingai/{name}.map"))
    queries = read_scenario(data(f"movingai/{scenario}.scen"), graph)
    for start, goal, published in sorted(queries, key=lambda query: query.published_cost)[-10:]:
        env = make_env(graph, start=start, goal=goal)
        agent = make_agent("nnbf", env).learn(2 * graph.num_edges)
        assert agent.converged
        assert cost_of(env, agent.plan()) == pytest.approx(published, abs=1e-4)


@pytest.mark.parametrize(("low", "high"), [(-12, -11), (4, 5), (-3, 6)])
@pytest.mark.parametrize("seed", range(5))
def test_one_way_graphs_with_traps_at_any_scale(low, high, seed):
    graph = random_graph(60, 0.04, seed=seed)
    costs = 10 ** np.random.default_rng(seed).uniform(low, high, graph.num_edges)
    env = make_env(graph.with_edges(graph.sources, graph.targets, costs))
    agent = make_agent("nnbf", env).learn(5000)
    assert agent.converged
    assert is_optimal(env, agent.plan())


def test_the_weights_are_the_exact_map_and_the_plan_comes_from_them():
    env = make_env(graph_of("0>1:1 1>2:1 0>2:3"), start=0, goal=2)
    agent = NNBFAgent(env).learn(100)
    weights = agent.synapses.weight
    assert sorted(weights) == pytest.approx([math.exp(-agent.rule.beta * c) for c in (3, 1, 1)])
    tampered = NNBFAgent(env, exploration="nearest-untried").learn(100)
    tampered.synapses.set_weight(tampered.synapses.at[0][1], 0.99)
    assert (agent.plan(), tampered.plan()) == ([0, 1, 2], [0, 2])


def test_the_printed_rule():
    agent = make_agent("nnbf-paper", make_env(graph_of("0>1:0.25"))).learn(10)
    assert agent.synapses.weight[0] == pytest.approx(10 * 0.02 * (1 - 0.25))
    assert 0.999 < agent.learn(100).synapses.weight[0] < 1
    with pytest.warns(InputWarning, match="smaller beta"):
        assert make_agent("nnbf-paper", make_env(graph_of("0>1:2"))).learn(10).plan() is None


def test_a_new_goal_needs_no_more_steps():
    env = make_env(grid_graph(6, 6), continuing=True)
    agent = make_agent("nnbf", env).learn(1000)
    steps = agent.steps
    for goal in set(range(36)) - {env.unwrapped.start}:
        env.reset(options={"goal": goal})
        assert is_optimal(env, agent.plan())
    assert agent.steps == steps


def test_a_risky_edge_is_not_favoured():
    risky = Discrete([0.1, 30], [0.8, 0.2])
    env = make_env(
        StochasticGraph.from_edges([("s", "a", risky), ("a", "t", 1), ("s", "t", 6)]),
        start="s",
        goal="t",
    )
    assert make_agent("nnbf", env).learn(6000).plan() == ["s", "t"]


def test_it_learns_from_the_rewards_that_it_is_paid():
    env = make_env(Graph.from_edges([(0, 1, 1), (1, 2, 1), (0, 2, 3)]), start=0, goal=2)
    assert make_agent("nnbf", gym.wrappers.TransformReward(env, lambda _: -1.0)).learn(
        50
    ).plan() == [0, 2]


def test_own_rules_and_explorations():
    class Hops(Rule):
        def update(self, weight, reward, visits):
            return 0.5

    class Last(Exploration):
        def choose(self, agent, view):
            return int(view.mask.nonzero()[0][-1])

    env = make_env(graph_of("0>2:9 0>1:1 1>2:1"), start=0, goal=2)
    assert NNBFAgent(env, rule=Hops()).learn(50).plan() == [0, 2]
    assert NNBFAgent(env, rule=Hops(), exploration=Last()).learn(50).plan() == [0, 1, 2]
    assert NNBFAgent(env, exploration="least-tried").learn(50).plan() == [0, 1, 2]
    with pytest.raises(InputError, match="did you mean 'exploration'"):
        NNBFAgent(env, exploraton="random")
