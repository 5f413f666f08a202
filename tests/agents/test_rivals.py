"""The model-based rivals on our own worlds."""

import itertools

import numpy as np
import pytest

from pathlearn import Graph, load_agent, make_agent, make_env
from pathlearn.support.archive import digest
from tests.helpers import graph_of, is_optimal

MODEL_BASED = ["dyna-q", "dyna-q+", "sweeping", "r-max", "successor"]


def awkward_world(seed, unit=1.0, **options):
    """A one-way graph with free cycles, parallel edges, loops, dead ends and a zone."""
    rng = np.random.default_rng(seed)
    tails, heads = rng.integers(10, size=25), rng.integers(12, size=25)
    tails[:4], heads[:4] = [0, 1, 2, 3], [1, 2, 3, 9]
    costs = rng.choice([0, 0, 1, 2.5, 7], 25) * unit
    graph = Graph(range(12), tails, heads, costs, zones=np.isin(np.arange(12), [5, 9]))
    return make_env(graph, start=0, goal=9, time_limit=15, **options)


def planned_cost(agent, env):
    route, world = agent.current_route(), env.unwrapped.world
    edges = world.edges_of(np.array(route.nodes[:-1]), np.array(route.actions))
    assert world.usable_edges(env.unwrapped.phase, edges).all()
    return world.map.graph.costs[edges].sum()


def greedy_walk(agent, env):
    """What an episode costs when the agent acts as it does while learning, less its ε."""
    agent.epsilon, episodes = 0, agent.episodes
    while agent.episodes == episodes:
        agent.learn(1)
    cost = -env.unwrapped.last_step[2]
    while env.unwrapped.node != agent.task.goal and cost < 1e3:
        agent.learn(1)
        cost -= env.unwrapped.last_step[2]
    return cost


@pytest.mark.parametrize("name", MODEL_BASED)
def test_awkward_graphs_are_planned_and_walked_best(name):
    for seed in range(15):
        env = awkward_world(seed)
        agent = make_agent(name, env, seed).learn(150)
        assert planned_cost(agent, env) == env.unwrapped.optimal_cost()
        if name == "r-max":
            assert agent.converged
        elif name != "dyna-q+":  # Its bonus never lets it settle.
            assert greedy_walk(agent, env) == env.unwrapped.optimal_cost()


@pytest.mark.parametrize("name", MODEL_BASED)
def test_no_unit_matters(name):
    agents = [make_agent(name, awkward_world(1, unit)).learn(150) for unit in (2.0**-40, 2.0**40)]
    small, large = ([(e.tail, e.action, e.visits) for e in each.model.tried] for each in agents)
    assert small == large


@pytest.mark.parametrize("name", MODEL_BASED)
def test_ties_go_by_the_seed(name):
    graph = graph_of("0>1:1 0>2:1 1>3:1 2>3:1")
    agents = (make_agent(name, make_env(graph, start=0, goal=3), seed) for seed in range(12))
    assert {agent.learn(20).plan()[1] for agent in agents} == {1, 2}


@pytest.mark.parametrize("name", MODEL_BASED)
def test_a_new_goal_is_answered_from_the_map(name):
    env = make_env("arena")
    agent = make_agent(name, env).learn(400)
    middle = agent.plan()[4]
    env.reset(options={"goal": middle})
    assert is_optimal(env, agent.plan())
    env.reset(options={"start": 24, "goal": 2})
    assert is_optimal(env, agent.learn(400).plan())


@pytest.mark.parametrize("name", MODEL_BASED)
def test_a_zone_is_entered_only_while_it_is_the_goal(name):
    graph = graph_of("0>1:1 1>2:1 0>3:2 3>2:2 3>0:1 2>0:1")
    graph.zones = np.array([False, True, True, False])
    env = make_env(graph, start=0, goal=1)
    agent = make_agent(name, env)
    for goal, route in [(1, [0, 1]), (2, [0, 3, 2])] * 2:
        env.reset(options={"goal": goal})
        assert agent.learn(40).plan() == route


