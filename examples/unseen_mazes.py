"""Train MaskablePPO among scattered obstacles, and test it on layouts that it has never seen.

    python examples/unseen_mazes.py [STEPS]

It needs the `rl` extra. The network sees the 5 × 5 cells around it and the goal's direction.
"""

import sys

import gymnasium as gym
import numpy as np
import torch
from sb3_contrib import MaskablePPO

from pathlearn import make_agent, make_env
from pathlearn.envs import SB3VecEnv

MAZE = {"size": 11, "style": "obstacles"}
TASK = MAZE | {"ends": "random", "observation": "window", "radius": 2, "time_limit": 100}
TRAINING, UNSEEN = range(100_000), range(100_000, 100_200)


def train(steps):
    envs = SB3VecEnv("maze", 64, layouts=TRAINING, **TASK)
    settings = {"n_steps": 64, "batch_size": 512, "n_epochs": 4, "gamma": 0.95, "ent_coef": 0.01}
    return MaskablePPO("MlpPolicy", envs, learning_rate=1e-3, seed=0, **settings).learn(steps)


def unseen_episodes():
    env = make_env("maze", layouts=UNSEEN, **TASK)
    for seed in UNSEEN:
        yield seed, env, *env.reset(seed=seed, options={"layout_seed": seed})


def policy_ratios(policy):
    """Each episode's cost over its optimum, or infinity if it did not reach the goal."""
    for _, env, observation, info in unseen_episodes():
        cost, terminated, truncated = 0, False, False
        while not (terminated or truncated):
            action = policy(observation, info["action_mask"])
            observation, reward, terminated, truncated, info = env.step(action)
            cost -= reward
        yield cost / info["optimal_cost"] if info["is_success"] else np.inf


def first_trip_ratios(chart):
    """The same for the first trip of `nnbf-route`, which has had no training at all."""
    for seed, task, _, _ in unseen_episodes():
        env = make_env("maze", layout_seed=seed, chart=chart, time_limit=TASK["time_limit"], **MAZE)
        env.reset(options={"start": task.start, "goal": task.goal})
        trips = gym.wrappers.RecordEpisodeStatistics(env)
        agent = make_agent("nnbf-route", trips, seed)
        while not trips.return_queue:
            agent.learn(1)
        has_arrived = env.node == env.task.goal
        yield -trips.return_queue[0] / env.optimal_cost() if has_arrived else np.inf


def main(steps=2_500_000):
    torch.set_num_threads(1)
    model, rng = train(steps), np.random.default_rng(0)

    def network(deterministic):
        return lambda seen, mask: model.predict(seen, None, None, deterministic, mask)[0]

    rows = {
        "MaskablePPO, sampling its actions": policy_ratios(network(False)),
        "MaskablePPO, taking the likeliest": policy_ratios(network(True)),
        "nnbf-route's first trip, with a chart": first_trip_ratios(chart=True),
        "nnbf-route's first trip, with none": first_trip_ratios(chart=False),
        "a random walk": policy_ratios(lambda _, mask: rng.choice(np.flatnonzero(mask))),
    }
    print(f"{len(UNSEEN)} unseen layouts: the share reached, and the mean cost ratio of those")
    for name, each in rows.items():
        ratios = np.array(list(each))
        reached = np.isfinite(ratios)
        print(f"{name:<40}{reached.mean():>7.1%}{ratios[reached].mean():>7.2f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
