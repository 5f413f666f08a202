"""What every environment promises."""

import copy
import pickle
import re
import warnings

import gymnasium as gym
import numpy as np
import pygame
import pytest
from gymnasium.utils.env_checker import check_env
from sb3_contrib import MaskablePPO
from sb3_contrib.common.maskable.evaluation import evaluate_policy
from stable_baselines3.common.env_checker import check_env as check_env_for_sb3
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.monitor import Monitor
from stable_baselines3.common.vec_env import DummyVecEnv, SubprocVecEnv

from pathlearn import InputError
from pathlearn.envs import SB3VecEnv
from tests.envs.worlds import every_env, trace


@every_env
def test_both_checkers_pass_without_a_warning(env_id, options, screen, monkeypatch):
    env = gym.make(env_id, **options).unwrapped
    monkeypatch.setitem(env.metadata, "render_fps", 1000)
    with warnings.catch_warnings(action="error"):
        check_env(env)
        check_env_for_sb3(gym.make(env_id, **options))


@every_env
def test_fresh_used_and_rendering_envs_give_the_same_trace(env_id, options):
    used = gym.make(env_id, **options)
    trace(used, seed=9)
    drawn = gym.wrappers.RenderCollection(gym.make(env_id, render_mode="rgb_array", **options))
    fresh = trace(gym.make(env_id, **options))
    assert (trace(used), trace(drawn, 20)) == (fresh, fresh[:21])


@every_env
def test_what_was_kept_does_not_change(env_id, options):
    env = gym.make(env_id, render_mode="rgb_array", **options)
    observation, info = env.reset(seed=0)
    kept = [observation, info["action_mask"], env.action_masks(), env.render()]
    copies = copy.deepcopy(kept)
    env.step(info["action_mask"].argmax())
    assert not np.array_equal(env.render(), kept[-1])
    np.testing.assert_equal(kept, copies)
    assert (kept[1].dtype, kept[2].dtype, kept[1].tolist()) == (np.int8, bool, kept[2].tolist())


@every_env
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_made_in_mid_episode_goes_on_alike(env_id, options, clone):
    env = gym.make(env_id, render_mode="rgb_array", **options)
    trace(env, 7)
    env.render()
    twin = clone(env)
    assert trace(twin, seed=None) == trace(env, seed=None)
    assert np.array_equal(twin.render(), env.render())


@every_env
def test_rendering_needs_no_display_and_outlives_another_env(env_id, options):
    one, other, text = (
        gym.make(env_id, render_mode=mode, **options) for mode in ("rgb_array", "rgb_array", "ansi")
    )
    for env in (one, other, text):
        env.reset(seed=0)
    frame = one.render()
    one.close()
    one.close()
    pygame.quit()
    assert np.array_equal(other.render(), frame)
    assert (pygame.display.get_init(), pygame.mixer.get_init()) == (False, None)
    assert re.search("can (go to|play)", text.render())


def test_record_video(tmp_path):
    env = gym.make("pathlearn/Maze-v0", layouts=9, render_mode="rgb_array")
    env = gym.wrappers.RecordVideo(env, tmp_path / "films")
    trace(env, 5)
    env.close()
    assert next((tmp_path / "films").glob("*.mp4")).stat().st_size > 1000


@every_env
def test_actions(env_id, options):
    env = gym.make(env_id, **options)
    with pytest.raises(gym.error.ResetNeeded):
        env.step(0)
    rewards = set()
    for action in (1, np.int64(1), np.array(1)):
        env.reset(seed=0)
        rewards.add(env.step(action)[1])
    assert len(rewards) == 1
    for action in (-1, 1.5, "1", env.action_space.n):
        with pytest.raises(InputError, match="an action must be a whole number from 0 to"):
            env.step(action)


@every_env
def test_a_misspelt_option(env_id, options):
    with pytest.raises(InputError, match="did you mean 'render_mode'"):
        gym.make(env_id, rendermode="ansi", **options)


@pytest.mark.parametrize("kind", ["plain", "monitor", "dummy", "subprocess", "native"])
def test_maskable_ppo_never_takes_a_masked_action(kind):
    name, penalties = "pathlearn:pathlearn/Arena-v0", []
    env = {
        "plain": lambda: gym.make(name),
        "monitor": lambda: Monitor(gym.make(name)),
        "dummy": lambda: make_vec_env(name, 2, vec_env_cls=DummyVecEnv),
        "subprocess": lambda: make_vec_env(name, 1, vec_env_cls=SubprocVecEnv),
        "native": lambda: SB3VecEnv("arena", 3),
    }[kind]()

    def watch(variables, _):
        penalties.extend(info.get("penalty", 0) for info in variables["infos"])
        return True

    model = MaskablePPO("MlpPolicy", env, n_steps=64, n_epochs=1, seed=0).learn(128, watch)
    evaluate_policy(model, env, 1, callback=watch, warn=False)
    env.close()
    assert len(penalties) > 128
    assert not any(penalties)
