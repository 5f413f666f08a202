"""Tune the baselines by successive halving, and write pathlearn/agents/baselines/tuned.json.

The layouts have seeds from 1000 up, and the sequence and the stochastic graphs are not the
paper's, so no reported result was tuned on. Finished trials are kept, so a rerun resumes.
"""

import argparse
import json
from typing import Any

import numpy as np
from joblib import Memory, Parallel, delayed

from pathlearn import make_env
from pathlearn.records.training import Training
from scripts.common import RESULTS, ROOT, report

STEPS = 15_000
NETWORK = {"net_arch": [[], [64], [64, 64]], "reward_scale": [0.03, 0.1, 0.3]}
PPO = NETWORK | {
    "learning_rate": [3e-4, 1e-3, 3e-3, 1e-2, 3e-2],
    "n_steps": [128, 256, 512],
    "batch_size": [64, 128],
    "n_epochs": [4, 10],
    "gae_lambda": [0.0, 0.5, 0.8, 0.95],
    "ent_coef": [0.0, 0.01, 0.03, 0.1],
}
SPACES: dict[str, dict[str, list[Any]]] = {
    "q-learning": {
        "epsilon": [0.01, 0.03, 0.1, 0.2, 0.4],
        "learning_rate": [0.3, 0.6, 1.0],
        "rate_decay": [0.5, 0.65, 0.8, 1.0],
    },
    "maskable-ppo": PPO,
    "ppo": PPO,
    "dqn": NETWORK
    | {
        "learning_rate": [3e-4, 1e-3, 3e-3, 1e-2],
        "batch_size": [64, 128],
        "buffer_size": [2000, 20_000],
        "train_freq": [4, 8],
        "target_update_interval": [20, 100, 300],
        "exploration_fraction": [0.03, 0.1, 0.3],
        "exploration_final_eps": [0.05, 0.2, 0.4],
    },
    "a2c": NETWORK
    | {
        "learning_rate": [7e-4, 2e-3, 7e-3, 2e-2],
        "n_steps": [8, 16, 32, 64],
        "gae_lambda": [0.0, 0.5, 0.8, 1.0],
        "ent_coef": [0.0, 0.003, 0.01, 0.03],
        "normalize_advantage": [False, True],
    },
}
# How many candidates enter each round, and the worlds that it adds.
ROUNDS = (
    (24, [("arena", 1000)]),
    (10, [("arena", 1001), ("arena-dynamic", 1002), ("random", 1003)]),
    (4, [("sequence", 1004), ("arena-dynamic", 1005), *(("arena", s) for s in range(1006, 1011))]),
)
WORLD_OPTIONS = {"sequence": {"target": "DBEGA", "alphabet": "ABCDEFG"}, "random": {"size": 15}}


@Memory(RESULTS / "tuning", verbose=0).cache
def score(agent: str, settings: dict[str, Any], world: str, seed: int) -> float:
    """The mean, over the budget, of optimum/cost and of being optimal; and the same at its end."""
    env = make_env(world, layout_seed=seed, **WORLD_OPTIONS.get(world, {}))
    run = Training.begin(env, agent, seed, settings, growth=0.1, with_values=False).learn(STEPS)
    steps, ratios = run.recording.learning_curve()
    quality = (1 / ratios + (ratios == 1)) / 2
    return float(np.average(quality, weights=np.diff(steps, append=STEPS)) + quality[-1]) / 2


def tune(agent: str, jobs: int) -> tuple[dict[str, Any], float, float]:
    rng, space = np.random.default_rng(0), SPACES[agent]
    candidates = [
        {name: values[rng.integers(len(values))] for name, values in space.items()}
        for _ in range(ROUNDS[0][0])
    ]
    worlds: list[tuple[str, int]] = []
    for count, added in ROUNDS:
        candidates, worlds = candidates[:count], worlds + added
        trials = (delayed(score)(agent, each, *world) for each in candidates for world in worlds)
        means = np.reshape(Parallel(jobs)(trials), (len(candidates), -1)).mean(axis=1)
        candidates = [candidates[i] for i in np.argsort(-means, kind="stable")]
    return candidates[0], means.max(), means.min()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("agents", nargs="*", default=list(SPACES))
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()
    path, rows = ROOT / "pathlearn" / "agents" / "baselines" / "tuned.json", []
    for agent in arguments.agents:
        best, top, last = tune(agent, arguments.jobs)
        path.write_text(json.dumps(json.loads(path.read_text()) | {agent: best}, indent=2) + "\n")
        rows.append([agent, f"{top:.3f}", f"{last:.3f}", best])
    report("tuning", "Tuning", ["agent", "score", "worst finalist", "settings"], rows)


if __name__ == "__main__":
    main()
