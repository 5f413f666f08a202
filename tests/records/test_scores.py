"""Regret and episodes, against a ledger that is kept step by step with networkx."""

import math

import gymnasium as gym
import networkx
import numpy as np
import pytest

import pathlearn
from pathlearn import make_env
from pathlearn.agents import Agent
from pathlearn.agents.experience import EdgeValues
from pathlearn.records.training import Training
from tests.helpers import graph_of

FORK = "0>1:1 1>3:1 0>2:2 2>3:2 1>0:1 2>0:2"
ROADWORKS = [
    {"at": 30, "scale": [(1, 3, 10.0)]},
    {"at": 61, "close": [(2, 3)]},
    {"at": 90, "open": [(2, 3)], "block": [1]},
    {"at": 120, "unblock": [1], "scale": [(1, 3, 1.0)]},
]
WORLDS = {
    "arena": lambda: make_env("arena", time_limit=25),
    "arena-dynamic": lambda: make_env("arena-dynamic", time_limit=25),
    "graph3": lambda: make_env("graph3"),
    "roadworks": lambda: make_env(graph_of(FORK), start=0, goal=3, schedule=ROADWORKS),
    "blocking-maze": lambda: make_env("blocking-maze", time_limit=50),
}


def wander(env, steps):
    """Take random actions, masked ones too. Return each step's regret, and the episodes."""
    core, rng, regrets, episodes, is_over = env.unwrapped, np.random.default_rng(0), [], [], True
    for step in range(steps):
        if is_over:
            _, info = env.reset(seed=None if step else 0)
            first, cost, paid, optimum = step, 0.0, 0.0, core.optimal_cost()
        graph, before = core.graph.to_networkx(), core.task.labels[info["node"]]
        to_go = networkx.single_source_dijkstra_path_length(graph.reverse(), core.goal)
        cut_off = 2 * max(to_go.values()) + core.world.mask_penalty
        action = rng.integers(env.action_space.n)
        is_allowed = core.action_masks()[action]
        _, reward, terminated, truncated, info = env.step(action)
        after, is_over = core.task.labels[info["node"]], terminated or truncated
        length = graph[before][after][0]["weight"] if is_allowed else core.world.mask_penalty
        regrets.append(length + to_go.get(after, cut_off) - to_go.get(before, cut_off))
        cost, paid = cost + length, paid - reward - (info["penalty"] if is_allowed else 0)
        if is_over:
            episodes.append(
                (step + 1, cost, paid, optimum, sum(regrets[first:]), info["is_success"])
            )
    return regrets, episodes


@pytest.mark.parametrize("world", WORLDS)
def test_each_step_and_episode_is_priced_as_the_world_then_was(world, tmp_path):
    env = pathlearn.record(WORLDS[world]())
    regrets, episodes = wander(env, 330)
    env.run.save(tmp_path)
    for run in (env.run, pathlearn.load_run(tmp_path)):
        np.testing.assert_allclose(
            run.recording.regret_at(range(1, 331)), np.cumsum(regrets), 1e-9, 1e-9
        )
        np.testing.assert_allclose([*run.episodes.values()], np.transpose(episodes), 1e-9, 1e-9)
        assert run.result["goals"] == sum(each[-1] for each in episodes)
        assert run.result["regret"] == pytest.approx(sum(regrets))
        assert run.recording.nodes == env.run.recording.nodes


class Stubborn(Agent):
    """Always goes by node 1."""

    saved = ()

    def act(self, view):
        return 0

    greedy = act


def test_a_plan_costs_what_its_phase_makes_it_cost(tmp_path):
    pathlearn.run(WORLDS["roadworks"](), Stubborn, 150, out=tmp_path)
    run = pathlearn.load_run(tmp_path)
    scenes = [run.recording.scene_at(step) for step in (29, 30, 61, 90, 120)]
    assert [scene.belief.cost for scene in scenes] == [2, 11, 11, math.inf, 2]
    assert [scene.state.optimal_cost for scene in scenes] == [2, 4, 11, 4, 2]
    assert scenes[3].state.blocked.tolist() == [False, True, False, False]
    assert [run.result[key] for key in ("first_optimal", "steps_to_optimal")] == [0, 120]


