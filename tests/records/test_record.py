"""`record`, in loops that are not ours."""

import copy
import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium import wrappers
from gymnasium.utils.env_checker import check_env

from pathlearn import InputError, make_agent, make_env, record
from tests.helpers import graph_of

LINE = "0>1:1 1>2:2 2>3:4"


def line(**options):
    return make_env(graph_of(LINE), start=0, goal=3, **options)


def rows(run):
    return [tuple(row) for row in np.transpose([*run.episodes.values()]).tolist()]


@pytest.mark.filterwarnings("ignore:.*different from the unwrapped")
@pytest.mark.parametrize("world", ["arena-dynamic", "graph3", "sequence"])
def test_a_recorded_env_is_the_same_env(world):
    check_env(record(make_env(world)), skip_render_check=True)
    plain, recorded = make_env(world), record(make_env(world))
    assert recorded.spec == plain.spec
    np.testing.assert_equal(recorded.reset(seed=5), plain.reset(seed=5))
    for action in np.random.default_rng(0).integers(plain.action_space.n, size=400):
        np.testing.assert_equal(recorded.action_masks(), plain.action_masks())
        np.testing.assert_equal(recorded.step(action), outcome := plain.step(action))
        if outcome[2] or outcome[3]:
            np.testing.assert_equal(recorded.reset(), plain.reset())
    assert [recorded.run.result[key] for key in ("steps", "seed", "optimal")] == [400, 5, None]


class Twice(gym.Wrapper):
    def step(self, action):
        result = self.env.step(action)
        return result if result[2] else self.env.step(action)


def disguised(env):
    env = wrappers.TransformReward(wrappers.FlattenObservation(env), lambda reward: 100.0)
    return wrappers.TransformAction(env, lambda action: action - 7, gym.spaces.Discrete(1, start=7))


@pytest.mark.parametrize(
    ("wrap", "calls"), [(disguised, 6), (Twice, 4), (wrappers.RecordEpisodeStatistics, 6)]
)
@pytest.mark.parametrize("is_inside", [False, True])
def test_wrappers_on_either_side_change_nothing_that_is_recorded(wrap, calls, is_inside):
    env = wrap(record(line())) if is_inside else record(wrap(line()))
    env.reset()
    for _ in range(calls):
        if env.step(env.action_space.start)[2]:
            env.reset()
    assert rows(env.get_wrapper_attr("run")) == [(3, 7, 7, 7, 0, 1), (6, 7, 7, 7, 0, 1)]


def test_an_autoreset_is_no_step_and_a_wrappers_time_limit_ends_an_episode():
    env = record(wrappers.Autoreset(wrappers.TimeLimit(line(), 2)))
    env.reset()
    for _ in range(5):
        env.step(0)
    assert rows(env.run) == [(2, 3, 3, 7, 0, 0), (4, 3, 3, 7, 0, 0)]


def test_resets_with_options_and_behind_its_back():
    core = line()
    core.reset()
    core.step(0)
    env = record(core)
    env.step(0), env.step(0)  # An episode that it joined midway cannot be scored.
    env.reset(), env.reset(seed=1, options={"start": 2})
    env.step(0)
    core.reset(options={"start": 0, "goal": 2})
    env.step(0), env.step(0)
    assert rows(env.run) == [(3, 4, 4, 4, 0, 1), (5, 3, 3, 3, 0, 1)]


def test_a_seed_rewinds_the_schedule_and_an_edit_by_hand_is_noticed():
    env = record(make_env("arena-dynamic", continuing=True))
    for steps in (310, 305):
        env.reset(seed=0)
        for _ in range(steps):
            env.step(0)
    env.unwrapped.set_obstacles([(0.4, 0.4, 0.6, 0.6)])
    env.step(0)
    recording = env.run.recording
    assert recording.phase_starts == [0, 300, 310, 610, 615]
    assert [len(state.obstacles) for state in recording.phases] == [1, 0, 1, 0, 1]


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_copy_records_by_itself_and_a_run_stays_as_it_was(clone):
    env = record(wrappers.TimeLimit(line(), 9))
    env.reset()
    env.step(0)
    twin, early = clone(env), env.run
    twin.step(0), twin.step(0), env.step(0)
    runs = early, env.run, clone(twin.run)
    assert [(run.result["steps"], run.result["goals"]) for run in runs] == [(1, 0), (2, 0), (3, 1)]


def test_our_own_agents_learn_through_it():
    env = record(make_env("arena"))
    agent, alone = (make_agent("nnbf", each).learn(500) for each in (env, make_env("arena")))
    assert (agent.plan(), env.run.result["steps"]) == (alone.plan(), alone.steps)


def test_sb3s_monitor_counts_the_same_episodes():
    from sb3_contrib import MaskablePPO
    from stable_baselines3.common.monitor import Monitor
    from stable_baselines3.common.vec_env import DummyVecEnv

    envs = DummyVecEnv(
        [lambda: record(Monitor(make_env("graph3"))), lambda: Monitor(record(make_env("graph3")))]
    )
    MaskablePPO("MlpPolicy", envs, n_steps=32, n_epochs=1, seed=0).learn(64)
    for run, returns in zip(envs.get_attr("run"), envs.get_attr("episode_returns"), strict=True):
        assert (run.result["steps"], len(returns) > 3) == (32, True)
        assert run.episodes["paid"] == pytest.approx(-np.array(returns))


def test_what_cannot_be_recorded_says_why():
    with pytest.raises(InputError, match="true graph"):
        record(gym.make("CliffWalking-v1"))
    with pytest.raises(InputError, match="true graph"):
        record(gym.make_vec("CliffWalking-v1", 2))
