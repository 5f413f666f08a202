"""Steps a second, beside Gymnasium's and Minigrid's environments. Actions are random."""

from collections.abc import Callable
from typing import Any

import gymnasium as gym
import numpy as np

from pathlearn import make_env
from scripts.bench.timing import medians, seconds
from scripts.common import report

MAZES = {"layouts": range(1_000_000), "observation": "window"}
OURS = {
    **{name: (name, {}) for name in ("Arena", "DynamicArena", "Sequence", "StochasticGraph")},
    "Maze, with layouts and a window": ("Maze", MAZES),
    "the same, with random ends": ("Maze", MAZES | {"ends": "random"}),
}
STEPS, BATCHES, NUM_ENVS = 10_000, 500, 1024


def stepping(env: gym.Env[Any, Any]) -> Callable[[], None]:
    actions = list(np.random.default_rng(0).integers(env.action_space.n, size=STEPS))
    env.reset(seed=0)

    def work() -> None:
        for action in actions:
            _, _, terminated, truncated, _ = env.step(action)
            if terminated or truncated:
                env.reset()

    return work


def batch_stepping(name: str, **options: Any) -> Callable[[], None]:
    envs = gym.make_vec(name, NUM_ENVS, "vector_entry_point", **options)
    batches = list(
        np.random.default_rng(0).integers(envs.single_action_space.n, size=(BATCHES, NUM_ENVS))
    )
    envs.reset(seed=0)

    def work() -> None:
        for actions in batches:
            envs.step(actions)

    return work


if __name__ == "__main__":
    ours = [(f"pathlearn/{name}-v0", options) for name, options in OURS.values()]
    singles = [("FrozenLake-v1", {}), ("minigrid:MiniGrid-FourRooms-v0", {}), *ours]
    lake, rooms, *single = medians([stepping(gym.make(name, **each)) for name, each in singles])
    batches = [batch_stepping(name, **each) for name, each in [("CartPole-v1", {}), *ours]]
    cartpole, *batched = medians(batches, 31)
    report(
        "bench/envs",
        "Environments",
        [
            "env",
            "µs a step",
            "vs FrozenLake",
            "vs MiniGrid",
            "1,024 envs: ns a step",
            "vs CartPole",
        ],
        [
            [
                name,
                f"{1e6 * one / STEPS:.1f}",
                f"{lake / one:.1f}×",
                f"{rooms / one:.0f}×",
                f"{1e9 * many / BATCHES / NUM_ENVS:.0f}",
                f"{cartpole / many:.1f}×",
            ]
            for name, one, many in zip(OURS, single, batched, strict=True)
        ],
    )
    sizes = (5, 35, 100, 347)
    times = medians([stepping(make_env("arena", size=size)) for size in sizes])
    report(
        "bench/sizes",
        "Arena size",
        ["places", "seconds to build", "a step, relative to 25 places"],
        [
            [
                f"{size**2:,}",
                f"{seconds(lambda s: make_env('arena', size=s), size):.2f}",
                f"{time / times[0]:.2f}",
            ]
            for size, time in zip(sizes, times, strict=True)
        ],
    )
