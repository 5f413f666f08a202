"""An id and options for each kind of environment."""

import numpy as np
import pytest

from pathlearn.agents.links.spaces import numbers_of
from pathlearn.graph.terrain import terrain_graph
from tests.helpers import graph_of

GRID = terrain_graph(np.frombuffer(b"....@..@........", np.uint8).reshape(4, 4))
WITH_DEAD_END = graph_of("0>1:1 0>2:2 1>3:1 1>0:0 0>4:1 2>3:5 2>3:inf")
ROADWORKS = [
    {"at": 20, "remove": 0},
    {"at": 45, "add": (0.1, 0.1, 0.5, 0.5)},
    {"at": 70, "remove": 1},
]
LANDSLIDE = [{"at": 25, "block": [(2, 2)], "unblock": [(0, 1)]}]
DELAYS = [{"at": 15, "scale": [(1, 2, 4), (9, 10, 0.5)]}, {"at": 40, "close": [(1, 3)]}]
ZONED = graph_of("0>1:1 1>0:1 1>2:1 2>1:1 0>2:9 2>0:9 2>3:2 3>2:2")
ZONED.zones = np.array([False, True, False, False])
VARYING = {"ends": "random", "time_limit": 25}
CASES = {
    "arena": ("Arena", {}),
    "sensors": ("Arena", {"observation": "sensors", "time_limit": 17}),
    "dynamic": ("DynamicArena", {"schedule": ROADWORKS}),
    "sequence": ("Sequence", {}),
    "tune": ("Sequence", {"target": "HELLO"}),
    "stochastic": ("StochasticGraph", {}),
    "graph": ("Graph", {"graph": WITH_DEAD_END, "start": 0, "goal": 3}),
    "map": ("Graph", {"graph": GRID, "observation": "position"}),
    "charted": ("Graph", {"graph": GRID, "chart": True, "schedule": LANDSLIDE, "time_limit": 30}),
    "scaled": ("StochasticGraph", {"schedule": DELAYS, "ends": "random"}),
    "zones": ("Graph", {"graph": ZONED, "ends": "random"}),
    "mazes": ("Maze", {"size": 5, "layouts": range(50), "observation": "window"} | VARYING),
    "arenas": ("DynamicArena", {"layouts": [3, 5, 8], "observation": "goal"} | VARYING),
}
every_env = pytest.mark.parametrize(
    ("env_id", "options"),
    [(f"pathlearn/{env}-v0", options) for env, options in CASES.values()],
    ids=CASES,
)


def trace(env, steps=120, seed=5):
    """Everything that a fixed run of actions shows. With no seed, carry on from where it is."""
    seen = [] if seed is None else [numbers_of(env.reset(seed=seed)[0]).tolist()]
    for action in np.random.default_rng(0).integers(env.action_space.n, size=steps):
        observation, reward, terminated, truncated, info = env.step(action)
        seen.append(
            [
                numbers_of(observation).tolist(),
                reward,
                bool(terminated),
                bool(truncated),
                info["action_mask"].tolist(),
            ]
        )
        if terminated or truncated:
            env.reset()
    return seen
