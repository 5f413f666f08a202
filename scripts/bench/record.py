"""What `record` adds to a loop of a million random steps, and what scoring them adds."""

from typing import Any

import numpy as np

from pathlearn import make_env, record
from scripts.bench.timing import medians
from scripts.common import report

STEPS = 1_000_000
WORLDS: dict[str, tuple[str, dict[str, Any]]] = {
    "arena": ("arena", {}),
    "arena-dynamic": ("arena-dynamic", {}),
    "graph3, whose episodes last a few steps": ("graph3", {}),
    "maze, with a new layout in each episode": ("maze", {"layouts": range(1_000_000)}),
}


def loop(env: Any, actions: list[int]) -> Any:
    env.reset(seed=0)
    for action in actions:
        _, _, terminated, truncated, _ = env.step(action)
        if terminated or truncated:
            env.reset()
    return env


def row(title: str, world: str, options: dict[str, Any]) -> list[str]:
    count = make_env(world, **options).action_space.n
    actions = np.random.default_rng(0).integers(count, size=STEPS).tolist()
    bare, recorded, scored = medians(
        [
            lambda: loop(make_env(world, **options), actions),
            lambda: loop(record(make_env(world, **options)), actions),
            lambda: loop(record(make_env(world, **options)), actions).run.result,
        ],
        rounds=3,
    )
    return [title, f"{bare:.2f} s", f"{recorded / bare:.2f}×", f"{scored / bare:.2f}×"]


if __name__ == "__main__":
    rows = [row(title, *world) for title, world in WORLDS.items()]
    header = ["world", "bare env", "recorded", "recorded and scored"]
    report("bench/record", "A million recorded steps", header, rows)
