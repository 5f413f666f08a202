"""MaskablePPO on the room map, with the settings that it picks for any map of that size."""

import math

import numpy as np

from pathlearn import make_agent, make_env
from scripts.common import data_file
from scripts.reproduce.tools import by_mode, over_seeds, report

ENDS = {"start": (13, 29), "goal": (17, 0)}
STEPS_A_LOOK = 10_240


def until_optimal(seed: int, path: str, budget: int) -> tuple[int, float, float]:
    """The steps until the plan is first optimal, or else the budget; its cost; and the optimum."""
    env = make_env(path, **ENDS)
    agent, optimum = make_agent("maskable-ppo", env, seed), env.unwrapped.optimal_cost()
    cost = math.inf
    while agent.steps < budget and not math.isclose(cost, optimum):
        plan = agent.learn(min(STEPS_A_LOOK, budget - agent.steps)).plan()
        cost = np.hypot(*np.diff(plan, axis=0).T).sum() if plan else math.inf
    return agent.steps, cost, optimum


if __name__ == "__main__" and (path := data_file("movingai/room-32-32-4.map")):
    seeds, budget = by_mode((1, 500_000), (5, 3_000_000))
    results = over_seeds(until_optimal, seeds, str(path), budget)
    report(
        "room-ppo",
        f"maskable-ppo on the room map, until its plan is optimal or for {budget:,} steps",
        ["seed", "steps", "cost", "optimum"],
        (
            [i, f"{n:,.0f}", f"{cost:.2f}", f"{best:.2f}"]
            for i, (n, cost, best) in enumerate(results)
        ),
    )
