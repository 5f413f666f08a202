"""The Stable-Baselines3 agents behind wrappers, with every setting, and on many envs."""

import random

import gymnasium as gym
import numpy as np
import pytest
import torch
from gymnasium import wrappers
from stable_baselines3 import HerReplayBuffer
from stable_baselines3.common import logger, utils
from stable_baselines3.common.vec_env import DummyVecEnv

from pathlearn import InputError, load_agent, make_agent, make_env
from tests.helpers import graph_of

ON_POLICY = ["ppo", "maskable-ppo", "a2c"]
NETWORKS = [*ON_POLICY, "dqn"]


def ring(**options):
    """Every length is 1, so that the agent's rewards are the env's own."""
    graph = graph_of("0>1:1 1>2:1 2>3:1 1>0:1 2>0:1")
    return make_env(graph, start=0, goal=3, **{"time_limit": 5} | options)


def small(name, env, seed=0, **settings):
    """An agent that updates after a few steps."""
    sizes = {"learning_starts": 8, "batch_size": 8} if name == "dqn" else {"n_steps": 8}
    sizes |= {"batch_size": 8, "n_epochs": 1} if "ppo" in name else {}
    return make_agent(name, env, seed, **sizes | settings)


def sb3s_own(agent, env, steps):
    settings = dict(agent.settings)
    policy = {"net_arch": settings.pop("net_arch")}
    for ours in ("reward_scale", "horizon", "n_envs"):
        settings.pop(ours, None)
    given = {"seed": agent.seed, "policy_kwargs": policy, "device": "cpu"} | settings
    return agent.algorithm("MlpPolicy", env, **given).learn(steps)


def weights(model):
    return torch.cat([each.detach().ravel() for each in model.policy.parameters()]).tolist()


OBSERVATION_WRAPPERS = {
    "reversed": lambda env: wrappers.TransformObservation(env, lambda node: 5 - node, None),
    "flattened": wrappers.FlattenObservation,
    "stacked": lambda env: wrappers.FrameStackObservation(wrappers.FlattenObservation(env), 2),
}


@pytest.mark.parametrize("wrapper", OBSERVATION_WRAPPERS)
@pytest.mark.parametrize("name", NETWORKS)
def test_the_plan_is_the_policys_walk_behind_a_wrapper(name, wrapper):
    layers = graph_of("0>1:1 0>2:2 1>3:1 1>4:2 2>3:2 2>4:1 3>5:1 3>5:2 4>5:1 4>5:2")
    env = OBSERVATION_WRAPPERS[wrapper](make_env(layers, start=0, goal=5))
    agent = small(name, env).learn(9)
    plan, (observation, info), walk = agent.plan(), env.reset(), [0]
    for _ in range(3):
        masks = {"action_masks": info["action_mask"]} if agent.uses else {}
        observation, *_, info = env.step(agent.predict(observation, **masks)[0])
        walk.append(info["node"])
    assert plan == walk


def test_a_prediction_needs_a_node_only_for_masks():
    env = wrappers.TransformObservation(make_env("arena", observation="position"), np.sin, None)
    unseen = np.full(4, 0.123, np.float32)
    assert small("ppo", env).learn(5).predict(unseen)[0].shape == ()
    masked = small("maskable-ppo", env).learn(5)
    with pytest.raises(InputError, match="cannot tell the node"):
        masked.predict(unseen)
    assert masked.predict(unseen, action_masks=np.arange(env.action_space.n) == 2)[0] == 2


@pytest.mark.parametrize("observation", ["window", "goal"])
@pytest.mark.parametrize(
    ("name", "many"), [("maskable-ppo", {"n_envs": 2}), ("a2c", {}), ("dqn", {})]
)
def test_local_views_and_goals_are_taken(name, many, observation):
    env = make_env("maze", size=5, ends="random", observation=observation, time_limit=4)
    agent = small(name, env, **many)
    before = weights(agent.model)
    agent.learn(20).plan()
    assert weights(agent.model) != before
    elsewhere, info = make_env("maze", size=5, ends="random", observation=observation).reset(seed=9)
    assert info["action_mask"][agent.predict(elsewhere)[0]] or not agent.uses


@pytest.mark.parametrize("name", NETWORKS)
def test_the_goal_on_a_time_limits_last_step_is_an_end(name):
    env = make_env(graph_of("0>1:1 1>2:1"), start=0, goal=2)
    agents = [small(name, each).learn(24) for each in (env, wrappers.TimeLimit(env, 2))]
    assert weights(agents[0].model) == weights(agents[1].model)


@pytest.mark.parametrize(
    "settings",
    [
        {"train_freq": (1, "episode")},
        {"train_freq": [2, "episode"], "gradient_steps": -1},
        {"train_freq": (3, "step"), "gradient_steps": 0},
        {"n_steps": 3},
    ],
)
def test_dqn_updates_when_sb3_does(settings):
    # SB3 finishes the episodes that it has begun, so its count of steps sets ours.
    still = {"exploration_initial_eps": 0.4, "exploration_final_eps": 0.4, "reward_scale": 1}
    agent = small("dqn", ring(), 1, **still | settings)
    model = sb3s_own(agent, ring(), 40)
    assert agent.learn(model.num_timesteps).model._n_updates == model._n_updates
    assert weights(agent.model) == weights(model)


