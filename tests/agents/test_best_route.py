"""NN-BF's proofs, against networkx, in worlds drawn at random."""

import gymnasium as gym
import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pathlearn import Graph, InputError, load_agent, make_agent, make_env
from pathlearn.agents.hebbian.activity import Activity
from pathlearn.agents.hebbian.synapses import Synapses
from pathlearn.graph import random_graph
from pathlearn.support.archive import digest
from pathlearn.task import Topology
from tests.helpers import graph_of, is_optimal

both = pytest.mark.parametrize("name", ["nnbf", "nnbf-route"])
either = pytest.mark.parametrize("chart", [False, True])


class Log(gym.Wrapper):
    def __init__(self, env):
        super().__init__(env)
        self.moves, self.goals, self.given_up, self.is_under_way = [], 0, 0, False

    def reset(self, **options):
        self.given_up += self.is_under_way
        return super().reset(**options)

    def step(self, action):
        result = super().step(action)
        self.moves.append((result[4]["node"], result[4]["action_mask"].tolist()))
        self.goals += result[2]
        self.is_under_way = not (result[2] or result[3])
        return result


def scattered(seed, size=14):
    """Walls on a quarter of the cells, but for one way round the edge."""
    walls = np.random.default_rng(seed).random((size, size)) < 0.25
    walls[0] = walls[:, -1] = False
    return walls


@settings(max_examples=60)
@given(st.integers(0, 999), st.booleans())
def test_repaired_activity_equals_a_fresh_search(seed, backwards):
    rng, graph = np.random.default_rng(seed), random_graph(25, 0.12, seed=seed)
    synapses, count = Synapses(25), graph.num_edges
    edges = Topology(None, graph.sources, graph.targets, np.arange(count))
    synapses.wire(edges, np.exp(-graph.costs))
    activity = Activity(synapses, 0, backwards=backwards)
    for _ in range(25):
        for synapse in rng.integers(count, size=3).tolist():
            synapses.set_weight(synapse, rng.choice([0, 1, rng.random()]))
        activity.follow(synapses.changed)
        fresh = networkx.DiGraph()
        fresh.add_node(0)
        fresh.add_weighted_edges_from(zip(synapses.pre, synapses.post, synapses.cost, strict=True))
        fresh = fresh.reverse() if backwards else fresh
        node = int(rng.integers(25))
        best = networkx.single_source_dijkstra_path_length(fresh, 0).get(node, np.inf)
        route = activity.route(node)
        found = np.inf if route is None else sum(synapses.cost[each] for each in route)
        assert (found, activity.levels[node]) == pytest.approx((best, best))


@either
@pytest.mark.parametrize("moves", [4, 8])
def test_a_proven_route_is_optimal_and_no_episode_is_given_up(chart, moves):
    for seed in range(12):
        env = Log(make_env(scattered(seed), start=(0, 0), goal=(13, 9), moves=moves, chart=chart))
        agent = make_agent("nnbf-route", env, seed).learn(5000)
        assert (agent.converged, agent.proven_at, env.given_up) == (True, agent.steps, 0)
        assert is_optimal(env, agent.plan())


@pytest.mark.parametrize("seed", range(4))
def test_a_long_plan_is_mended_from_where_it_broke(seed):
    grid = make_env(scattered(seed, 45), start=(0, 0), goal=(44, 44), moves=8 - seed % 2 * 4)
    graph, rng = grid.unwrapped.graph, np.random.default_rng(seed)
    costs = np.where(rng.random(graph.num_edges) < 0.1, 0.0, graph.costs)
    shut = [edge for edge in graph.to_networkx().edges() if edge[0][1] and rng.random() < 0.1]
    roads = Graph(graph.labels, graph.sources, graph.targets, costs)
    for world, options in (
        (graph, {}),
        (roads, {"schedule": [{"at": 0, "close": shut}, {"at": 10**6, "open": shut}]}),
    ):
        env = make_env(world, start=(0, 0), goal=(44, 44), chart=True, **options)
        agent = make_agent("nnbf-route", env, seed, patrol=0)
        while agent.proven_at is None:
            agent.learn(50)
        assert is_optimal(env, agent.plan())
        assert len(set(agent.plan())) == len(agent.plan())


@both
@either
def test_one_way_graphs_with_traps_zero_lengths_and_closures(name, chart):
    for seed in range(25):
        rng, graph = np.random.default_rng(seed), random_graph(40, 0.07, seed=seed)
        costs = rng.choice([0, 1, 2, 1000 * rng.random(), np.inf], graph.num_edges)
        env = make_env(graph.with_edges(graph.sources, graph.targets, costs), chart=chart)
        agent = make_agent(name, env, seed).learn(3000)
        assert agent.converged
        assert is_optimal(env, agent.plan())


