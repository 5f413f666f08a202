"""Schedules, charts and the textbook grids."""

import dataclasses
import math

import networkx as nx
import numpy as np
import pytest

from pathlearn import InputError, make_env
from pathlearn.graph.terrain import terrain_graph
from tests.helpers import graph_of

ROADS = graph_of("0>1:1 1>3:1 0>2:2 2>3:2 1>0:1 2>0:2")


def pass_time(env, moves):
    for _ in range(moves):
        if any(env.step(0)[2:4]):
            env.reset()


def cell_graph(walls, moves):
    """By the rules alone: no move starts on a wall, ends on one, or cuts its corner."""
    free = {(x, y) for y, x in np.argwhere(~walls).tolist()}
    return {
        ((x, y), (x + dx, y + dy))
        for x, y in free
        for dx in (-1, 0, 1)
        for dy in (-1, 0, 1)
        if 0 < abs(dx) + abs(dy) <= moves / 4
        and {(x + dx, y + dy), (x + dx, y), (x, y + dy)} <= free
    }


@pytest.mark.parametrize(
    ("world", "cells", "change", "costs"),
    [
        ("dyna-maze", 47, 1, (14, 14)),
        ("blocking-maze", 54, 1000, (10, 16)),
        ("shortcut-maze", 54, 3000, (16, 10)),
        ("four-rooms", 104, 1, (20, 20)),
    ],
)
def test_the_textbook_grids(world, cells, change, costs):
    env = make_env(world)
    env.reset(seed=0)
    assert (env.observation_space.n, env.action_space.n) == (cells, 4)
    assert env.task.can_change == (change > 1)
    pass_time(env, change - 1)
    before = env.optimal_cost()
    pass_time(env, 1)
    assert (before, env.optimal_cost()) == costs


@pytest.mark.parametrize("moves", [4, 8])
def test_blocking_cells_is_the_same_as_drawing_them(moves):
    rng = np.random.default_rng(moves)
    first, second = rng.random((2, 6, 7)) < 0.25
    first[0], second[0] = False, False
    cells = {verb: np.argwhere(each.T) for verb, each in (("unblock", first), ("block", second))}
    env = make_env(first, start=(0, 0), goal=(6, 0), moves=moves, schedule=[{"at": 3, **cells}])
    env.reset(seed=0)
    for walls in (first, second):
        assert set(env.graph.to_networkx().edges()) == cell_graph(walls, moves)
        assert np.array_equal(env.world_state.blocked, walls.ravel())
        pass_time(env, 3)


def test_roads_close_open_and_slow_down():
    schedule = [
        {"at": 4, "close": [(1, 3)]},
        {"at": 8, "open": [(1, 3)], "scale": [(0, 1, 2.5)]},
        {"at": 12, "scale": [(0, 1, 2)]},
        {"at": 16, "block": [1, 2]},
    ]
    env, seen = make_env(ROADS, start=0, goal=3, schedule=schedule), []
    env.reset(seed=0)
    for _ in range(5):
        env.reset()
        seen.append((env.optimal_cost(), env.world_state, env.step(0)[1]))
        env.reset()
        pass_time(env, 3)
    costs, states, rewards = zip(*seen, strict=True)
    assert costs == (2, 4, 3.5, 3, math.inf)
    assert rewards == (-1, -1, -2.5, -2, -2)
    assert all(one.is_like(other) == (one is other) for one in states for other in states)


def test_a_closure_truncates_and_a_dead_end_terminates():
    graph, schedule = graph_of("0>1:1 1>3:1 0>2:1"), [{"at": 1, "close": [(1, 3)]}]
    env, endings = make_env(graph, start=0, goal=3, schedule=schedule), []
    for action in (0, 1):
        env.reset(seed=0)
        _, reward, *flags, _ = env.step(action)
        endings.append((*flags, reward < -2))
    assert endings == [(False, True, False), (True, False, True)]


def test_a_scale_multiplies_the_draws_and_masks_show_closures():
    schedule = [{"at": 0, "scale": [(1, 2, 3)], "close": [(1, 3)]}, {"at": 99, "open": [(1, 3)]}]
    plain, changed = make_env("graph2"), make_env("graph2", schedule=schedule)
    for seed in range(5):
        assert changed.reset(seed=seed)[1]["action_mask"][:3].tolist() == [1, 0, 1]
        plain.reset(seed=seed)
        assert changed.step(0)[1] == 3 * plain.step(0)[1]
    assert all(map(np.array_equal, plain.task.topology, changed.task.topology))


def test_the_bridge():
    envs = [make_env("bridge", layout_seed=seed) for seed in range(10)]
    graph = envs[0].graph
    assert (graph.num_nodes, graph.num_edges, len(envs[0].optimal_path())) == (121, 220, 21)
    assert nx.is_directed_acyclic_graph(graph.to_networkx())
    logs = np.log([env.graph.costs for env in envs])
    assert (logs.mean(), logs.std()) == pytest.approx((-0.5, 1), abs=0.07)
    draws = np.log([(envs[0].reset(seed=seed), -envs[0].step(0)[1])[1] for seed in range(2000)])
    assert (draws.mean(), draws.std()) == pytest.approx((logs[0, 0] - 0.5, 1), abs=0.07)


