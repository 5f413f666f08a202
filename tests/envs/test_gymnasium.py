"""What other libraries expect of any Gymnasium env."""

import os
import warnings

import gymnasium as gym
import numpy as np
import pytest
import shapely
from gymnasium.envs.registration import EnvSpec
from numpy.testing import assert_equal

from pathlearn import InputError, InputWarning, make_env
from tests.envs.worlds import CASES, every_env, trace
from tests.helpers import python


def test_a_spec_goes_through_json(write):
    table = write("from,to,km,minutes\na,b,1,9\nb,c,1,9\na,c,5,2\n")
    for env in (
        make_env(table, weight="km", lengths="exponential", max_episode_steps=9),
        make_env(np.eye(3)[::-1] * [0, 1, 0], start=(0, 0), goal=(2, 2)),
        make_env("maze", size=(5, 3), layouts=range(3, 30, 3)),
        make_env("arena", obstacles=[shapely.box(0.5, 0.5, 0.7, 0.7)]),
    ):
        spec = EnvSpec.from_json(env.spec.to_json())
        assert trace(gym.make(spec)) == trace(env)
        assert gym.make_vec(spec, 2).reset(seed=5)[0][0] == env.reset(seed=5)[0]


def test_setting_the_generator_seeds_the_draws():
    used, fresh, seeded = (make_env("graph2") for _ in range(3))
    trace(used)
    for env in (used, fresh):
        env.np_random = np.random.default_rng(5)
        env.reset()
    seeded.reset(seed=5)
    assert used.step(0)[1] == fresh.step(0)[1] == seeded.step(0)[1]

    one, other = (gym.make_vec("pathlearn/StochasticGraph-v0", 2) for _ in range(2))
    for seed, envs in enumerate((one, other)):
        envs.reset(seed=seed)
        assert envs.np_random_seed == seed
        envs.np_random = np.random.default_rng(5)
    assert_equal(one.step([0, 0]), other.step([0, 0]))


@pytest.mark.parametrize(
    ("options", "last"),
    [
        ({"max_episode_steps": 7, "continuing": True}, 7),
        ({"max_episode_steps": 500}, 100),
        ({"max_episode_steps": 50, "time_limit": 5}, 5),
    ],
)
def test_the_lower_time_limit_wins(options, last):
    env = gym.make("pathlearn/Arena-v0", **options)
    envs = gym.make_vec("pathlearn/Arena-v0", 1, **options)
    env.reset()
    envs.reset()
    endings = [(env.step(3)[3], envs.step([3])[3][0]) for _ in range(last)]
    assert endings == [(False, False)] * (last - 1) + [(True, True)]


@every_env
def test_info_has_the_same_keys_and_types_at_every_step(env_id, options):
    env = gym.make(env_id, **options | {"time_limit": 6})
    infos = [env.reset(seed=0)[1]]
    for action in np.random.default_rng(0).integers(env.action_space.n, size=40):
        *_, terminated, truncated, info = env.step(action)
        infos += [info, env.reset()[1]] if terminated or truncated else [info]
    assert len({tuple((key, type(each)) for key, each in info.items()) for info in infos}) == 1


def test_warnings():
    env = make_env("arena", time_limit=1)
    env.reset()
    with warnings.catch_warnings(action="error"):
        env.step(0)
        rehearsal = env.rehearsal()
        rehearsal.step(0)
    with pytest.warns(UserWarning, match="after the episode had ended"):
        env.step(0)
    with pytest.warns(UserWarning, match="a vector env draws nothing"):
        gym.make_vec("pathlearn/Arena-v0", 2, render_mode="human")


def test_an_unexpected_keyword_is_pythons_own_error():
    """TorchRL finds out in this way whether an env takes `from_pixels`."""
    with pytest.raises(TypeError, match="unexpected keyword argument 'from_pixels'"):
        gym.make("pathlearn/Arena-v0", from_pixels=False)


def test_make_env_does_not_spell_out_every_option_in_an_error():
    with pytest.raises(InputError, match="did you mean 'size'") as caught:
        make_env("arena", sise=3)
    assert "kwargs" not in str(caught.value)


def test_a_start_that_reaches_almost_nothing_gets_a_note(write):
    rows = "".join(f"{node + 1},{node},1\n" for node in range(30))
    with pytest.warns(InputWarning, match="2 reaches only 3 of 31 nodes.*--undirected"):
        make_env(write(f"from,to,cost\n{rows}"), start="2")


def test_a_fresh_process_with_no_compiler_and_another_hash_seed_gives_the_same_traces():
    """Plain Python also checks every index that the kernels use."""
    code = (
        "import gymnasium as gym, numpy as np; gym.make('pathlearn:pathlearn/Arena-v0')\n"
        "from tests.envs.worlds import CASES, trace\n"
        "for env, options in CASES.values():\n"
        "    print(trace(gym.make(f'pathlearn/{env}-v0', **options), 40))\n"
        "    envs = gym.make_vec(f'pathlearn/{env}-v0', 3, **options); envs.reset(seed=0)\n"
        "    for step in range(60): envs.step(np.arange(step, step + 3) % envs.action_space.nvec)"
    )
    settings = {"NUMBA_DISABLE_JIT": "1", "PYTHONHASHSEED": "12345"}
    lines = python(code, env=os.environ | settings).splitlines()
    envs = [gym.make(f"pathlearn/{env}-v0", **options) for env, options in CASES.values()]
    assert lines == [str(trace(env, 40)) for env in envs]