@either
def test_ties_go_by_the_seed(chart):
    diamond = graph_of("0>1:1 1>3:1 0>2:1 2>3:1")
    env = make_env(diamond, start=0, goal=3, chart=chart)
    agents = (make_agent("nnbf-route", env, seed) for seed in range(40))
    assert 10 <= sum(agent.learn(50).plan() == [0, 1, 3] for agent in agents) <= 30


@pytest.mark.parametrize("editable", [False, True])
def test_one_way_worlds_that_are_large_enough_for_a_radius(editable):
    for seed in range(12):
        env = make_env(random_graph(200, 0.012, seed=seed), editable=editable)
        agent = make_agent("nnbf-route", env, seed).learn(2200)
        assert agent.proven_at is not None
        assert is_optimal(env, agent.plan())


def test_a_near_goal_costs_what_its_neighbourhood_costs():
    steps = []
    for size in (41, 101):
        middle = size // 2
        env = make_env(
            np.zeros((size, size)), start=(middle, middle), goal=(middle + 3, middle + 2)
        )
        steps.append(make_agent("nnbf-route", env).learn(10**5).steps)
    near_edges = 4 * 41  # Of the cells within four moves.
    assert near_edges <= steps[0] == steps[1] <= 4 * near_edges


@either
def test_nnbf_proves_as_early_and_then_answers_any_goal(chart):
    def make():
        return make_env(scattered(3), start=(0, 0), goal=(6, 0), continuing=True, chart=chart)

    env = make()
    whole, brief = (
        make_agent(*each).learn(9999) for each in (("nnbf", env), ("nnbf-route", make()))
    )
    assert whole.proven_at == brief.steps < whole.steps <= 2 * env.unwrapped.graph.num_edges
    assert f"proven best after {brief.steps:,} steps" in whole.remarks()[0]
    for goal in networkx.descendants(env.unwrapped.graph.to_networkx(), (0, 0)):
        env.reset(options={"goal": goal})
        assert is_optimal(env, whole.plan())


@both
def test_two_worlds_that_look_the_same_so_far_get_the_same_moves(name):
    for seed in range(8):
        walls = scattered(seed)
        first = Log(make_env(walls, start=(0, 0), goal=(13, 13), moves=8, chart=True))
        make_agent(name, first, seed).learn(12)
        is_unseen = np.ones(walls.shape, bool)
        for x, y in [(0, 0), *(first.unwrapped.task.labels[node] for node, _ in first.moves)]:
            is_unseen[max(y - 1, 0) : y + 2, max(x - 1, 0) : x + 2] = False
        others = np.where(is_unseen, scattered(seed + 100), walls)
        second = Log(make_env(others, start=(0, 0), goal=(13, 13), moves=8, chart=True))
        make_agent(name, second, seed).learn(12)
        assert (others != walls).any()
        assert second.moves == first.moves


@either
@pytest.mark.parametrize(
    ("world", "steps", "least"), [("blocking-maze", 3000, 190), ("shortcut-maze", 6000, 410)]
)
def test_the_textbook_mazes(world, steps, least, chart):
    env = Log(make_env(world, chart=chart))
    agent = make_agent("nnbf", env).learn(steps)
    assert (env.goals >= least, env.given_up, agent.converged) == (True, 0, False)
    assert is_optimal(env, agent.plan())


@either
@pytest.mark.parametrize(
    ("spoil", "mend"),
    [
        ({"close": [(2, 3)]}, {"open": [(2, 3)]}),
        ({"block": [2]}, {"unblock": [2]}),
        ({"scale": [(2, 3, 9.0)]}, {"scale": [(2, 3, 1.0)]}),
        ({"scale": [(4, 5, 0.1), (5, 3, 0.1)]}, {"scale": [(4, 5, 1.0), (5, 3, 1.0)]}),
    ],
)
def test_it_follows_a_change_that_its_route_cannot_show(spoil, mend, chart):
    graph = graph_of("0>1:1 1>2:1 2>3:1 0>4:1 4>5:2 5>3:2", undirected=True)
    schedule = [{"at": 100} | spoil, {"at": 2000} | mend]
    agent = make_agent(
        "nnbf-route", make_env(graph, start=0, goal=3, schedule=schedule, chart=chart)
    )
    assert agent.learn(1999).plan() == [0, 4, 5, 3]
    assert agent.learn(1000).plan() == [0, 1, 2, 3]


@pytest.mark.parametrize("share", [0, 0.03, 0.2])
def test_the_share_of_steps_off_the_best_route(share):
    env = Log(make_env("arena-dynamic"))
    agent = make_agent("nnbf", env, patrol=share).learn(4000)
    route = set(agent.plan())
    strays = sum(node not in route for node, _ in env.moves[1000:]) / 3000
    assert share / 3 <= strays <= share * 1.2


