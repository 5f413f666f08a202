"""Behind any of Gymnasium's wrappers an agent is right, or refuses with the reason."""

import gymnasium as gym
import numpy as np
import pytest
from gymnasium import spaces, wrappers

from pathlearn import InputError, InputWarning, load_agent, make_agent, make_env
from tests.helpers import graph_of, is_optimal


def reversed_actions(env):
    last = int(env.action_space.n) - 1
    return wrappers.TransformAction(env, lambda action: last - action, env.action_space)


class Mirror(gym.Wrapper):
    """Changes the observations, and shows no sign of it."""

    def reset(self, **options):
        observation, info = super().reset(**options)
        return -observation, info

    def step(self, action):
        observation, *rest = super().step(action)
        return -observation, *rest


class Bonus(gym.Wrapper):
    def step(self, action):
        observation, reward, terminated, truncated, info = super().step(action)
        return observation, reward + 10 * info["is_success"], terminated, truncated, info


class Slip(gym.Wrapper):
    def step(self, action):
        return super().step(0 if self.np_random.random() < 0.2 else action)


WRAPPERS = {
    "rescale": lambda env: wrappers.RescaleObservation(env, np.float32(0), np.float32(1)),
    "transform": lambda env: wrappers.TransformObservation(env, np.flip, env.observation_space),
    "dtype": lambda env: wrappers.DtypeObservation(env, np.float64),
    "reshape": lambda env: wrappers.ReshapeObservation(env, (2, 2)),
    "flatten": wrappers.FlattenObservation,
    "time": lambda env: wrappers.TimeAwareObservation(wrappers.TimeLimit(env, 99)),
    "mirror": Mirror,
    "scale": lambda env: wrappers.TransformReward(env, lambda reward: 1000 * reward),
    "clip": lambda env: wrappers.ClipReward(env, -1, 0),
    "normalise rewards": wrappers.NormalizeReward,
    "bonus": Bonus,
    "actions": reversed_actions,
    "limit": lambda env: wrappers.TimeLimit(env, 30),
    "autoreset": wrappers.Autoreset,
    "statistics": wrappers.RecordEpisodeStatistics,
}
# An observation behind these depends on the past, so one that was never seen cannot be placed.
WITH_MEMORY = {
    "stack": lambda env: wrappers.FrameStackObservation(env, 3),
    "delay": lambda env: wrappers.DelayObservation(env, 1),
    "normalise": wrappers.NormalizeObservation,
}


def walk(agent, env):
    observation, info = env.reset()
    nodes, ended = [info["node"]], False
    while not ended and len(nodes) < 30:
        observation, _, ended, _, info = env.step(agent.predict(observation)[0])
        nodes.append(info["node"])
    return nodes


@pytest.mark.parametrize("wrapper", WRAPPERS | WITH_MEMORY)
@pytest.mark.parametrize("name", ["nnbf", "nnbf-route", "q-learning", "r-max", "sweeping"])
def test_the_plan_is_optimal_and_predict_walks_it(name, wrapper, tmp_path):
    def make():
        return (WRAPPERS | WITH_MEMORY)[wrapper](make_env("arena", observation="position"))

    make_agent(name, make()).learn(1500).save(tmp_path / "agent")
    agent = load_agent(tmp_path / "agent", make())
    assert is_optimal(agent.env, agent.plan())
    try:
        assert walk(agent, make()) == agent.plan()
    except InputError as error:
        assert wrapper in WITH_MEMORY
        assert "a wrapper changed it" in str(error)


@pytest.mark.parametrize("world", ["arena", "sequence"])
def test_one_hot_observations(world):
    env = wrappers.FlattenObservation(make_env(world))
    agent = make_agent("nnbf", env).learn(1000)
    assert [agent.task.labels[node] for node in walk(agent, env)] == env.unwrapped.optimal_path()


@pytest.mark.parametrize("name", ["dla", "thompson", "uniform"])
@pytest.mark.parametrize("wrapper", ["scale", "actions", "limit", "flatten", "normalise rewards"])
def test_random_lengths(name, wrapper):
    env = WRAPPERS[wrapper](make_env("graph2"))
    agent = make_agent(name, env).learn(1500)
    assert agent.plan() == [1, 4, 9, 10]
    assert walk(agent, env) == [0, 3, 8, 9]


@pytest.mark.parametrize(
    "wrapper",
    [
        lambda env: wrappers.StickyAction(env, 0.25),
        lambda env: wrappers.MaxAndSkipObservation(env, 2),
        Slip,
    ],
)
def test_random_moves_are_named(wrapper):
    env = wrapper(make_env("arena", observation="position"))
    with pytest.raises(InputError, match="moves are random"):
        make_agent("nnbf", env).learn(500)
    with pytest.warns(InputWarning, match="moves are random"):
        assert not make_agent("q-learning", env).learn(500).converged


def test_a_bonus_that_hides_a_better_route_voids_the_proof():
    env = Bonus(make_env(graph_of("0>2:100 0>1:95 1>2:1 1>0:1"), start=0, goal=2))
    for seed in range(8):
        assert make_agent("nnbf-route", env, seed).learn(100).plan() == [0, 1, 2]


def test_a_bonus_follows_the_goal():
    env = Bonus(make_env("arena"))
    agent = make_agent("nnbf", env).learn(1000)
    env.reset(options={"goal": 20})
    assert agent.learn(1000).converged
    assert is_optimal(env, agent.plan())


def test_rewards_that_pay_for_walking_or_drift_never_converge():
    with pytest.raises(InputError, match="pays a positive reward each time round"):
        make_agent("nnbf", wrappers.TransformReward(make_env("arena"), lambda r: r + 1)).learn(999)
    noise = np.random.default_rng(0)
    env = wrappers.TransformReward(make_env("arena"), lambda r: r - noise.random())
    with pytest.warns(InputWarning, match="rewards are random"):
        assert not make_agent("nnbf", env).learn(999).converged


def test_actions_out_of_reach():
    env = wrappers.TransformAction(make_env("arena"), lambda action: action, spaces.Discrete(2))
    with pytest.raises(InputError, match="out of reach"):
        make_agent("nnbf", env)


@pytest.mark.parametrize("exploration", ["best-route", "nearest-untried"])
@pytest.mark.parametrize("first", range(1, 6))
@pytest.mark.parametrize("seed", range(4))
def test_a_move_that_was_blocked_after_the_last_look_teaches_no_length(exploration, first, seed):
    places = [[0, 0], [1, 0.55], [1, -0.5], [2, 0]]
    env = make_env("arena-dynamic", places=places, threshold=1.2, obstacles=[], start=0, goal=3)
    agent = make_agent("nnbf", env, seed, exploration=exploration).learn(first)
    env.unwrapped.set_obstacles([(0.9, 0.45, 1.1, 0.65)])
    agent.learn(1)
    env.unwrapped.set_obstacles([])
    assert agent.learn(100).plan() == [0, 2, 3]


def test_the_goal_on_a_time_limits_last_step_is_an_ending():
    from pathlearn.agents import Agent

    class Last(Agent):
        def act(self, view):
            return 0

        def observe(self, move):
            self.ending = move.terminated, move.truncated

    assert Last(wrappers.TimeLimit(make_env(graph_of("0>1:1")), 1)).learn(1).ending == (True, False)
