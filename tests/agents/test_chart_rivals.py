"""LRTA* and D* Lite."""

import math

import gymnasium as gym
import networkx
import numpy as np
import pytest

from pathlearn import InputError, InputWarning, load_agent, make_agent, make_env
from pathlearn.agents.baselines.d_star_lite import DStarLiteAgent
from pathlearn.support.archive import digest
from tests.agents.test_rivals import awkward_world, planned_cost
from tests.agents.test_rivals_elsewhere import WRAPPERS
from tests.helpers import graph_of, is_optimal

SEARCHES = [("d-star-lite", {}), ("lrta", {}), ("lrta", {"lookahead": 7})]
each_search = pytest.mark.parametrize(("name", "settings"), SEARCHES)


def scattered(seed, moves=8, size=9, **options):
    """A grid with walls at random, but for a way round two of its sides."""
    walls = np.random.default_rng(seed).random((size, size)) < 0.3
    walls[0] = walls[:, -1] = False
    goal = (size - 1, size - 1)
    return make_env(walls, start=(0, 0), goal=goal, moves=moves, chart=True, **options)


def restless(seed):
    """Every few steps a cell is blocked or freed, or the first move's length changes."""
    rng, schedule = np.random.default_rng(seed), []
    for at in range(5, 100, 10):
        cell = tuple(rng.integers(1, 5, 2).tolist())
        schedule += [
            {"at": at, "block": [cell], "scale": [((0, 0), (1, 0), rng.choice([0.25, 1, 3]))]},
            {"at": at + 23, "unblock": [cell]},
        ]
    schedule.sort(key=lambda entry: entry["at"])
    return make_env(np.zeros((6, 6)), start=(0, 0), goal=(5, 5), chart=True, schedule=schedule)


class Checked(DStarLiteAgent):
    """Holds each move that follows a change against networkx's A* on what the agent believes."""

    checks, is_due = 0, True

    def costs_changed(self, edges):
        super().costs_changed(edges)
        self.is_due = True

    def next_edge(self, node):
        edge, chart, goal = super().next_edge(node), self.chart, self.task.goal
        if self.is_due:
            believed = networkx.MultiDiGraph()
            believed.add_nodes_from([node, goal])
            edges = zip(chart.tails, chart.heads, chart.costs, strict=True)
            believed.add_weighted_edges_from(each for each in edges if each[2] < math.inf)
            if networkx.has_path(believed, node, goal):
                rest = networkx.astar_path_length(believed, chart.heads[edge], goal)
                best = networkx.astar_path_length(believed, node, goal)
                assert self.search.g[node] == chart.costs[edge] + rest == best
            else:
                assert edge is None
            self.checks, self.is_due = self.checks + 1, False
        return edge


def test_every_repair_agrees_with_a_fresh_a_star():
    envs = [scattered(seed, moves) for seed in range(4) for moves in (4, 8)]
    envs += [restless(seed) for seed in range(4)]
    assert sum(Checked(env, memory=2).learn(130).checks for env in envs) > 150


def test_a_repair_is_less_work_than_a_search():
    walls = np.zeros((40, 40))
    walls[19:22, 5] = 1
    agent = make_agent("d-star-lite", make_env(walls, start=(0, 20), goal=(39, 20), chart=True))
    first = agent.learn(1).expansions
    assert agent.learn(10**4).converged
    assert first == 40  # The heuristic is exact on the empty chart.
    assert agent.expansions < 40 * 40 / 4


@each_search
def test_a_route_is_called_proven_only_if_it_is_the_best(name, settings):
    envs = [scattered(seed, moves) for seed in range(5) for moves in (4, 8)]
    envs += [make_env(world, chart=True) for world in ("arena", "dyna-maze")]
    envs.append(make_env("arena", chart=True, continuing=True))
    for seed, env in enumerate(envs):
        agent = make_agent(name, env, seed, **settings).learn(5000)
        assert agent.converged
        assert is_optimal(env, agent.plan())


@each_search
def test_awkward_graphs_with_hidden_closures(name, settings):
    for seed in range(12):
        graph = awkward_world(seed).unwrapped.graph
        pairs = zip(graph.sources[4:10].tolist(), graph.targets[4:10].tolist(), strict=True)
        closed = [(tail, head) for tail, head in pairs if head not in (tail + 1, 9)]
        env = awkward_world(seed, chart=True, schedule=[{"at": 0, "close": closed}])
        agent = make_agent(name, env, seed, **settings).learn(1000)
        assert agent.converged
        assert planned_cost(agent, env) == env.unwrapped.optimal_cost()


def test_lrta_is_korfs_rule():
    """The chart's short cut is closed, and h climbs by one edge at a time until the detour wins."""
    graph = graph_of("0>1:1 1>0:1 1>2:1 0>2:5")
    env = make_env(graph, start=0, goal=2, chart=True, schedule=[{"at": 0, "close": [(1, 2)]}])
    agent, values = make_agent("lrta", env), []
    for _ in range(2):
        values.append((agent.learn(1).h * agent.chart.unit).tolist())
    assert values == [[2, 1, 0], [2, 3, 0]]
    assert (agent.learn(1).h * agent.chart.unit).tolist() == [4, 3, 0]


