"""Mazes, layouts, random ends, the observations for training, and the exact answers."""

import collections

import gymnasium as gym
import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_equal

from pathlearn import InputError, InputWarning, load_agent, make_agent, make_env
from tests.envs.worlds import GRID, WITH_DEAD_END, ZONED, every_env


def free_cells(env):
    """The maze by networkx, from its walls alone."""
    height, width = env.graph.terrain.shape
    cells = nx.grid_2d_graph(width, height)
    cells.remove_nodes_from(map(tuple, np.argwhere(ord("@") == env.graph.terrain.T).tolist()))
    return cells


def play(env, **reset):
    """Walk an optimal path. Return the infos, and the return."""
    infos, total, graph = [env.reset(**reset)[1]], 0, env.world.map.graph
    for edge in env.world_state.optimum:
        _, reward, _, _, info = env.step(env.world.actions[edge])
        infos.append(info)
        total += reward
        assert info["node"] == graph.targets[edge]
    return infos, total


@pytest.mark.parametrize("size", [2, 3, 6, (2, 7), (8, 5), 11])
@pytest.mark.parametrize(
    "options",
    [{}, {"style": "loops"}, {"style": "obstacles"}, {"style": "obstacles", "density": 1}],
)
def test_every_free_cell_of_a_maze_is_joined_to_the_goal(size, options):
    env = make_env("maze", size=size, layouts=range(10**15), **options)
    for seed in range(8):
        infos, total = play(env, seed=seed)
        cells = free_cells(env)
        assert nx.is_connected(cells) if options else nx.is_tree(cells)
        assert -total == infos[-1]["optimal_cost"]
        assert -total == nx.shortest_path_length(cells, (0, 0), env.goal)


def test_the_styles_differ_as_they_say():
    loops = free_cells(make_env("maze", size=41, style="loops", density=0.5))
    assert len(nx.cycle_basis(loops)) == pytest.approx(0.5 * 20**2, rel=0.15)
    scattered = free_cells(make_env("maze", size=60, style="obstacles", density=0.2))
    assert len(scattered) == pytest.approx(0.8 * 60**2, rel=0.03)


@pytest.mark.parametrize("style", ["perfect", "obstacles"])
def test_no_layout_walls_in_the_given_ends(style):
    env = make_env("maze", size=7, style=style, layouts=30, start=(1, 1), goal=(3, 4), moves=8)
    for seed in range(30):
        infos, total = play(env, options={"layout_seed": seed})
        assert (infos[-1]["is_success"], -total) == (True, pytest.approx(env.optimal_cost()))
        assert_equal(env.walkers.tables.flags, env.world.tables.flags)  # Compiled, and by numpy.


@pytest.mark.parametrize("world", ["maze", "arena"])
def test_layouts_come_from_the_given_seeds_and_keep_the_spaces(world):
    def looks(env):
        graph = env.graph
        return graph.positions[graph.sources].tobytes()

    seeds = {looks(make_env(world, layout_seed=seed)): seed for seed in range(8)}
    train, test = (make_env(world, layouts=each) for each in (range(1, 6, 2), [6, 7]))
    assert (train.action_space, train.fingerprint) == (test.action_space, test.fingerprint)
    train.reset(seed=0)
    drawn = []
    for _ in range(90):
        layout = train.task.layout
        train.reset()
        drawn.append(seeds[looks(train)])
        assert len(drawn) < 2 or (train.task.layout == layout) == (drawn[-1] == drawn[-2])
    assert set(drawn) == {1, 3, 5}
    assert min(collections.Counter(drawn).values()) > 18
    train.reset(options={"layout_seed": 7})
    assert seeds[looks(train)] == seeds[looks(train.rehearsal())] == 7


@pytest.mark.parametrize("world", [WITH_DEAD_END, ZONED, GRID, "arena", "graph2"])
def test_random_ends_are_any_connected_pair(world):
    env, pairs = make_env(world, ends="random"), set()
    graph = env.graph.to_networkx()
    for seed in range(150 if len(graph) < 6 else 20):
        infos, _ = play(env, seed=seed)
        pairs.add((env.start, env.goal))
        assert infos[-1]["is_success"]
        assert infos[-1]["optimal_cost"] == pytest.approx(env.optimal_cost(), rel=1e-12)
        assert not any(info["optimal_cost"] for info in infos[:-1])
        assert len({tuple(info) for info in infos}) == 1
    connected = {(start, goal) for start in graph for goal in nx.descendants(graph, start)}
    assert pairs == connected if len(graph) < 6 else len(pairs & connected) == len(pairs) > 10


