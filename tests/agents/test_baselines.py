import gymnasium as gym
import numpy as np
import pytest
import torch

from pathlearn import InputError, make_agent, make_env
from pathlearn.agents.baselines.tuned import network_settings
from tests.helpers import graph_of, is_optimal

NETWORKS = ["ppo", "maskable-ppo", "a2c", "dqn"]


def test_q_learning_finds_the_optimum():
    for seed in range(10):
        env = make_env("arena", layout_seed=seed)
        assert is_optimal(env, make_agent("q-learning", env, seed).learn(3000).plan())


def test_q_learning_bootstraps_past_the_time_limit():
    graph = graph_of("0>1:1 1>2:1 0>3:1 3>2:4 1>3:1 3>1:9")
    agent = make_agent(
        "q-learning", make_env(graph, start=0, goal=2, time_limit=2), epsilon=0.5, learning_rate=1.0
    )
    learned = agent.learn(500).edge_values()
    values = dict(
        zip(zip(learned.nodes, learned.actions, strict=True), learned.values, strict=True)
    )
    # Only the last step of an episode ever takes 1→3 or 3→1, and nothing leads on to the reset.
    assert (values[1, 1], values[3, 1]) == pytest.approx((5, 10), rel=0.25)


def test_a_zero_cycle_traps_no_greedy_policy():
    env = make_env(graph_of("0>1:2 1>2:0 2>1:0 2>3:4"), start=0, goal=3)
    for name in ("q-learning", "nnbf", "random"):
        assert make_agent(name, env).learn(500).plan() == [0, 1, 2, 3]


@pytest.mark.parametrize("name", NETWORKS)
def test_networks_learn_whatever_the_unit(name):
    graph = graph_of("0>1:1 1>2:1 2>3:1 0>3:5 1>0:1")
    agents = [
        make_agent(
            name,
            make_env(
                graph.with_edges(graph.sources, graph.targets, graph.costs * unit), start=0, goal=3
            ),
        )
        for unit in (2.0**-20, 2.0**20)
    ]
    assert agents[0].learn(2000).plan() == agents[1].learn(2000).plan() == [0, 1, 2, 3]


@pytest.mark.parametrize("name", NETWORKS)
def test_the_adapter_trains_exactly_as_sb3s_own_loop(name):
    given = {"train_freq": 4} if name == "dqn" else {"n_steps": 64}
    given |= {"batch_size": 32} if "ppo" in name else {}
    graph = graph_of("0>1:1 1>2:1 2>3:1 1>0:1 2>0:1")
    options = {"start": 0, "goal": 3, "time_limit": 5}
    agent = make_agent(name, make_env(graph, **options), 4, reward_scale=1, horizon=256, **given)
    for steps in (1, 100, 155):
        agent.learn(steps).plan()
        torch.rand(1)

    settings = network_settings(name) | given
    policy = {"net_arch": settings.pop("net_arch")}
    del settings["reward_scale"], settings["horizon"]
    settings.pop("n_envs", None)
    env = gym.Wrapper(make_env(graph, **options))
    model = agent.algorithm(
        "MlpPolicy", env, seed=4, policy_kwargs=policy, device="cpu", **settings
    ).learn(256)
    assert model._n_updates == agent.model._n_updates > 0
    for ours, theirs in zip(
        agent.model.policy.parameters(), model.policy.parameters(), strict=True
    ):
        assert np.array_equal(ours.detach(), theirs.detach())


def test_settings_are_checked():
    with pytest.raises(InputError, match="did you mean 'learning_rate'"):
        make_agent("ppo", make_env("arena"), learnin_rate=0.1)
    with pytest.raises(InputError, match="ppo cannot use its settings"):
        make_agent("ppo", make_env("arena"), batch_size=1)
