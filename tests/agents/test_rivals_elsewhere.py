"""The tabular agents on Gymnasium's own envs, and behind wrappers that change the rewards."""

import math

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.envs.toy_text.frozen_lake import generate_random_map
from gymnasium.wrappers import ClipReward, NormalizeReward, TransformReward
from stable_baselines3.common.evaluation import evaluate_policy

from pathlearn import InputError, load_agent, make_agent, make_env
from pathlearn.support.archive import digest
from pathlearn.support.errors import InputWarning
from tests.helpers import graph_of, is_optimal

MODEL_BASED = ["dyna-q", "dyna-q+", "sweeping", "r-max", "successor"]
TABULAR = ["q-learning", *MODEL_BASED]


def quick(name, env, seed=0):
    """Away from lengths, replay adds time and nothing else."""
    replays = name.startswith("dyna") or name == "successor"
    return make_agent(name, env, seed, **{"planning_steps": 1} if replays else {})


class TableEnv(gym.Env):
    """`P[state][action]` is [(1, next state, reward, ended)], as in the toy-text envs."""

    def __init__(self, table):
        self.P = [[[(1, *outcome)] for outcome in row] for row in table]
        self.observation_space = gym.spaces.Discrete(len(table))
        self.action_space = gym.spaces.Discrete(len(table[0]))

    def reset(self, *, seed=None, options=None):
        self.state = 0
        return 0, {}

    def step(self, action):
        _, self.state, reward, ended = self.P[self.state][action][0]
        return self.state, reward, ended, False, {}


def best_trips(env):
    """By value iteration on the env's own table: each state's best (return, −moves)."""
    table, count = env.unwrapped.P, env.observation_space.n
    best, before = [(-math.inf, 0)] * count, None

    def by(_, head, reward, ended):
        return (reward, -1) if ended else (reward + best[head][0], best[head][1] - 1)

    while best != before:
        before = best
        best = [
            max((-math.inf, 0), *(by(*table[s][a][0]) for a in range(env.action_space.n)))
            for s in range(count)
        ]
    return best


def trip(agent, env, state):
    total = 0
    for moves in range(1, 200):
        _, state, reward, ended = env.unwrapped.P[state][int(agent.predict(state)[0])][0]
        total += reward
        if ended:
            return total, -moves
    return None


@pytest.mark.parametrize("name", TABULAR)
def test_the_cliff_is_learned_evaluated_and_saved(name, tmp_path):
    env = gym.make("CliffWalking-v1")
    agent = quick(name, env).learn(2000)
    assert agent.plan() == [36, *range(24, 36), 47]
    assert evaluate_policy(agent, env, 1, warn=False)[0] == -13
    agent.save(tmp_path / "agent")
    loaded = load_agent(tmp_path / "agent", gym.make("CliffWalking-v1"))
    assert digest(loaded.learned_state()) == digest(agent.learned_state())
    assert loaded.learn(50).plan() == agent.plan()


@pytest.mark.parametrize("name", ["q-learning", "r-max", "sweeping"])
def test_the_taxi_is_right_from_every_start(name):
    env = gym.make("Taxi-v4")
    agent, best = quick(name, env).learn(25_000 if name == "q-learning" else 5000), best_trips(env)
    starts = np.flatnonzero(env.unwrapped.initial_state_distrib).tolist()
    assert len(starts) == 300
    assert [trip(agent, env, start) for start in starts] == [best[start] for start in starts]
    assert not agent.converged  # There may be starts that it has never been given.


@pytest.mark.parametrize("name", TABULAR)
def test_a_frozen_lake_is_crossed_in_the_fewest_moves(name):
    maps = [{"map_name": "4x4"}, {"map_name": "8x8"}, {"desc": generate_random_map(6, seed=1)}]
    for options in maps:
        env = gym.make("FrozenLake-v1", is_slippery=False, **options)
        agent = quick(name, env).learn(3000 if name == "q-learning" else 1500)
        assert trip(agent, env, 0) == best_trips(env)[0] == (1, 1 - len(agent.plan()))