def test_an_option_holds_a_random_end_for_one_episode():
    env, starts = make_env(WITH_DEAD_END, ends="random"), set()
    for seed in range(20):
        env.reset(seed=seed, options={"goal": 2})
        starts.add((env.start, env.goal))
    assert starts == {(0, 2), (1, 2)}
    assert {(env.reset(), env.goal)[1] for _ in range(40)} > {2}
    with pytest.warns(InputWarning, match="in place of those given"):
        make_env("maze", ends="random", start=(2, 2))


@pytest.mark.parametrize("options", [{"radius": 1}, {"radius": 3, "chart": True, "moves": 8}])
def test_the_window_shows_the_cells_around_and_the_way_to_the_goal(options):
    walls = np.random.default_rng(1).random((5, 8)) < 0.2
    env, r = make_env(walls, observation="window", ends="random", **options), options["radius"]
    for seed in range(30):
        seen, info = env.reset(seed=seed)
        (x, y), offset = env.start, np.subtract(env.goal, env.start)
        around = np.pad(walls, r, constant_values=True)[y : y + 2 * r + 1, x : x + 2 * r + 1]
        assert seen == pytest.approx([*around.ravel() * 1.0, *offset / (abs(offset).max() + r)])
        assert env.task.locate(seen) == info["node"]
        env.reset()
        assert_equal(env.mask_at(seen), info["action_mask"])


def test_hindsight_rewards():
    env = make_env("arena", observation="goal")
    seen, info = env.reset(seed=0)
    for action in [3, *env.world.actions[env.world_state.optimum]]:
        seen, reward, _, _, info = env.step(action)
        assert env.compute_reward(seen["achieved_goal"], seen["desired_goal"], info) == reward < 0
        flat = np.concatenate([seen[key] for key in sorted(seen)])
        assert env.task.locate(seen) == env.task.locate(flat) == info["node"]
        assert_equal([env.mask_at(seen), env.mask_at(flat)], [info["action_mask"]] * 2)
    assert info["is_success"]
    places = np.array([[0, 0], [1, 1]])
    rewards = env.compute_reward(places, places[[0, 0]], np.array([{}, {}]))
    assert rewards == pytest.approx([0, -env.graph.costs.mean()])


@every_env
def test_value_iteration_on_the_table_gives_the_optimal_cost(env_id, options):
    env = gym.make(env_id, **options)
    node = env.reset(seed=1)[1]["node"]
    for action in np.random.default_rng(0).integers(env.action_space.n, size=44):
        table, phase = env.P, env.phase
        [(chance, to, reward, ends)] = table[node][action]
        _, paid, terminated, truncated, info = env.step(action)
        if not (env.task.is_sequence or env.task.has_random_lengths or truncated):
            assert (chance, to, reward, ends) == (1, info["node"], paid, terminated)
        assert (env.P is table) == (env.phase == phase)
        node = env.reset()[1]["node"] if terminated or truncated else info["node"]
    values = np.zeros(len(env.P))
    for _ in range(200):
        for node, actions in env.P.items():
            values[node] = max(
                r + (0 if end else values[to]) for [(_, to, r, end)] in actions.values()
            )
    assert -values[env.task.start] == pytest.approx(env.optimal_cost())


def test_a_saved_agent_resumes_among_layouts(tmp_path):
    options = {"size": 5, "layouts": 20, "ends": "random", "time_limit": 15}
    agents = [make_agent("random", make_env("maze", **options), 1).learn(n) for n in (200, 70)]
    agents[1].save(tmp_path / "agent")
    resumed = load_agent(tmp_path / "agent", make_env("maze", **options)).learn(130)
    assert_equal(resumed.env.snapshot(), agents[0].env.snapshot())


@pytest.mark.parametrize(
    ("world", "options", "message"),
    [
        ("maze", {"size": 1}, "size must be at least 2"),
        ("maze", {"size": (3, 4, 5)}, r"\(width, height\) pair"),
        ("maze", {"density": 0.3}, "a perfect maze has no density"),
        ("maze", {"layouts": []}, "one or more seeds"),
        ("maze", {"layouts": [1, -2]}, "at least 0, not -2"),
        ("maze", {"layouts": 5, "layout_seed": 2}, "not both"),
        ("maze", {"radius": 2}, "has a radius"),
        ("arena", {"observation": "window"}, "only a grid"),
        ("arena", {"layouts": 5, "jitter": 0}, "this arena's places have none"),
    ],
)
def test_errors(world, options, message):
    with pytest.raises(InputError, match=message):
        make_env(world, **options)


def test_the_walls_passed_on_the_way_do_not_give_a_maze_away():
    env = gym.wrappers.RecordEpisodeStatistics(make_env("maze", size=15, layouts=99, chart=True))
    agent, detours = make_agent("d-star-lite", env), 0
    for episode in range(20):
        while env.episode_count == episode:
            agent.learn(1)
        detours += -env.return_queue[-1] > env.unwrapped.optimal_cost()
    assert detours >= 5
