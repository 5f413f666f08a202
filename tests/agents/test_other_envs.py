"""NN-BF in envs that declare no task, against value iteration on their own tables."""

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.envs.toy_text.frozen_lake import generate_random_map
from stable_baselines3.common.evaluation import evaluate_policy

from pathlearn import InputError, InputWarning, load_agent, make_agent, make_env

both = pytest.mark.parametrize("name", ["nnbf", "nnbf-route"])


def best_returns(env, cost_of_a_move=0.0):
    table = env.unwrapped.P
    moves = np.array([[table[s][a][0][1:] for a in table[s]] for s in table], float)
    values = np.full(len(table), -1e9)
    for _ in table:
        ahead = np.where(moves[..., 2], 0, values[moves[..., 0].astype(int)])
        values = (moves[..., 1] - cost_of_a_move + ahead).max(axis=1)
    return values


def return_from(agent, table, state, cost_of_a_move=0.0):
    total = 0
    for _ in table:
        _, state, reward, ended = table[state][int(agent.predict(state)[0])][0]
        total += reward - cost_of_a_move
        if ended:
            return total
    return None


class Table(gym.Env):
    """`moves[state][action]` is (next state, reward, ends)."""

    def __init__(self, moves, starts=(0,), first=0):
        self.moves, self.starts, self.first = moves, starts, first
        self.observation_space = gym.spaces.Discrete(len(moves), start=first)
        self.action_space = gym.spaces.Discrete(2, start=first)

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.state = int(self.np_random.choice(self.starts))
        return self.state + self.first, {}

    def step(self, action):
        self.state, reward, ends = self.moves[self.state][action - self.first]
        return self.state + self.first, reward, ends, False, {}


@both
def test_the_cliff(name, tmp_path):
    agent = make_agent(name, gym.make("CliffWalking-v1")).learn(2000)
    assert (agent.converged, agent.plan()) == (True, [36, *range(24, 36), 47])
    agent.save(tmp_path / "agent")
    loaded = load_agent(tmp_path / "agent", gym.make("CliffWalking-v1"))
    assert loaded.plan() == agent.plan()
    assert evaluate_policy(loaded, gym.make("CliffWalking-v1"), 2, warn=False) == (-13, 0)
    with pytest.raises(InputError, match="another world"):
        load_agent(tmp_path / "agent", gym.make("FrozenLake-v1"))


def test_the_taxi_from_every_start():
    env = gym.make("Taxi-v4")
    agent, best = make_agent("nnbf", env).learn(50_000), best_returns(env)
    starts = np.flatnonzero(env.unwrapped.initial_state_distrib)
    assert (len(starts), agent.converged) == (300, True)
    assert [return_from(agent, env.unwrapped.P, start) for start in starts] == list(best[starts])


@pytest.mark.parametrize("lake", ["4x4", "8x8", 1, 2, 3])
def test_frozen_lakes_in_the_fewest_moves(lake):
    layout = (
        {"map_name": lake} if isinstance(lake, str) else {"desc": generate_random_map(9, seed=lake)}
    )
    env = gym.make("FrozenLake-v1", is_slippery=False, **layout)
    agent = make_agent("nnbf", env).learn(20_000)
    assert agent.converged
    assert return_from(agent, env.unwrapped.P, 0, 2**-10) == best_returns(env, 2**-10)[0] > 0


@pytest.mark.parametrize("success_rate", [1 / 3, 0.99])
@pytest.mark.parametrize("seed", range(5))
def test_random_moves_are_refused(success_rate, seed):
    agent = make_agent("nnbf", gym.make("FrozenLake-v1", success_rate=success_rate), seed)
    with pytest.raises(InputError, match="moves are random"):
        agent.learn(20_000)
    assert not agent.converged


def test_random_rewards_never_converge():
    noise = np.random.default_rng(0)
    env = gym.wrappers.TransformReward(gym.make("CliffWalking-v1"), lambda r: r - noise.random())
    with pytest.warns(InputWarning, match="rewards are random"):
        assert not make_agent("nnbf", env).learn(3000).converged


