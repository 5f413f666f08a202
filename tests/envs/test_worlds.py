import itertools
import math

import networkx as nx
import numpy as np
import pytest
import shapely

from pathlearn import Graph, InputError, InputWarning, make_env, read_graph
from tests.envs.worlds import GRID, WITH_DEAD_END
from tests.helpers import edge_list, graph_of, is_optimal


def walk(env, actions):
    env.reset(seed=0)
    return [env.step(action) for action in actions][-1]


@pytest.mark.parametrize("seed", range(5))
def test_arena_edges_by_brute_force(seed):
    env = make_env("arena", layout_seed=seed).unwrapped
    places = env.graph.positions
    lattice = [(0.2 * x, 0.2 * y) for y in range(1, 6) for x in range(1, 6)]
    assert 0.03 < np.abs(places - lattice).max() <= 0.05
    expected = {
        (u, v): math.dist(places[u], places[v])
        for u, v in itertools.permutations(range(25), 2)
        if math.dist(places[u], places[v]) <= 0.25
        and not any(shapely.LineString(places[[u, v]]).intersects(each) for each in env.obstacles)
    }
    assert {(u, v): cost for u, v, cost in edge_list(env.graph)} == pytest.approx(expected)
    assert is_optimal(env, env.optimal_path())


def test_a_thin_wall_cuts_the_edges_that_cross_it():
    env = make_env("arena", obstacles=[(0.495, 0.1, 0.505, 0.9)], threshold=0.35).unwrapped
    starts, ends = env.graph.positions[env.graph.sources], env.graph.positions[env.graph.targets]
    crossing = (starts[:, 0] < 0.5) != (ends[:, 0] < 0.5)
    assert crossing.any()
    assert np.maximum(starts, ends)[crossing, 1].min() > 0.9


@pytest.mark.parametrize(
    ("world", "options", "message"),
    [
        ("arena", {"obstacles": [(0, 0, 0.3, 0.3)]}, "the start .* is inside an obstacle"),
        ("arena", {"obstacles": [(0.5, -1, 0.51, 2)]}, "the goal 24 cannot be reached"),
        ("arena", {"start": 3, "goal": 3}, "both 3"),
        ("arena", {"size": 1}, "size must be at least 2"),
        ("arena", {"size": "big"}, "size must be a whole number"),
        ("arena", {"observation": "sensor"}, "did you mean 'sensors'"),
        ("arenna", {}, "did you mean 'arena'"),
        ("sequence", {"alphabet": "ABCDEFA"}, "repeats 'A', but each letter is one neuron"),
        ("sequence", {"target": "AZ", "alphabet": "ABC"}, "lacks the target's Z"),
        ("graph2", {"size": 9}, "only the graphs random and kronecker"),
        (GRID, {"start": (0, 1)}, "the start: cell 0,1 is on a wall"),
        (graph_of("0>1:-1"), {}, "edge 0 -> 1 has the negative length"),
        (graph_of("0>1:1"), {"lengths": "normal"}, "needs a number"),
    ],
)
def test_errors_at_construction(world, options, message):
    with pytest.raises(InputError, match=message):
        make_env(world, **options)


def test_rewards_and_endings():
    env = make_env(WITH_DEAD_END, start=0, goal=3, time_limit=2)
    _, reward, terminated, truncated, info = walk(env, [0, 0])
    assert (reward, terminated, truncated, info["is_success"]) == (-1, True, False, True)
    assert walk(env, [0, 1])[2:4] == (False, True)
    node, reward, _, _, info = walk(env, [1, 1])  # The edge of infinite cost is masked.
    assert (node, reward, info["penalty"]) == (2, -5, 5)
    _, reward, terminated, _, info = walk(env, [2])
    assert (terminated, info["is_success"], reward + info["penalty"]) == (True, False, -1)
    assert -reward > 2 + 5  # Giving up is worse than even the longer route.


def test_a_continuing_walk_never_ends():
    env = make_env("arena", continuing=True)
    _, info = env.reset(seed=0)
    env.action_space.seed(0)
    seen = set()
    for _ in range(2000):
        node, _, terminated, truncated, info = env.step(
            env.action_space.sample(info["action_mask"])
        )
        seen.add(node)
        assert not terminated
        assert not truncated
    assert env.unwrapped.goal in seen


def test_reset_moves_the_ends_for_good():
    env = make_env("arena")
    env.reset(options={"start": 4, "goal": (0.2, 1.0)})
    with pytest.raises(InputError, match="did you mean 'goal'"):
        env.reset(options={"gaol": 1})
    assert (env.reset(seed=1)[0], env.unwrapped.goal) == (4, 20)
    assert is_optimal(env, env.unwrapped.optimal_path())


def test_the_obstacle_goes_after_300_moves_and_a_seed_brings_it_back():
    env = make_env("arena-dynamic", time_limit=7)
    env.reset(seed=0)
    closed, first = env.unwrapped.optimal_cost(), env.step(0)[0]
    for _ in range(299):
        assert len(env.unwrapped.obstacles) == 1
        if any(env.step(0)[2:4]):
            env.reset()
    env.reset()
    assert (env.unwrapped.obstacles, env.step(0)[0]) == ([], first)
    assert env.unwrapped.optimal_cost() < closed
    env.reset(seed=0)
    assert env.unwrapped.optimal_cost() == closed


