"""Train DQN with hindsight experience replay (HER) to reach any goal in the arena.

    python examples/hindsight.py [STEPS]

It needs the `rl` extra. DQN knows nothing of masks, so it must also learn which actions are open.
"""

import sys

import numpy as np
import torch
from stable_baselines3 import DQN, HerReplayBuffer

from pathlearn import make_env

TASK = {"ends": "random", "observation": "goal", "time_limit": 20}
EPISODES = 500


def train(steps, **replay):
    settings = {"learning_rate": 1e-3, "batch_size": 128, "gamma": 0.95, "buffer_size": steps}
    settings |= {"target_update_interval": 250, "exploration_fraction": 0.5, "seed": 0}
    return DQN("MultiInputPolicy", make_env("arena", **TASK), **settings, **replay).learn(steps)


def score(name, policy):
    env, ratios = make_env("arena", **TASK), []
    for seed in range(EPISODES):
        (observation, info), cost, terminated, truncated = env.reset(seed=seed), 0, False, False
        while not (terminated or truncated):
            action = policy(observation, info["action_mask"])
            observation, reward, terminated, truncated, info = env.step(action)
            cost -= reward
        if info["is_success"]:
            ratios.append(cost / info["optimal_cost"])
    print(f"{name:<32}{len(ratios) / EPISODES:>7.1%}{np.mean(ratios):>7.2f}", flush=True)


def greedy(model):
    return lambda observation, _: model.predict(observation, deterministic=True)[0]


def main(steps=30_000):
    torch.set_num_threads(1)
    rng = np.random.default_rng(0)
    print(f"{EPISODES} random ends: the share reached, and the mean cost ratio of those")
    score("a random walk on open edges", lambda _, mask: rng.choice(np.flatnonzero(mask)))
    score("DQN with HER", greedy(train(steps, replay_buffer_class=HerReplayBuffer)))
    score("DQN without", greedy(train(steps)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