@pytest.mark.parametrize("way_out", [(2, 0, True), (0, -5, False)])
def test_a_cycle_that_pays_for_ever(way_out):
    env = Table([[(1, 2, False), way_out], [(0, -1, False), way_out], []])
    agent = make_agent("nnbf", env)
    with pytest.raises(InputError, match="the cycle 0 -> 1 -> 0 pays"):
        agent.learn(5000)
    assert not agent.converged


def test_rewards_that_cancel_are_no_such_cycle_and_spaces_may_start_anywhere():
    there = [[(1, 0.1, False), (3, 0, True)], [(2, 0.2, False), (0, -0.1, False)]]
    env = Table([*there, [(0, -0.3, False), (3, 7, True)], []], first=5)
    agent = make_agent("nnbf", env).learn(5000)
    assert (agent.converged, agent.plan(), agent.predict(7)[0]) == (True, [5, 6, 7, 8], 6)


def test_a_rare_start_is_learned_before_converging():
    env = Table(
        [[(2, -1, True), (2, -2, True)], [(2, -2, True), (2, -1, True)], []], [0] * 99 + [1]
    )
    agent = make_agent("nnbf", env).learn(10_000)
    assert (agent.converged, agent.predict(np.array([0, 1]))[0].tolist()) == (True, [0, 1])


@pytest.mark.parametrize("kind", ["one-hot", "tuple", "dict"])
def test_any_discrete_observation(kind, tmp_path):
    def make():
        env, rows, columns = gym.make("CliffWalking-v1"), *map(gym.spaces.Discrete, (4, 12))
        change = gym.wrappers.TransformObservation
        if kind == "tuple":
            return change(env, lambda s: divmod(s, 12), gym.spaces.Tuple([rows, columns]))
        if kind == "dict":
            space = gym.spaces.Dict(y=rows, x=columns)
            return change(env, lambda s: {"y": s // 12, "x": s % 12}, space)
        return gym.wrappers.FlattenObservation(env)

    make_agent("nnbf", make()).learn(100).save(tmp_path / "agent")
    agent, env = load_agent(tmp_path / "agent", make()).learn(1000), make()
    (observation, _), rewards, ended = env.reset(), [], False
    while not ended and len(rewards) < 20:
        observation, reward, ended, _, _ = env.step(int(agent.predict(observation)[0]))
        rewards.append(reward)
    assert (sum(rewards), len(agent.plan())) == (-13, 14)


@pytest.mark.parametrize("meddles", [False, True])
def test_learning_in_short_calls_while_others_use_the_env(meddles):
    env = gym.make("CliffWalking-v1")
    agent = make_agent("nnbf", env)
    for _ in range(150):
        agent.learn(40)
        if meddles:
            env.reset()
    assert agent.plan() == [36, *range(24, 36), 47]


def test_what_no_table_can_hold_is_refused():
    with pytest.raises(InputError, match="needs discrete observations"):
        make_agent("nnbf", gym.make("CartPole-v1"))
    with pytest.raises(InputError, match="needs a few discrete actions"):
        make_agent("nnbf", gym.make("Pendulum-v1"))
    with pytest.raises(InputError, match="expected one Gymnasium environment"):
        make_agent("nnbf", gym.make_vec("FrozenLake-v1", 2))


def test_a_vast_penalty_does_not_blur_the_other_rewards():
    moves = [
        [(1, -1, False), (0, -3.1, True)],
        [(2, -1, False), (1, -1e15, True)],
        [(2, -1, True), (0, -1, False)],
    ]
    agent = make_agent("nnbf", Table(moves)).learn(2000)
    assert (agent.converged, agent.plan()) == (True, [0, 1, 2, 2])


@pytest.mark.parametrize("reward", [np.nan, -np.inf])
@pytest.mark.parametrize("name", ["nnbf", "r-max", "q-learning"])
def test_a_reward_that_is_not_finite_is_refused(name, reward):
    for env in (gym.make("CliffWalking-v1"), make_env("dyna-maze")):
        with pytest.raises(InputError, match=f"paid the reward {reward}"):
            make_agent(name, gym.wrappers.TransformReward(env, lambda _: reward)).learn(5)
