"""The native vector envs, call for call against Gymnasium's and Stable-Baselines3's own."""

import itertools
import pickle

import gymnasium as gym
import joblib
import numpy as np
import pytest
from gymnasium.vector import AutoresetMode
from numpy.testing import assert_equal
from stable_baselines3.common.vec_env import DummyVecEnv

from pathlearn import InputError, make_env
from pathlearn.envs import SB3VecEnv
from tests.envs.worlds import CASES, every_env

COUNT = 3
# What can be asked of some worlds: reset options, and a method that changes them.
OPTIONS = {
    "arena": [{"start": 1}, {"start": 2, "goal": 20}, {"goal": 14}],
    "dynamic": [{"start": 4}, {"goal": 20}],
    "graph": [{"goal": 3, "start": 1}, {"start": 2}],
    "zones": [{"goal": 1}, {"start": 3}],
    "mazes": [{"layout_seed": 777}, {"start": (0, 0)}, {"layout_seed": 1, "goal": (4, 4)}],
    "arenas": [{"layout_seed": 9}, {"goal": 24}],
}
CHANGES = {
    "dynamic": [("set_obstacles", []), ("set_obstacles", [(0.5, 0.5, 0.7, 0.7)])],
    "charted": [("apply", {"block": [(3, 1)]}), ("apply", {"scale": [((1, 2), (1, 3), 5)]})],
}
ATTRIBUTES = ("start", "goal", "node", "obstacles", "phase", "render_mode")


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def marked(info):
    """Only the entries that Gymnasium's masks vouch for."""
    return {
        key: marked(each) if isinstance(each, dict) else list(each[info[f"_{key}"]])
        for key, each in info.items()
        if key[0] != "_"
    }


def alike(ours, theirs, name, *arguments, **keywords):
    first, second = (
        getattr(env, name)(*arguments, **pickle.loads(pickle.dumps(keywords)))
        for env in (ours, theirs)
    )
    if isinstance(ours, gym.vector.VectorEnv) and name in ("reset", "step"):
        assert first[0] in ours.observation_space
        first, second = ((*each[:-1], marked(each[-1])) for each in (first, second))
    assert_equal(first, second)
    return first


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("mode", AutoresetMode)
def test_against_gymnasiums_own_vector_env(case, mode):
    env_id, options = f"pathlearn/{CASES[case][0]}-v0", CASES[case][1] | {"render_mode": "ansi"}
    if mode is AutoresetMode.NEXT_STEP:
        options["max_episode_steps"] = 9
    ours = gym.make_vec(env_id, COUNT, autoreset_mode=mode, **options)
    theirs = gym.make_vec(env_id, COUNT, "sync", {"autoreset_mode": mode}, **options)
    assert not isinstance(ours.unwrapped, gym.vector.SyncVectorEnv)
    alike(ours, theirs, "reset", seed=3)
    rng, endings = np.random.default_rng(len(case)), 0
    for turn in range(160):
        actions = rng.integers(ours.single_action_space.n, size=COUNT)
        _, _, terminated, truncated, _ = alike(ours, theirs, "step", actions)
        endings += (ended := terminated | truncated).sum()
        if ended.any() and mode is AutoresetMode.DISABLED:
            alike(ours, theirs, "reset", options={"reset_mask": ended})
        if turn % 8 == 0:
            assert_equal(ours.action_masks(), np.array(theirs.call("action_masks")))
            alike(ours, theirs, "get_attr", pick(rng, [*ATTRIBUTES, "np_random_seed"]))
            alike(ours, theirs, *pick(rng, [("call", "optimal_path"), ("render",)]))
        if turn > 105 and turn % 6 == 0:
            if case in CHANGES and turn > 140:
                alike(ours, theirs, "call", *pick(rng, CHANGES[case]))
            own = pick(rng, OPTIONS.get(case, [{}])) | {"reset_mask": np.arange(3) >= turn % 4 % 3}
            alike(ours, theirs, "reset", seed=pick(rng, [None, turn, [4, None, 6]]), options=own)
    assert endings


