"""Sutton and Barto's three maze results (chapter 8), with their rewards, discount and bumps."""

import gymnasium as gym
import numpy as np

from pathlearn import make_agent, make_env
from scripts.reproduce.tools import by_mode, figure, over_seeds, report, save

BOOK = {"gamma": 0.95, "epsilon": 0.1}
EPISODES, NEAR_OPTIMAL = 50, 2 * 14
# Planning steps → the episodes that the book needs.
DYNA_MAZE = {0: 25, 5: 5, 50: 3}
# World → steps, planning steps, κ, and the goals that Dyna-Q+ and Dyna-Q reach in a replication.
CHANGING = {
    "blocking-maze": (3000, 10, 1e-4, (131, 77)),
    "shortcut-maze": (6000, 50, 1e-3, (365, 297)),
}


class AsInTheBook(gym.Wrapper):
    """The goal pays 1 and all else 0. No move is masked, and one into a wall stays put."""

    def __init__(self, world: str) -> None:
        super().__init__(make_env(world))
        self.arrivals: list[bool] = []

    def reset(self, **arguments):
        observation, info = self.env.reset(**arguments)
        return observation, self._unmasked(info)

    def step(self, action):
        observation, _, terminated, truncated, info = self.env.step(action)
        self.arrivals.append(info["is_success"])
        return observation, float(info["is_success"]), terminated, truncated, self._unmasked(info)

    def _unmasked(self, info):
        return info | {"action_mask": np.ones_like(info["action_mask"]), "penalty": 0.0}


def episode_lengths(seed: int, planning_steps: int) -> np.ndarray:
    env = AsInTheBook("dyna-maze")
    agent = make_agent(
        "dyna-q", env, seed, planning_steps=planning_steps, learning_rate=0.1, **BOOK
    )
    while sum(env.arrivals) < EPISODES:
        agent.learn(100)
    return np.diff(np.flatnonzero(env.arrivals)[:EPISODES], prepend=-1)


def goals_reached(seed: int, world: str, name: str) -> np.ndarray:
    steps, planning_steps, kappa, _ = CHANGING[world]
    env, bonus = AsInTheBook(world), {"kappa": kappa} if name == "dyna-q+" else {}
    make_agent(name, env, seed, planning_steps=planning_steps, **BOOK, **bonus).learn(steps)
    return np.cumsum(env.arrivals)


def main() -> None:
    seeds, rows = by_mode(5, 30), []
    drawing, (first, *others) = figure(1, 3, (12, 3.4))
    for planning_steps, published in DYNA_MAZE.items():
        lengths = over_seeds(episode_lengths, seeds, planning_steps).mean(axis=0)
        case = f"{planning_steps} planning steps"
        first.plot(range(2, EPISODES + 1), lengths[1:], label=case)
        needed = 1 + np.argmax(lengths <= NEAR_OPTIMAL)
        measure = f"episodes until the mean is within {NEAR_OPTIMAL} steps"
        rows.append(["dyna-maze", f"dyna-q, {case}", measure, needed, published])
    first.set(title="dyna-maze", xlabel="episode", ylabel="steps an episode")
    for axes, (world, (steps, *_, published)) in zip(others, CHANGING.items(), strict=True):
        for name, theirs in zip(("dyna-q+", "dyna-q"), published, strict=True):
            goals = over_seeds(goals_reached, seeds, world, name)
            axes.plot(goals.mean(axis=0), label=name)
            ours = f"{goals[:, -1].mean():.0f} ± {goals[:, -1].std(ddof=1) / seeds**0.5:.0f}"
            rows.append([world, name, f"goals in {steps:,} steps", ours, theirs])
        axes.set(title=world, xlabel="step", ylabel="goals reached")
    for axes in drawing.axes:
        axes.legend()
    header = ["world", "agent", "measure", "ours", "published, about"]
    report("textbook", f"The textbook's mazes: {seeds} seeds, ± a standard error", header, rows)
    save(drawing, "textbook")


if __name__ == "__main__":
    main()