def test_an_editable_grid_changes_at_once():
    env = make_env("dyna-maze", editable=True)
    env.reset(seed=0)
    env.apply({"unblock": [(7, 0), (2, 2)]})
    assert env.optimal_cost() == 10
    env.apply({"block": [(1, 2)]})
    assert env.action_masks().tolist() == [True, False, True, False]
    assert type(env)(**env.options_now()).optimal_cost() == env.optimal_cost()
    with pytest.raises(InputError, match="editable=True"):
        make_env("dyna-maze").apply({"block": [(1, 2)]})


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"block": [1]}, r"schedule\[0\] needs 'at'"),
        ({"at": 1, "blok": [1]}, "did you mean 'block'"),
        ({"at": 1, "block": [9]}, r"schedule\[0\], block: unknown node '9'"),
        ({"at": 1, "close": (0, 1)}, r"a list of \(tail, head\) pairs"),
        ({"at": 1, "close": [(3, 0)]}, "no edge leads from 3 to 0"),
        ({"at": 1, "scale": [(0, 1, -2)]}, "must be a positive number"),
        ({"at": 0, "block": [0]}, "the start: node 0 is blocked"),
    ],
)
def test_a_faulty_entry(entry, message):
    with pytest.raises(InputError, match=message):
        make_env(ROADS, start=0, goal=3, schedule=[entry])


def all_that_can_be_read(env, actions):
    task, seen = env.task, [env.observation_space, env.action_space, env.reset(seed=0)]
    plain = {field.name: getattr(task, field.name) for field in dataclasses.fields(task)}
    seen.append({name: each for name, each in plain.items() if not callable(each)})
    for label in [*task.labels, (99, 99), "nowhere"]:
        try:
            seen.append(task.index(label))
        except InputError as error:
            seen.append(str(error))
    if not env.observation_space.shape:
        seen += [env.mask_at(node) for node in range(env.observation_space.n)]
    for action in actions:
        seen.append(env.step(action))
        seen[-1][4].pop("optimal_cost", None)  # The score, which comes when the episode is over.
    return seen


def grid_with(*walls, **options):
    cells = np.zeros((6, 6))
    for x, y in ((1, 0), *walls):
        cells[y, x] = 1
    return make_env(cells, start=(0, 0), goal=(5, 5), chart=True, **options)


def roads_with(*closed):
    graph = graph_of("0>1:1 1>0:1 1>2:1 2>4:1 1>3:7 3>4:9 0>5:1")
    return make_env(graph, start=0, goal=4, chart=True, schedule=[{"at": 0, "close": closed}])


@pytest.mark.parametrize(
    ("one", "other", "actions"),
    [
        (grid_with(), grid_with((4, 4), (3, 5)), [2, 0] * 72),
        (grid_with(moves=8), grid_with((4, 4), moves=8), [4, 0, 2]),
        (grid_with(observation="sensors"), grid_with((5, 0), observation="sensors"), [2, 0, 1]),
        (roads_with(), roads_with((2, 4)), [0, 0, 1]),
        (
            make_env("arena", chart=True, obstacles=[]),
            make_env("arena", chart=True, obstacles=[(0.7, 0.7, 0.9, 0.9)]),
            [0, 3, 3],
        ),
    ],
)
def test_with_a_chart_unseen_walls_do_not_show(one, other, actions):
    np.testing.assert_equal(*(all_that_can_be_read(env, actions) for env in (one, other)))
    assert not one.world_state.is_like(other.world_state)


def test_the_chart_and_what_is_seen_explain_every_mask():
    terrain = np.frombuffer(b"..@......@..T...@...", np.uint8).reshape(4, 5)
    env = make_env(terrain_graph(terrain), start=(0, 0), goal=(4, 3), chart=True, continuing=True)
    (edges, lengths, corners), walls = env.task.chart, np.append(terrain != ord("."), False)
    steps = np.subtract(*(np.array(env.task.labels)[ends] for ends in (edges.heads, edges.tails)))
    assert np.allclose(lengths, np.hypot(*steps.T))
    node, info = env.reset(seed=0)
    for action in np.random.default_rng(0).integers(8, size=300):
        own = slice(*edges.offsets[node : node + 2])
        is_cut = walls[edges.heads[own]] | walls[corners[own]].any(axis=1)
        assert np.array_equal(np.flatnonzero(info["action_mask"]), edges.actions[own][~is_cut])
        assert np.array_equal(
            np.flatnonzero(info["blocked"]), edges.actions[own][walls[edges.heads[own]]]
        )
        assert np.array_equal(env.mask_at(node), info["action_mask"])
        node, *_, info = env.step(action)


def test_a_schedule_from_a_toml_file(write):
    write("S.#\n...\n#.G\n", "rooms.txt")
    path = write(
        'map = "rooms.txt"\nchart = true\n[[schedule]]\nat = 2\nblock = [[1, 1]]\n'
        "[[schedule]]\nat = 4\nunblock = [[2, 0]]\n",
        "rooms.toml",
    )
    env, costs = make_env(path), []
    env.reset(seed=0)
    for _ in range(3):
        costs.append(env.optimal_cost())
        pass_time(env, 2)
    assert (costs, env.goal, len(env.task.chart.lengths)) == ([4, math.inf, 4], (2, 2), 24)
    assert make_env(path, goal=(1, 2)).optimal_cost() == 3
