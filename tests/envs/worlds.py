"""An id and options for each kind of environment."""

import numpy as np
import pytest

from pathlearn.graph.terrain import terrain_graph
from tests.helpers import graph_of

GRID = terrain_graph(np.frombuffer(b"....@..@........", np.uint8).reshape(4, 4))
WITH_DEAD_END = graph_of("0>1:1 0>2:2 1>3:1 1>0:0 0>4:1 2>3:5 2>3:inf")
ROADWORKS = [
    {"at": 20, "remove": 0},
    {"at": 45, "add": (0.1, 0.1, 0.5, 0.5)},
    {"at": 70, "remove": 1},
]
CASES = {
    "arena": ("Arena", {}),
    "sensors": ("Arena", {"observation": "sensors", "time_limit": 17}),
    "dynamic": ("DynamicArena", {"schedule": ROADWORKS}),
    "sequence": ("Sequence", {}),
    "stochastic": ("StochasticGraph", {}),
    "graph": ("Graph", {"graph": WITH_DEAD_END, "start": 0, "goal": 3}),
    "map": ("Graph", {"graph": GRID, "observation": "position"}),
}
every_env = pytest.mark.parametrize(
    ("env_id", "options"),
    [(f"pathlearn/{env}-v0", options) for env, options in CASES.values()],
    ids=CASES,
)


def trace(env, steps=120, seed=5):
    """Everything that a fixed run of actions shows. With no seed, carry on from where it is."""
    seen = [] if seed is None else [np.asarray(env.reset(seed=seed)[0]).tolist()]
    for action in np.random.default_rng(0).integers(env.action_space.n, size=steps):
        observation, reward, terminated, truncated, info = env.step(action)
        seen.append(
            [
                np.asarray(observation).tolist(),
                reward,
                terminated,
                truncated,
                info["action_mask"].tolist(),
            ]
        )
        if terminated or truncated:
            env.reset()
    return seen
