"""Our agents beside the RL baselines. Each comparison leaves its own report, and resumes."""

from pathlearn.experiments import compare
from pathlearn.experiments.tables import summary_table
from scripts.common import data_file
from scripts.reproduce.tools import FOLDER, by_mode, report

BASELINES = ["q-learning", "maskable-ppo", "ppo", "dqn", "a2c", "random"]

if __name__ == "__main__":
    seeds, steps = by_mode((2, 2000), (10, 15_000))
    cases = [(name, name, ["nnbf", "nnbf-paper"], {}) for name in ("arena", "arena-dynamic")]
    cases += [
        ("sequence", "sequence", ["nnbf"], {}),
        ("graph3", "graph3", ["thompson", "dla", "uniform", "nnbf"], {}),
    ]
    if path := data_file("movingai/room-32-32-4.map"):
        cases.append(("room", str(path), ["nnbf"], {"start": (13, 29), "goal": (17, 0)}))
    for name, world, ours, options in cases:
        comparison = compare(
            world, ours + BASELINES, seeds, steps=steps, options=options, jobs=-1, out=FOLDER / name
        )
        header, *rows = summary_table(comparison)
        report(
            f"baselines-{name}",
            f"{comparison['world']}: {seeds} seeds, {steps:,} steps",
            header,
            rows,
        )
