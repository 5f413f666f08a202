"""Kulvicius et al., Figures 6 and 7: navigation on an unbroken walk, and sequences."""

import numpy as np

from pathlearn import make_agent, make_env
from pathlearn.player.export import contact_sheet, save_png
from pathlearn.records.training import Training
from scripts.reproduce.tools import FOLDER, over_seeds, report

AGENTS = ("nnbf-paper", "nnbf")
PICTURED = {"arena": (20, 50, 100, 200, 400), "arena-dynamic": (100, 299, 600, 1200, 1500)}
SCORED = {"arena": (200, 400, 20_000), "arena-dynamic": (299, 1200, 20_000)}


def navigation(seed: int, world: str, name: str) -> list[bool]:
    env = make_env(world, layout_seed=seed, continuing=True)
    agent, outcomes = make_agent(name, env, seed), []
    for steps in SCORED[world]:
        outcomes.append(agent.learn(steps - agent.steps).plan() == env.unwrapped.optimal_path())
    return outcomes


def figure_6() -> None:
    rows = []
    for world, steps in PICTURED.items():
        runs = [
            Training.begin(make_env(world, continuing=True), name, 0, {}, growth=0).learn(steps[-1])
            for name in AGENTS
        ]
        sheet = contact_sheet([run.recording for run in runs], steps)
        save_png(sheet, FOLDER / f"nnbf-figure-6-{world}.png", overwrite=True)
        optimal = [over_seeds(navigation, 100, world, name).sum(axis=0) for name in AGENTS]
        for moves, printed, default in zip(SCORED[world], *optimal, strict=True):
            claim = "optimal in its one run" if moves in (400, 1200) else ""
            rows.append([world, f"{moves:,}", f"{printed:.0f}", f"{default:.0f}", claim])
    title = "NN-BF Figure 6: optimal plans among 100 layouts"
    report("nnbf-figure-6", title, ["world", "moves", *AGENTS, "paper"], rows)


def epochs(seed: int, target: str) -> float:
    """The epochs before the flawless one that ends learning."""
    agent = make_agent("nnbf-paper", make_env("sequence", target=target), seed).learn(15_000)
    return agent.episodes - 1 if agent.plan() == list(target) else np.inf


def figure_7() -> None:
    rows = []
    for target, published, seeds in (
        ("ABCDEF", 7, 1000),
        ("ACDF", 5, 1000),
        ("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "", 20),
    ):
        needed = over_seeds(epochs, seeds, target)
        rows.append(
            [
                target if published else "A to Z",
                seeds,
                np.isfinite(needed).sum(),
                f"{np.median(needed):.0f}",
                f"{needed.max():.0f}",
                published,
            ]
        )
        if published:
            recording = (
                Training.begin(make_env("sequence", target=target), "nnbf-paper", 0, {})
                .learn()
                .recording
            )
            sheet = contact_sheet([recording], recording.episode_starts)
            save_png(sheet, FOLDER / f"nnbf-figure-7-{target}.png", overwrite=True)
    header = ["target", "seeds", "learned", "median epochs", "most epochs", "paper"]
    report("nnbf-figure-7", "NN-BF Figure 7", header, rows)


def tune_epochs(seed: int, target: str | None) -> float:
    """With no target, each seed has its own tune of 30 notes."""
    target = target or "".join(np.random.default_rng(seed).choice(list("ABCDEFGH"), 30))
    agent = make_agent("nnbf", make_env("sequence", target=target), seed).learn(100 * len(target))
    return agent.episodes if agent.converged and agent.plan() == list(target) else np.inf


def tunes() -> None:
    rows = []
    for target in ("HELLO", "AAAA", None):
        needed = over_seeds(tune_epochs, 200, target)
        figures = np.isfinite(needed).sum(), f"{np.median(needed):.0f}", f"{needed.max():.0f}"
        rows.append([target or "30 notes of 8 pitches", *figures])
    report("nnbf-tunes", "Tunes, 200 seeds", ["target", "learned", "median epochs", "most"], rows)


if __name__ == "__main__":
    figure_6()
    figure_7()
    tunes()
