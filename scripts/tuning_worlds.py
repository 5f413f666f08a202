"""The worlds that the rivals are tuned on. No result is reported on any of them."""

import numpy as np

from pathlearn import make_env
from pathlearn.support.types import Env

_OPTIONS = {"sequence": {"target": "DBEGA", "alphabet": "ABCDEFG"}, "random": {"size": 15}}


def tuning_world(name: str, seed: int, **options: object) -> Env:
    """A built-in world with a layout of its own, or "rooms-SIDE", "noisy" or "gaps"."""
    rng = np.random.default_rng(seed)
    if name.startswith("rooms"):
        return make_env(_rooms(int(name.partition("-")[2]), rng), moves=8, **options)
    if name == "noisy":
        graph = make_env("random", size=15, layout_seed=seed).unwrapped.graph
        return make_env(graph, lengths="lognormal:0.5", **options)
    if name == "gaps":
        return _moving_gaps(rng, **options)
    return make_env(name, layout_seed=seed, **_OPTIONS.get(name, {}), **options)


def _rooms(side: int, rng: np.random.Generator) -> np.ndarray:
    """Square rooms on about 30 × 30 cells. Four in five of the walls between them have a door."""
    count, pitch = 30 // (side + 1), side + 1
    walls = np.zeros((count * pitch - 1,) * 2, bool)
    walls[side::pitch] = walls[:, side::pitch] = True
    for grid in (walls, walls.T):
        for line in range(side, len(walls), pitch):
            doors = pitch * np.arange(count) + rng.integers(side, size=count)
            grid[line, doors[rng.random(count) < 0.8]] = False
    return walls


def _moving_gaps(rng: np.random.Generator, **options: object) -> Env:
    """A wall across 8 × 8 cells. Its one gap moves, and later a second opens."""
    first, second, third = ((x, 4) for x in rng.permutation(8)[:3].tolist())
    schedule = [
        {"at": 0, "block": [(x, 4) for x in range(8) if (x, 4) != first]},
        {"at": 800, "block": [first], "unblock": [second]},
        {"at": 1600, "unblock": [third]},
    ]
    ends = {"start": (third[0], 7), "goal": (third[0], 0)}
    return make_env(np.zeros((8, 8)), schedule=schedule, **ends, **options)
