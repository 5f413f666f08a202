"""The native vector envs, step for step against single envs."""

import itertools
import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.vector import AutoresetMode
from stable_baselines3.common.vec_env import DummyVecEnv

from pathlearn import InputError, make_env
from pathlearn.envs import SB3VecEnv
from tests.envs.worlds import every_env


def assert_same_info(ours, theirs, rows=slice(None)):
    for key in ("action_mask", "node", "penalty", "is_success"):
        assert np.array_equal(ours[key][rows], theirs[key][rows])


@every_env
@pytest.mark.parametrize("mode", AutoresetMode)
def test_against_gymnasiums_own_vector_env(env_id, options, mode):
    ours = gym.make_vec(env_id, 4, autoreset_mode=mode, **options)
    theirs = gym.make_vec(env_id, 4, "sync", {"autoreset_mode": mode}, **options)
    assert not isinstance(ours.unwrapped, gym.vector.SyncVectorEnv)
    assert np.array_equal(ours.reset(seed=3)[0], theirs.reset(seed=3)[0])
    endings = 0
    for actions in np.random.default_rng(0).integers(ours.single_action_space.n, size=(130, 4)):
        *first, info = ours.step(actions)
        *second, their_info = theirs.step(actions)
        assert all(map(np.array_equal, first, second))
        assert first[0] in ours.observation_space
        assert_same_info(info, their_info)
        assert np.array_equal(ours.action_masks(), info["action_mask"])
        ended = first[2] | first[3]
        endings += ended.sum()
        if ended.any() and mode is AutoresetMode.SAME_STEP:
            assert_same_info(info["final_info"], their_info["final_info"], ended)
            assert all(map(np.array_equal, info["final_obs"], their_info["final_obs"]))
        if ended.any() and mode is AutoresetMode.DISABLED:
            assert np.array_equal(
                *(env.reset(options={"reset_mask": ended})[0] for env in (ours, theirs))
            )
    assert endings


@pytest.mark.parametrize("world", ["arena-dynamic", "sequence", "graph2"])
def test_against_sb3s_own_vector_env(world):
    ours, theirs = SB3VecEnv(world, 3), DummyVecEnv([lambda: make_env(world)] * 3)
    for env in (ours, theirs):
        env.seed(7)
    assert np.array_equal(ours.reset(), theirs.reset())
    for actions in np.random.default_rng(0).integers(ours.action_space.n, size=(350, 3)):
        np.testing.assert_equal(ours.step(actions), theirs.step(actions))
        assert np.array_equal(ours.env_method("action_masks"), theirs.env_method("action_masks"))


def test_moved_goals_frames_and_bad_actions():
    envs = gym.make_vec("pathlearn/Arena-v0", 2, render_mode="rgb_array")
    envs.reset(seed=0, options={"goal": 1})
    assert envs.step([0, 1])[2].tolist() == [True, False]
    assert not np.array_equal(*envs.render())
    for actions in ([0, -1], [0, 99], [0.5, 1], [0]):
        with pytest.raises(InputError):
            envs.step(actions)


@every_env
def test_a_copy_goes_on_alike_with_actions_of_any_type_and_layout(env_id, options):
    ours = gym.make_vec(env_id, 4, **options)
    ours.reset(seed=0)
    columns = np.random.default_rng(0).integers(ours.single_action_space.n, size=(4, 20))
    ours.step(columns[:, 0].copy())
    twin = pickle.loads(pickle.dumps(ours))
    columns.flags.writeable = False
    for actions, dtype in zip(columns.T, itertools.cycle(["i8", "u1", ">i8", "i4"])):
        plain, odd = twin.step(actions.tolist()), ours.step(actions.astype(dtype, copy=False))
        assert all(map(np.array_equal, plain[:4], odd[:4]))