def test_an_obstacle_that_lands_on_the_agent_or_cuts_off_the_goal():
    env = make_env("arena-dynamic", obstacles=[], schedule=[{"at": 1, "add": (0.3, 0, 0.5, 2)}])
    node, _, terminated, truncated, info = walk(env, [0])
    assert (node, terminated, truncated, info["action_mask"].any()) == (1, False, True, False)
    assert (env.unwrapped.optimal_path(), env.unwrapped.optimal_cost()) == (None, math.inf)
    assert env.reset()[0] == 0


def test_no_sequence_of_actions_beats_the_target():
    env, returns = make_env("sequence", target="ACD", alphabet="ABCD"), {}
    for actions in itertools.product(range(4), repeat=5):
        env.reset()
        total, played = 0, ""
        for action in actions:
            observation, reward, terminated, _, _ = env.step(action)
            total, played = total + reward, played + "ABCD"[action]
            if terminated:
                break
        returns[played] = total
    assert [played for played, total in returns.items() if total >= 2] == ["CD"]
    assert env.unwrapped.optimal_path() == ["A", "C", "D"]
    assert observation.tolist() == [3, 1, 0, 0, 1]


@pytest.mark.parametrize(
    ("target", "letters"), [("HELLO", "EHLO"), ("AAAA", "ABCDEF"), ("ZZ", "Z")]
)
def test_a_tune_pays_for_each_right_letter(target, letters):
    env = make_env("sequence", target=target)
    assert (env.optimal_path(), env.task.letters) == (list(target), tuple(letters))
    for actions in np.random.default_rng(0).integers(len(letters), size=(20, len(target))):
        env.reset()
        steps = [env.step(action) for action in actions]
        assert [step[:3] for step in steps] == [
            (place, 1 if letters[action] == wanted else -1, place == len(target))
            for place, (action, wanted) in enumerate(zip(actions, target, strict=True), 1)
        ]


def test_a_tunes_task_shows_only_its_length_and_alphabet():
    one, other = (make_env("sequence", target=target).task for target in ("HELLO", "OLEHH"))
    plain = [
        {k: each for k, each in vars(task).items() if not callable(each)} for task in (one, other)
    ]
    np.testing.assert_equal(*plain)


def test_a_maps_actions_are_compass_points_and_its_sensors_see_them():
    env = make_env(GRID, start=(1, 2), goal=(3, 3), observation="sensors")
    observation, info = env.reset()
    assert info["action_mask"].tolist() == [1, 1, 1, 1, 1, 1, 1, 0]
    assert observation[4:].reshape(8, 3)[[0, 2, 7]].tolist() == [[1, 0, -1], [1, 1, 0], [0, 0, 0]]
    assert GRID.labels[env.step(1)[4]["node"]] == (2, 1)


def test_zones_are_entered_only_as_the_goal():
    graph = graph_of("0>1:1 1>2:1 0>2:9")
    graph.zones = np.array([False, True, False])
    env = make_env(graph, start=0, goal=2)
    assert (env.reset()[1]["action_mask"].tolist(), env.unwrapped.optimal_cost()) == ([0, 1], 9)
    assert env.reset(options={"goal": 1})[1]["action_mask"].tolist() == [1, 1]


@pytest.mark.parametrize("world", ["random", "kronecker"])
@pytest.mark.parametrize("hops", [1, 3, 5])
def test_generated_graphs(world, hops):
    env = make_env(world, size=100, out_degree=5, hops=hops, layout_seed=hops).unwrapped
    assert len(nx.dijkstra_path(env.graph.to_networkx(), env.start, env.goal)) == hops + 1
    assert env.graph.num_edges == pytest.approx(500, rel=0.15)
    assert 6 <= env.graph.costs.min() < env.graph.costs.max() <= 200


def test_a_dead_end_is_dear_in_part_of_an_undirected_graph():
    two_way = Graph.from_edges([("a", "b", 1), ("a", "c", 10)], undirected=True)
    env = make_env(two_way.subset(two_way.sources != two_way.index("b")), start="a", goal="c")
    _, reward, terminated, _, _ = walk(env, [0])
    assert (reward, terminated) == (-1 - (2 * 10 + 10), True)


@pytest.mark.parametrize("head", [(2, 0), (1, 1), (0, 0)])
def test_a_grid_refuses_an_edge_that_is_none_of_its_moves(head):
    grid = read_graph([[0, 0, 0], [0, 0, 0]])
    added = np.r_[grid.sources, 0], np.r_[grid.targets, grid.index(head)], np.r_[grid.costs, 0.5]
    graph = grid.with_edges(*added)
    with pytest.raises(InputError, match=r"edge 0,0 -> .* is none of the grid's 4 moves"):
        make_env(graph)
    graph.terrain = None
    best = {(2, 0): 1.5, (1, 1): 1.5, (0, 0): 3}[head]
    assert make_env(graph, start=(0, 0), goal=(2, 1)).unwrapped.optimal_cost() == best


@pytest.mark.parametrize(
    ("world", "start", "goal", "cost"),
    [
        ([[0, 0, 0], [1, 1, 0], [0, 0, 0]], (0, 0), (0, 2), 6),
        ([[0, 0, 0, 0], [9, 9, 9, 0]], (0, 0), (3, 1), 4),
        ([(0, 1, 2), (1, 2, 3), (0, 2, 9)], 0, 2, 5),
    ],
)
def test_random_lengths_on_a_list_of_rows_or_of_edges(world, start, goal, cost):
    env = make_env(world, start=start, goal=goal, lengths="exponential")
    assert env.unwrapped.optimal_cost() == cost


def test_jitter_of_listed_places_gets_a_note():
    with pytest.warns(InputWarning, match="jitter was not used"):
        make_env("arena", places=[(0, 0), (1, 0)], jitter=0.2)