def test_a_longer_lookahead_takes_fewer_steps():
    walls = np.zeros((12, 12))
    walls[1:11, 8] = walls[1, 2:8] = walls[10, 2:8] = 1  # A bay that opens towards the start.
    env = make_env(walls, start=(0, 5), goal=(11, 5), chart=True)
    agents = (make_agent("lrta", env, lookahead=each) for each in (1, 30))
    short, long = (agent.learn(10**4).steps for agent in agents)
    assert long < short / 2


def test_a_wall_that_is_seen_closes_the_moves_past_its_corners():
    walls = np.zeros((3, 3))
    walls[1, 1] = 1
    env = make_env(walls, start=(0, 0), goal=(2, 2), moves=8, chart=True)
    agent = make_agent("d-star-lite", env)
    drawn = agent.learn(1).edge_values()
    assert np.isfinite(agent.chart.costs).sum() == 16  # The ring's eight roads, each way.
    assert 0 < drawn.assumed.sum() < len(drawn.assumed)
    assert agent.learn(100).steps == 4


@each_search
@pytest.mark.parametrize(("world", "steps"), [("blocking-maze", 1300), ("shortcut-maze", 3600)])
def test_a_changed_maze_is_learned_again(name, settings, world, steps):
    env = make_env(world, chart=True)
    agent = make_agent(name, env, **settings).learn(steps)
    assert is_optimal(env, agent.plan())
    assert not agent.converged


@each_search
def test_a_longer_road_is_left_and_then_taken_again(name, settings):
    schedule = [{"at": 10, "scale": [(1, 2, 9.0)]}, {"at": 60, "scale": [(1, 2, 1.0)]}]
    env = make_env(graph_of("0>1:1 1>2:1 0>2:3"), start=0, goal=2, chart=True, schedule=schedule)
    agent = make_agent(name, WRAPPERS["scaled"](env), **settings | {"memory": 10})
    assert [agent.learn(steps).plan() for steps in (8, 8, 80)] == [[0, 1, 2], [0, 2], [0, 1, 2]]


@each_search
def test_new_ends_use_what_was_seen(name, settings):
    env = scattered(1)
    agent = make_agent(name, env, **settings).learn(5000)
    env.reset(options={"goal": agent.plan()[-2]})
    assert is_optimal(env, agent.plan())
    env.reset(options={"start": (8, 8), "goal": (0, 0)})
    assert agent.learn(5000).converged
    assert is_optimal(env, agent.plan())


@each_search
def test_resuming_is_exact_in_a_changing_world(name, settings, tmp_path):
    whole = make_agent(name, restless(0), memory=2, **settings).learn(91)
    agent = make_agent(name, restless(0), memory=2, **settings)
    for _ in range(7):
        agent.learn(13).plan()
        agent.save(tmp_path / "agent", overwrite=True)
        agent = load_agent(tmp_path / "agent", restless(0))
    assert digest(agent.saved_state()) == digest(whole.saved_state())


@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_rewards_do_not_mislead_a_chart(wrapper):
    env = WRAPPERS[wrapper](scattered(2))
    assert is_optimal(env, make_agent("d-star-lite", env).learn(500).plan())


def test_ties_go_by_the_seed():
    for name in ("lrta", "d-star-lite"):
        env = make_env(graph_of("0>1:1 0>2:1 1>3:1 2>3:1"), start=0, goal=3, chart=True)
        assert {make_agent(name, env, seed).learn(9).plan()[1] for seed in range(12)} == {1, 2}


def test_it_needs_a_chart_of_fixed_lengths():
    for env in (make_env("arena"), gym.make("CliffWalking-v1")):
        with pytest.raises(InputError, match="chart=True"):
            make_agent("lrta", env)
    with pytest.raises(InputError, match="random"):
        make_agent("d-star-lite", make_env("graph2", chart=True))


@pytest.mark.parametrize("name", ["lrta", "d-star-lite"])
def test_no_route_is_called_proven_when_a_vast_length_rounds_the_others_away(name):
    env = make_env(graph_of("0>2:1e18 0>2:3 0>1:1 1>2:1"), start=0, goal=2, chart=True)
    with pytest.warns(InputWarning, match="too coarse"):
        agent = make_agent(name, env).learn(20)
    assert not (agent.converged or agent.stops_itself)


@pytest.mark.parametrize("name", ["lrta", "d-star-lite", "nnbf-route"])
@pytest.mark.parametrize("scale", [(0, 1, 9.0), (0, 2, 0.1)])
def test_lengths_that_are_scaled_from_the_outset(name, scale):
    options = {"chart": True, "schedule": [{"at": 0, "scale": [scale]}]}
    agent = make_agent(name, make_env(graph_of("0>1:1 1>2:1 0>2:5"), start=0, goal=2, **options))
    assert (agent.learn(20).converged, agent.plan()) == (True, [0, 2])