@pytest.mark.parametrize("case", CASES)
def test_against_sb3s_own_vector_env(case):
    env, options = CASES[case]
    names = {"Arena": "arena", "DynamicArena": "arena-dynamic", "StochasticGraph": "graph2"}
    options = options | {"max_episode_steps": 12}
    world = options.pop("graph", names.get(env, env.lower()))
    ours = SB3VecEnv(world, COUNT, **options)
    theirs = DummyVecEnv([lambda: make_env(world, **options)] * COUNT)
    alike(ours, theirs, "seed", 7)
    alike(ours, theirs, "reset")
    rng = np.random.default_rng(len(case))
    for turn in range(150):
        alike(ours, theirs, "step", rng.integers(ours.action_space.n, size=COUNT))
        alike(ours, theirs, "env_method", "action_masks")
        assert_equal(ours.reset_infos, theirs.reset_infos)
        if turn % 10 == 9:
            indices = pick(rng, [None, 1, [2, 0]])
            alike(ours, theirs, "get_attr", pick(rng, ATTRIBUTES), indices)
            alike(ours, theirs, "env_method", "optimal_cost", indices=indices)
            if case in CHANGES and turn > 70:
                alike(ours, theirs, "env_method", *pick(rng, CHANGES[case]), indices=indices)
        if turn % 30 == 29:
            alike(ours, theirs, "set_options", [pick(rng, OPTIONS.get(case, [{}])) for _ in "abc"])
            alike(ours, theirs, "seed", turn)
            alike(ours, theirs, "reset")
    ours.set_attr("note", "all")
    ours.set_attr("note", "one", 1)
    assert ours.get_attr("note") == ["all", "one", "all"]
    assert (ours.has_attr("action_masks"), ours.has_attr("nothing")) == (True, False)


def test_moved_goals_frames_and_bad_actions():
    envs = gym.make_vec("pathlearn/Arena-v0", 2, render_mode="rgb_array")
    envs.reset(seed=0, options=[{"goal": 1}, {"goal": 5}])
    assert envs.step([0, 0])[2].tolist() == [True, False]
    assert not np.array_equal(*envs.render())
    for actions in ([0, -1], [0, 99], [0.5, 1], [0]):
        with pytest.raises(InputError):
            envs.step(actions)


def test_a_refused_reset_changes_nothing():
    one, other = (make_env("maze", layouts=9, observation="window").vectorised(2) for _ in "ab")
    alike(one, other, "reset", seed=0)
    with pytest.raises(InputError, match="cell 1,1 is on a wall"):
        one.reset(seed=5, options=[{"layout_seed": 4}, {"goal": (1, 1)}])
    for action in [1, 2] * 5:
        alike(one, other, "step", [action, action])


def test_only_some_take_a_step():
    env = make_env("graph2")
    envs = env.vectorised(2)
    envs.reset(seed=4)
    env.reset(seed=5)
    _, rewards, _, _, info = envs.step([0, 0], only=np.array([True, False]))
    assert (rewards[1], info["node"][1], envs.last_edges.tolist()) == (0, 0, [0, -1])
    assert envs.step([0, 0])[1][1] == env.step(0)[1]


@every_env
def test_a_copy_goes_on_alike_with_actions_of_any_type_and_layout(env_id, options, tmp_path):
    ours = gym.make_vec(env_id, 4, **options)
    ours.reset(seed=0)
    columns = np.random.default_rng(0).integers(ours.single_action_space.n, size=(4, 40))
    ours.step(columns[:, 0].copy())
    # As `joblib.Parallel` sends large arrays to its workers: mapped from a file, read-only.
    twin = joblib.load(joblib.dump(ours, tmp_path / "envs")[0], mmap_mode="r")
    columns.flags.writeable = False
    for actions, dtype in zip(columns.T, itertools.cycle(["i8", "u1", ">i8", "i4"])):
        assert_equal(twin.step(actions.tolist()), ours.step(actions.astype(dtype, copy=False)))