@pytest.mark.parametrize("name", TABULAR)
def test_any_rewards_and_any_ending_may_be_the_best(name):
    """Potentials give the rewards both signs. Some cycles are then free, but none pays."""
    for seed in range(8):
        rng = np.random.default_rng(seed)
        potential, heads = rng.integers(-9, 9, 8), rng.integers(8, size=(8, 3))
        rewards = potential[heads] - potential[:, None] - rng.choice([0, 0, 1, 30], heads.shape)
        table = [[(heads[s, a], rewards[s, a], False) for a in range(3)] for s in range(8)]
        for state in (0, *rng.integers(8, size=2)):
            table[state][0] = (state, rng.integers(-50, 100), True)
        env = gym.wrappers.TimeLimit(TableEnv(table), 30)
        agent = quick(name, env, seed).learn(250)
        assert trip(agent, env, 0)[0] == best_trips(env)[0][0]


@pytest.mark.parametrize("name", TABULAR)
def test_a_cycle_that_pays_for_ever_is_named(name):
    env = TableEnv([[(1, 3, False), (0, 1, True)], [(0, -2, False), (1, 1, True)]])
    with pytest.raises(InputError, match=r"the cycle (0 → 1 → 0|1 → 0 → 1) pays for ever"):
        quick(name, env).learn(100)


@pytest.mark.parametrize("name", ["q-learning", "dyna-q"])
def test_a_discount_makes_such_a_cycle_the_answer(name):
    env = TableEnv([[(1, 3, False), (0, 1, True)], [(0, -2, False), (1, 1, True)]])
    agent = make_agent(name, env, gamma=0.9, epsilon=0.3).learn(400)
    assert agent.predict(np.array([0, 1]))[0].tolist() == [0, 0]


@pytest.mark.parametrize("name", MODEL_BASED)
def test_a_model_refuses_random_moves(name):
    with pytest.raises(InputError, match="moves are random"):
        quick(name, gym.make("FrozenLake-v1")).learn(1000)


def test_q_learning_says_that_moves_are_random_and_learns_on():
    env = gym.make("FrozenLake-v1", desc=["SF", "HG"])
    with pytest.warns(InputWarning, match="moves are random"):
        agent = make_agent("q-learning", env).learn(3000)
    assert agent.predict(0)[0] == 3  # Only "up" cannot slip down into the hole.
    assert not agent.converged


def test_r_max_stops_only_when_an_env_has_shown_that_it_repeats_itself():
    agent = make_agent("r-max", gym.make("CliffWalking-v1")).learn(5000)
    assert agent.converged
    assert 1000 < agent.steps < 1500


class GoalPays(gym.Wrapper):
    def step(self, action):
        observation, reward, *rest = self.env.step(action)
        return observation, reward + 10 * rest[-1]["is_success"], *rest


WRAPPERS = {
    "scaled": lambda env: TransformReward(env, lambda reward: 1e4 * reward),
    "normalised": NormalizeReward,
    "the goal pays": GoalPays,
}


@pytest.mark.parametrize("wrapper", WRAPPERS)
@pytest.mark.parametrize("name", TABULAR)
def test_the_route_is_the_same_behind_a_reward_wrapper(name, wrapper):
    env = WRAPPERS[wrapper](make_env("arena", layout_seed=2))
    assert is_optimal(env, quick(name, env).learn(1200).plan())


@pytest.mark.parametrize("name", TABULAR)
def test_a_dead_end_is_no_short_cut_when_its_penalty_is_clipped(name):
    env = make_env(graph_of("0>1:1 1>2:1 2>3:1 0>4:1"), start=0, goal=3)
    assert quick(name, ClipReward(env, -1, 1)).learn(100).plan() == [0, 1, 2, 3]


@pytest.mark.parametrize("name", TABULAR)
def test_rewards_that_cancel_where_nothing_is_left_to_pay_make_no_loop(name):
    table = [[(1, -0.7, False), (0, 0, True)], [(0, 0.7, False), (1, -1, True)]]
    table_where_it_pays = [[(1, 3, False), (0, 0, True)], [(0, -3, False), (1, -5, True)]]
    for seed in range(4):
        for each in (table, table_where_it_pays):
            assert quick(name, TableEnv(each), seed).learn(40).plan() == [0, 0]