def test_what_is_only_assumed_reaches_every_scene(tmp_path):
    class Surveyor(Stubborn):
        def edge_values(self):
            nodes, actions = np.array([0, 0, 1, 1, 3, 3]), np.array([0, 1] * 3)
            return EdgeValues("weight", nodes, actions, np.ones(6), np.arange(6) >= self.steps)

    pathlearn.run(graph_of(FORK), Surveyor, 8, start=0, goal=3, out=tmp_path)
    recording = pathlearn.load_run(tmp_path).recording
    steps = [5, 0, 8, 2, 3]
    assert [recording.scene_at(step).belief.assumed.sum() for step in steps] == [1, 6, 0, 4, 3]


def test_a_shortest_walk_has_no_regret_however_its_ties_round():
    world = {"moves": 8, "chart": True, "start": (0, 0), "goal": (39, 17)}
    result = pathlearn.run(np.zeros((30, 40)), "d-star-lite", **world).result
    assert (result["steps"], result["regret"]) == (39, 0)


def test_a_continuing_episode_ends_on_its_first_arrival():
    env = pathlearn.record(
        make_env(graph_of("0>1:1 1>2:2 2>0:4"), start=0, goal=2, continuing=True)
    )
    env.reset()
    for _ in range(10):
        env.step(0)
    assert np.ravel([*env.run.episodes.values()]).tolist() == [2, 3, 3, 3, 0, True]


@pytest.mark.parametrize(
    "chunks", [[2000], [1] * 40 + [1960], [333, 1, 905, 761], [97] * 20 + [60]]
)
def test_no_measure_depends_on_how_learning_was_split(chunks):
    def result(chunks, **detail):
        training = Training.begin(make_env("arena-dynamic"), "q-learning", 3, {}, **detail)
        for steps in chunks:
            training.learn(steps)
        return training.result() | {"seconds": 0, "curve": training.recording.learning_curve()}

    np.testing.assert_equal(result(chunks), result([2000], with_values=False))


def test_run_and_compare_agree(tmp_path):
    from pathlearn.experiments import compare

    alone = pathlearn.run("arena-dynamic", "q-learning", 2000, 3).result
    trial = compare("arena-dynamic", ["q-learning"], 1, steps=2000, first_seed=3, out=tmp_path)
    measures = ("steps_to_optimal", "first_optimal", "steps_to_recover", "regret")
    assert [alone[name] for name in measures] == [trial["results"][0][name] for name in measures]
    assert 0 < alone["first_optimal"] < 300 < alone["steps_to_optimal"]


def test_an_agents_report_is_made_plain_and_replaces_no_measure(tmp_path):
    class Boaster(Stubborn):
        def report(self):
            return {"cost": 0, "interval": np.array([1, np.inf]), "proven_at": np.int64(3)}

        def remarks(self):
            return ["Trust me."]

    pathlearn.run(graph_of(FORK), Boaster, 4, start=0, goal=3, out=tmp_path)
    run = pathlearn.load_run(tmp_path)
    assert [run.result[key] for key in ("cost", "interval", "proven_at")] == [2, [1, None], 3]
    assert run.recording.testimony.remarks == ["Trust me."]


def test_a_wrapper_that_repeats_actions_cannot_stretch_the_budget():
    class Twice(gym.Wrapper):
        def step(self, action):
            self.env.step(action)
            return self.env.step(action)

    env = Twice(make_env("arena", continuing=True))
    assert pathlearn.run(env, "random", 51).result["steps"] == 51
    assert env.env is env.unwrapped


@pytest.mark.parametrize(("played", "cost"), [("HELLO", 5), ("HELEO", 6), ("HELL", None)])
def test_a_tune_is_scored_and_saved_by_its_letters(played, cost, tmp_path):
    class Singer(Stubborn):
        def plan(self):
            return list(played)

    pathlearn.run("sequence", Singer, 3, target="HELLO", out=tmp_path)
    result = pathlearn.load_run(tmp_path).result
    assert (result["cost"], result["optimal_path"]) == (cost, list("HELLO"))
    assert result["path"] == (cost and list(played))