@pytest.mark.parametrize("name", NETWORKS)
def test_verbose_prints_what_sb3_prints(name, capsys):
    def printed():
        rows = (line.split("|") for line in capsys.readouterr().out.splitlines() if "|" in line)
        return [(key.strip(), value.strip()) for _, key, value, _ in rows if "ep_" in key]

    steps = 100 if name == "a2c" else 40  # It prints once in a hundred rollouts.
    settings = {"verbose": 1, "stats_window_size": 2, "reward_scale": 1, "horizon": steps}
    agent = small(name, ring(), **settings | ({"n_steps": 1} if name == "a2c" else {})).learn(steps)
    ours = printed()
    sb3s_own(agent, ring(), steps)
    assert ours == printed() != []


def test_tensorboard_is_written_to_or_asked_for(monkeypatch, tmp_path):
    monkeypatch.setattr(utils, "SummaryWriter", None)
    with pytest.raises(InputError, match="pip install tensorboard"):
        small("ppo", ring(), tensorboard_log=str(tmp_path))

    written = []

    class Writer:
        def __init__(self, log_dir):
            written.append(log_dir)

        def add_scalar(self, key, value, step):
            written.append((key, step))

        def flush(self):
            pass

    for module in (utils, logger):
        monkeypatch.setattr(module, "SummaryWriter", Writer)
    small("ppo", ring(), tensorboard_log=str(tmp_path)).learn(16)
    assert written[0] == str(tmp_path / "PPO_1")
    assert {("rollout/ep_rew_mean", 8), ("train/loss", 16)} <= set(written)


def test_what_cannot_be_honoured_is_refused():
    with pytest.raises(InputError, match="hindsight"):
        small("dqn", ring(), replay_buffer_class=HerReplayBuffer)
    with pytest.raises(InputError, match="continuous actions"):
        small("ppo", ring(), use_sde=True)
    with pytest.raises(InputError, match="unknown setting 'n_envs'"):
        small("dqn", ring(), n_envs=2)


@pytest.mark.parametrize("name", NETWORKS)
def test_a_random_prediction_follows_the_policy_and_leaves_learning_alone(name):
    agent, twin = (small(name, ring(), horizon=20).learn(16) for _ in "ab")
    actions = agent.predict(np.ones(4000, int), deterministic=False)[0]
    if name == "dqn":
        best = agent.predict(1)[0]
        assert (actions != best).mean() == pytest.approx(agent.model.exploration_rate / 2, abs=0.03)
    else:
        policy = agent.model.policy.get_distribution(torch.tensor([1])).distribution
        assert actions.mean() == pytest.approx(policy.probs[0, 1].item(), abs=0.03)
    assert weights(agent.learn(16).model) == weights(twin.learn(16).model)


@pytest.mark.parametrize("name", NETWORKS)
def test_no_one_elses_random_numbers_are_touched(name):
    env, alone = ring(), small(name, ring()).learn(24)
    env.action_space.seed(7)
    states = random.getstate(), env.action_space.np_random.bit_generator.state
    agent = small(name, env).learn(12)
    assert (random.getstate(), env.action_space.np_random.bit_generator.state) == states
    env.action_space.sample(), random.random()
    assert weights(agent.learn(12).model) == weights(alone.model)


@pytest.mark.parametrize("name", ON_POLICY)
def test_many_envs_train_as_in_sb3s_own_loop_however_the_budget_is_cut(name):
    agent = small(name, ring(), 4, n_envs=4, reward_scale=1, horizon=96)
    assert [agent.learn(steps).steps for steps in (1, 2, 50, 43)] == [1, 3, 53, 96]
    model = sb3s_own(agent, DummyVecEnv([ring] * 4), 96)
    assert weights(agent.model) == weights(model)


def test_many_envs_are_free_of_units_and_of_free_cycles():
    def trained(unit):
        graph = graph_of(f"0>1:{2 * unit} 1>2:0 2>1:0 2>3:{4 * unit}")
        return make_agent("maskable-ppo", make_env(graph, start=0, goal=3), n_envs=8).learn(520)

    agents = trained(2.0**-20), trained(2.0**20)
    assert weights(agents[0].model) == weights(agents[1].model)
    assert agents[0].plan() == [0, 1, 2, 3]


def test_many_envs_follow_a_new_goal_and_are_saved(tmp_path):
    env = ring()
    agent = small("a2c", env, n_envs=4).learn(50)
    env.reset(options={"goal": 1})
    episodes = agent.episodes
    assert agent.learn(400).episodes > episodes + 400 / 3  # Which the old goal would not allow.
    agent.save(tmp_path / "agent")
    loaded = load_agent(tmp_path / "agent", ring())
    assert weights(loaded.model) == weights(agent.model)
    assert (loaded.model.n_envs, loaded.learn(7).steps) == (4, 457)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: wrappers.NormalizeReward(ring()), "wrapper NormalizeReward"),
        (lambda: gym.make("CliffWalking-v1"), "only pathlearn's envs"),
        (lambda: make_env("arena-dynamic"), "clock"),
    ],
)
def test_many_envs_are_refused_where_they_would_differ_from_one(make, reason):
    with pytest.raises(InputError, match=reason):
        make_agent("ppo", make(), n_envs=2)


def test_a_map_gets_many_envs_unless_told_otherwise():
    env = make_env(np.zeros((21, 21)))
    assert make_agent("ppo", env).settings["n_envs"] == 64
    for agent in (make_agent("ppo", env, n_steps=256), make_agent("ppo", gym.Wrapper(env))):
        assert agent.settings["n_envs"] == 1
