"""A recorded vector env, against its sub-envs recorded one by one."""

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.vector import AutoresetMode

import pathlearn
from pathlearn import InputError, load_run, make_agent, make_env, record
from tests.helpers import graph_of

COUNT = 3
WORLDS = {
    "graph3": {},
    "arena-dynamic": {"time_limit": 20},
    "maze": {"size": 5, "layouts": range(50), "ends": "random", "time_limit": 12},
}


def actions_for(space, rounds):
    return np.random.default_rng(0).integers(space.n, size=(rounds, COUNT))


def assert_same(whole, parts):
    def episodes(*runs):
        rows = np.hstack([[*run.episodes.values()][1:] for run in runs]).T
        return sorted(rows.round(9).tolist())

    assert episodes(whole) == episodes(*parts) != []
    for key in ("steps", "regret", "goals", "iterations"):
        assert whole.result[key] == pytest.approx(sum(part.result[key] for part in parts))


@pytest.mark.parametrize("mode", [AutoresetMode.NEXT_STEP, AutoresetMode.SAME_STEP])
@pytest.mark.parametrize("world", WORLDS)
def test_gymnasiums_vector_envs(world, mode, tmp_path):
    def sync(wrap):
        makers = [lambda: wrap(make_env(world, **WORLDS[world]))] * COUNT
        return gym.vector.SyncVectorEnv(makers, autoreset_mode=mode)

    native = gym.make_vec(make_env(world, **WORLDS[world]).spec, COUNT, autoreset_mode=mode)
    disguised = gym.wrappers.vector.TransformReward(native, np.zeros_like)
    singly, wholes = sync(record), [record(disguised), record(sync(lambda env: env))]
    for envs in (singly, *wholes):
        envs.reset(seed=4)
        for actions in actions_for(envs.single_action_space, 340):
            envs.step(actions)
    np.testing.assert_array_equal(wholes[0].action_masks(), singly.call("action_masks"))
    for number, envs in enumerate(wholes):
        envs.run.save(tmp_path / str(number))
        loaded = load_run(tmp_path / str(number))
        assert_same(loaded, singly.get_attr("run"))
        assert (loaded.recording.nodes, loaded.result["seed"]) == (envs.run.recording.nodes, 4)


def test_sb3s_vector_envs_with_edits_and_resets_behind_the_recorders_back():
    from stable_baselines3.common.vec_env import DummyVecEnv, VecMonitor

    from pathlearn.envs import SB3VecEnv

    def dummy(wrap):
        return DummyVecEnv([lambda: wrap(make_env("arena-dynamic", time_limit=20))] * COUNT)

    native = VecMonitor(SB3VecEnv("arena-dynamic", COUNT, time_limit=20))
    singly, wholes = dummy(record), [record(native), record(dummy(lambda env: env))]
    for envs in (singly, *wholes):
        envs.seed(1)
        envs.reset()
        for turn, actions in enumerate(actions_for(envs.action_space, 90)):
            if turn == 30:
                envs.env_method("set_obstacles", [], indices=1)
            if turn == 50:
                envs.env_method("reset", options={"start": 1}, indices=2)
            envs.step(actions)
    for envs in wholes:
        assert_same(envs.run, singly.get_attr("run"))


def test_sub_envs_of_different_worlds_are_each_scored_in_their_own():
    def sync(wrap):
        graphs = [graph_of(f"0>1:{i + 1} 0>2:9 1>2:1") for i in range(COUNT)]
        makers = [lambda each=each: wrap(make_env(each, start=0, goal=2)) for each in graphs]
        return gym.vector.SyncVectorEnv(makers)

    singly, whole = sync(record), record(sync(lambda env: env))
    for envs in (singly, whole):
        envs.reset(seed=0)
        for _ in range(25):
            envs.step([0, 1, 0])
    assert_same(whole.run, singly.get_attr("run"))
    assert len(set(whole.run.episodes["optimum"])) == COUNT


def test_envs_in_other_processes_are_refused_with_advice():
    class Remote(gym.vector.VectorEnv):
        pass

    with pytest.raises(InputError, match="get_attr"):
        record(Remote())


@pytest.mark.parametrize("ends", ["fixed", "random"])
def test_a_network_learns_in_many_copies_as_it_does_unrecorded(ends, tmp_path):
    options = {"size": 4, "ends": ends, "time_limit": 10}
    run = pathlearn.run(make_env("arena", **options), "a2c", 150, n_envs=4, out=tmp_path)
    alone = make_agent("a2c", make_env("arena", **options), n_envs=4).learn(150)
    np.testing.assert_equal(run.agent.learned_state(), alone.learned_state())
    assert np.bincount(run.recording.walkers_of(0, 150)).tolist() == [38, 38, 37, 37]
    assert len(run.episodes["step"]) >= 12
    assert run.result["optimal_cost"] == run.agent.env.unwrapped.optimal_cost()
    resumed = pathlearn.run(make_env("arena", **options), resume=tmp_path, steps=10)
    assert resumed.result["steps"] == 160
