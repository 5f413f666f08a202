"""The on-policy networks on 64 envs beside one, each with its default settings for that many."""

import functools

from pathlearn import make_agent, make_env
from scripts.bench.timing import medians
from scripts.common import data_file, report

# Whole rollouts, so that each timing holds its share of the updates.
STEPS = {1: 1024, 64: 16_384}


def speeds(name: str, world: object, **options: object) -> list[str]:
    agents = {n: make_agent(name, make_env(world, **options), n_envs=n) for n in STEPS}
    times = medians([functools.partial(agents[n].learn, steps) for n, steps in STEPS.items()], 3)
    one, many = (steps / time for steps, time in zip(STEPS.values(), times, strict=True))
    return [f"{one:,.0f}", f"{many:,.0f}", f"{many / one:.1f}×"]


if __name__ == "__main__":
    worlds = {"arena": ("arena", {})}
    if path := data_file("movingai/room-32-32-4.map"):
        worlds["room map"] = (path, {"start": (13, 29), "goal": (17, 0)})
    rows = [
        [title, name, *speeds(name, world, **options)]
        for title, (world, options) in worlds.items()
        for name in ("ppo", "maskable-ppo", "a2c")
    ]
    header = ["world", "agent", "one env", "64 envs", "ratio"]
    report("bench/networks", "Steps a second while learning", header, rows)