def test_a_goal_that_is_cut_off_and_found_again():
    schedule = [{"at": 50, "block": [(2, 0)]}, {"at": 400, "unblock": [(2, 2)]}]
    walls = np.array([[0, 0, 0, 0], [0, 0, 1, 0], [0, 0, 1, 0]])
    for chart in (False, True):
        env = Log(make_env(walls, start=(0, 0), goal=(3, 0), schedule=schedule, chart=chart))
        agent = make_agent("nnbf", env).learn(399)
        assert agent.plan() is None
        assert len(agent.learn(60).plan()) == 8


@either
def test_it_keeps_its_map_across_ends_and_drops_it_with_the_layout(chart):
    env = gym.wrappers.RecordEpisodeStatistics(make_env("four-rooms", ends="random", chart=chart))
    agent = make_agent("nnbf", env).learn(3000)
    for _ in range(5):
        episodes = env.episode_count
        while env.episode_count == episodes:
            agent.learn(1)
    assert (agent.converged, -env.return_queue[-1]) == (False, env.unwrapped.optimal_cost())

    env = Log(make_env("maze", size=7, layouts=range(50), ends="random", chart=chart))
    agent = make_agent("nnbf-route", env).learn(1000)
    assert (env.goals >= agent.episodes - 1 > 10, env.given_up) == (True, 0)


def test_zones_stay_closed_when_the_goal_moves():
    graph = graph_of("0>1:1 1>3:1 0>2:2 2>3:2 3>0:1")
    zoned = Graph(graph.labels, graph.sources, graph.targets, graph.costs, zones=np.arange(4) == 1)
    for chart in (False, True):
        env = make_env(zoned, start=0, goal=1, continuing=True, chart=chart)
        agent = make_agent("nnbf", env).learn(100)
        env.reset(options={"goal": 3})
        assert agent.learn(100).plan() == [0, 2, 3]


def test_optimism_travels_well_and_follows_a_change():
    schedule = [{"at": 3000, "scale": [(2, 5, 3.0)]}, {"at": 6000, "close": [(1, 4)]}]
    env = gym.wrappers.RecordEpisodeStatistics(make_env("graph3", schedule=schedule), 300)
    agent = make_agent("nnbf", env).learn(2999)
    assert -np.mean(env.return_queue) < 1.1 * env.unwrapped.optimal_cost()
    for steps in (0, 3000, 3000):
        assert is_optimal(env, agent.learn(steps).plan())


@pytest.mark.parametrize(
    ("world", "options"),
    [
        ("four-rooms", {"chart": True}),
        ("four-rooms", {"ends": "random"}),
        ("blocking-maze", {}),
        ("blocking-maze", {"chart": True}),
        ("maze", {"layouts": range(9), "chart": True}),
        ("arena-dynamic", {"max_episode_steps": 7}),
    ],
)
@pytest.mark.parametrize("first", [30, 1010])
def test_saving_resumes_exactly_and_asking_for_plans_changes_nothing(
    world, options, first, tmp_path
):
    whole = make_agent("nnbf", make_env(world, **options)).learn(1100)
    part = make_agent("nnbf", make_env(world, **options))
    for _ in range(first // 10):
        part.learn(10).plan()
    part.save(tmp_path / "agent")
    resumed = load_agent(tmp_path / "agent", make_env(world, **options)).learn(1100 - first)
    assert digest(resumed.saved_state()) == digest(whole.saved_state())


@pytest.mark.parametrize("target", ["HELLO", "AAAA", "EDCDEEEDDDEGGEDCDEEEEDDEDCABFH"])
def test_tunes(target):
    env = make_env("sequence", target=target)
    for seed in range(20):
        agent = make_agent("nnbf", env, seed).learn(100 * len(target))
        assert (agent.plan(), agent.converged) == (list(target), True)


def test_settings_that_cannot_be_honoured():
    for settings_, message in (
        ({"patrol": 2}, "patrol must be from 0 to 1"),
        ({"patrol": 0.1, "exploration": "random"}, "a setting of the exploration best-route"),
        ({"rule": "printed", "exploration": "best-route"}, "needs the exact rule"),
    ):
        with pytest.raises(InputError, match=message):
            make_agent("nnbf", make_env("arena"), **settings_)


@pytest.mark.parametrize("chart", [False, True])
@pytest.mark.parametrize("vast", ["1e15", "1e30"])
def test_a_vast_length_does_not_blur_the_others(vast, chart, tmp_path):
    graph = graph_of(f"0>3:{vast} 0>3:3.001 0>1:1 1>2:1 2>3:1 0>2:2.001 1>3:2.001 1>0:1")
    for seed in range(4):
        env = make_env(graph, start=0, goal=3, chart=chart)
        make_agent("nnbf", env, seed).learn(3).save(tmp_path / str(seed))
        agent = load_agent(tmp_path / str(seed), env).learn(100)
        assert (agent.converged, agent.plan()) == (True, [0, 1, 2, 3])
        assert agent.predict(np.arange(3))[0].tolist() == [2, 0, 0]