@pytest.mark.parametrize("name", MODEL_BASED)
def test_random_lengths_are_averaged_and_never_called_proven(name):
    env = make_env("graph2")
    agent = make_agent(name, env, epsilon=0.3) if name != "r-max" else make_agent(name, env)
    assert agent.learn(1000).plan() == env.unwrapped.optimal_path()
    assert not agent.converged


@pytest.mark.parametrize("name", MODEL_BASED)
@pytest.mark.parametrize("options", [{}, {"continuing": True}])
def test_a_removed_obstacle_is_noticed(name, options):
    env = make_env("arena-dynamic", **options)
    agent = make_agent(name, env).learn(900)
    assert is_optimal(env, agent.plan())
    assert not agent.converged


@pytest.mark.parametrize("name", MODEL_BASED)
def test_a_sequence_is_learned(name):
    for seed in range(3):
        agent = make_agent(name, make_env("sequence", target="BEDAC"), seed)
        assert agent.learn(150).plan() == list("BEDAC")


@pytest.mark.parametrize("name", ["q-learning", *MODEL_BASED])
def test_a_road_into_a_closed_place_is_given_up(name):
    closure = [{"at": 0, "close": [(1, 2)]}]
    env = make_env(graph_of("0>1:1 1>2:1 0>2:5"), start=0, goal=2, schedule=closure)
    assert make_agent(name, env).learn(40).plan() == [0, 2]


@pytest.mark.parametrize("name", ["r-max", "sweeping", "successor", "lrta", "d-star-lite"])
def test_random_ends_share_one_map_and_a_new_layout_voids_it(name):
    env = make_env("maze", size=5, style="loops", ends="random", chart=True)
    agent = make_agent(name, env).learn(250)
    for _ in range(5):
        env.reset()
        assert is_optimal(env, agent.plan())
    assert not agent.converged

    env = make_env("maze", size=5, style="obstacles", layouts=range(50), chart=True)
    agent = make_agent(name, env).learn(100)
    env.reset(options={"layout_seed": 77})
    agent.plan()
    drawn = agent.edge_values()
    assert drawn.assumed.all() if "chart" in agent.uses else not len(drawn.values)


def test_q_learning_keeps_a_table_for_each_goal_until_the_layout_changes():
    env = make_env(np.zeros((2, 3)), ends="random")
    agent = make_agent("q-learning", env).learn(600)
    for _ in range(5):
        env.reset()
        assert is_optimal(env, agent.plan())

    env = make_env("maze", size=5, layouts=range(50))
    agents = [make_agent(name, env).learn(200) for name in ("q-learning", "random")]
    env.reset(options={"layout_seed": 77})
    assert agents[1].plan() is None
    agents[0].plan()
    assert not len(agents[0].edge_values().values)


@pytest.mark.parametrize("name", MODEL_BASED)
def test_a_change_that_cuts_the_goal_off_sends_it_looking(name):
    env = make_env("blocking-maze")
    assert is_optimal(env, make_agent(name, env).learn(1400).plan())


def test_r_max_proves_a_near_goal_without_mapping_the_rest():
    line = [(a, b, 1.0) for a, b in itertools.pairwise(range(500))]
    env = make_env(Graph.from_edges(line, undirected=True), start=3, goal=0)
    agent = make_agent("r-max", env).learn(10_000)
    assert agent.converged
    assert agent.plan() == [3, 2, 1, 0]


@pytest.mark.parametrize("name", MODEL_BASED)
def test_resuming_is_exact_around_free_cycles(name, tmp_path):
    whole = make_agent(name, awkward_world(4)).learn(60)
    agent = make_agent(name, awkward_world(4))
    for _ in range(12):
        agent.learn(5).save(tmp_path / "agent", overwrite=True)
        agent = load_agent(tmp_path / "agent", awkward_world(4))
    assert digest(agent.saved_state()) == digest(whole.saved_state())


def test_the_successor_representation_counts_the_edges_ahead():
    env = make_env(graph_of("0>1:1 1>2:2 2>3:4"), start=0, goal=3)
    agent = make_agent("successor", env).learn(30)
    assert agent.counts[0] == {(0, 0): 1, (1, 0): 1, (2, 0): 1}
    assert agent.edge_values().values.tolist() == [7, 6, 4]
