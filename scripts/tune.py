"""Tune the rivals by successive halving, and write pathlearn/agents/baselines/tuned.json.

The worlds are those of tuning_worlds.py, with seeds from 1000 up, so no reported result was tuned
on. Finished trials are kept, so a rerun resumes.
"""

import argparse
import json
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from joblib import Memory, Parallel, delayed

from pathlearn import make_agent
from pathlearn.records.training import Training
from pathlearn.support.types import Options
from scripts.common import RESULTS, ROOT, report
from scripts.tuning_worlds import tuning_world

STEPS, STEPS_WITH_MODEL = 15_000, 2400
STEPS_ON_MAP = {"maskable-ppo": 600_000, "a2c": 200_000}
NETWORK = {"net_arch": [[], [64], [64, 64]], "reward_scale": [0.03, 0.1, 0.3]}
PPO = NETWORK | {
    "learning_rate": [3e-4, 1e-3, 3e-3, 1e-2, 3e-2],
    "n_steps": [128, 256, 512],
    "batch_size": [64, 128],
    "n_epochs": [4, 10],
    "gae_lambda": [0.0, 0.5, 0.8, 0.95],
    "ent_coef": [0.0, 0.01, 0.03, 0.1],
}
MODEL_FREE: dict[str, dict[str, list[Any]]] = {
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
# With no bonus and no random steps, one unlucky length or closure could mislead an agent for good.
REPLAY = {"planning_steps": [20, 50], "epsilon": [0.01, 0.03, 0.1]}
MODEL_BASED: dict[str, dict[str, list[Any]]] = {
    "dyna-q": REPLAY,
    "dyna-q+": {
        "planning_steps": [5, 20, 50],
        "epsilon": [0.0, 0.01, 0.03, 0.1],
        "kappa": [0.003, 0.01, 0.03, 0.1],
    },
    "sweeping": REPLAY,
    "successor": REPLAY,
    "r-max": {"samples": [2, 4, 8, 16], "memory": [2, 4, 8, 16]},
}
CHART_BASED = {name: {"memory": [2, 5, 10, 20, 40]} for name in ("lrta", "d-star-lite")}
ON_MAPS = {
    "n_envs": [64],
    "net_arch": [[]],
    "learning_rate": [0.03],
}
PPO_ON_MAPS = ON_MAPS | {
    "gae_lambda": [0.5, 0.8],
    "ent_coef": [0.05, 0.15],
    "normalize_advantage": [False, True],
}
A2C_ON_MAPS = ON_MAPS | {"gae_lambda": [0.8, 0.95], "ent_coef": [0.001, 0.01]}

remembered = Memory(RESULTS / "tuning", verbose=0).cache


def quality(ratios: np.ndarray, durations: np.ndarray | None = None) -> float:
    """The mean, over the budget, of optimum/cost and of being optimal; and the same at its end."""
    each = (1 / ratios + np.isclose(ratios, 1, rtol=1e-9, atol=0)) / 2
    return float(np.average(each, weights=durations) + each[-1]) / 2


def trained(
    agent: str, settings: Options, world: str, seed: int, steps: int
) -> tuple[float, float]:
    """The quality of the plans, and the regret as a share of all that the steps cost."""
    env = tuning_world(world, seed, **{"chart": True} if agent in CHART_BASED else {})
    run = Training.begin(env, agent, seed, settings, growth=0.1, with_values=False).learn(steps)
    at, ratios = run.recording.learning_curve()
    paid = env.unwrapped.world.map.graph.costs[np.array(run.recording.edges)].sum()
    return quality(ratios, np.diff(at, append=steps)), run.result()["regret"] / paid


@remembered
def score_plans(agent: str, settings: Options, world: str, seed: int) -> float:
    return trained(agent, settings, world, seed, STEPS)[0]


@remembered
def score_travel(agent: str, settings: Options, world: str, seed: int) -> float:
    """A plan from a model is good however much the agent wanders, so regret counts as well."""
    plans, wasted = trained(agent, settings, world, seed, STEPS_WITH_MODEL)
    return (plans + 1 - wasted) / 2


@remembered
def score_on_map(agent: str, settings: Options, world: str, seed: int) -> float:
    env, steps = tuning_world(world, seed), STEPS_ON_MAP[agent]
    learner, costs = make_agent(agent, env, seed, **settings), []
    for _ in range(20):
        plan = learner.learn(steps // 20).plan()
        costs.append(np.hypot(*np.diff(plan, axis=0).T).sum() if plan else math.inf)
    # PPO is given millions of steps on a map, so it matters where it ends, and not how soon.
    scored = costs[-1:] if agent == "maskable-ppo" else costs
    return quality(np.array(scored) / env.unwrapped.optimal_cost())


class Search(NamedTuple):
    """`rounds` says how many candidates enter each round, and the worlds that it adds."""

    agent: str
    space: dict[str, list[Any]]
    score: Callable[[str, Options, str, int], float]
    rounds: list[tuple[int, list[tuple[str, int]]]]


ROUNDS = [
    (24, [("arena", 1000)]),
    (10, [("arena", 1001), ("arena-dynamic", 1002), ("random", 1003)]),
    (4, [("sequence", 1004), ("arena-dynamic", 1005), *(("arena", s) for s in range(1006, 1011))]),
]
MODEL_ROUNDS = [
    (8, [("gaps", 1000), ("noisy", 1001)]),
    (3, [("arena", 1002), ("arena-dynamic", 1003), ("noisy", 1004), ("noisy", 1005)]),
]
CHART_ROUNDS = [(5, [("gaps", 1000), ("gaps", 1004), ("arena-dynamic", 1003)])]
MAP_ROUNDS = [(8, [("rooms-3", 1001)]), (4, [("rooms-3", 1002), ("rooms-4", 1003)])]
SEARCHES = {
    **{name: Search(name, each, score_plans, ROUNDS) for name, each in MODEL_FREE.items()},
    **{name: Search(name, each, score_travel, MODEL_ROUNDS) for name, each in MODEL_BASED.items()},
    **{name: Search(name, each, score_travel, CHART_ROUNDS) for name, each in CHART_BASED.items()},
    "ppo on maps": Search("maskable-ppo", PPO_ON_MAPS, score_on_map, MAP_ROUNDS),
    "a2c on maps": Search("a2c", A2C_ON_MAPS, score_on_map, [(4, [("rooms-3", 1000)])]),
}


def tune(search: Search, jobs: int) -> tuple[Options, float, float]:
    rng, (agent, space, score, rounds) = np.random.default_rng(0), search
    candidates: list[Options] = []
    while len(candidates) < min(rounds[0][0], math.prod(map(len, space.values()))):
        drawn = {name: values[rng.integers(len(values))] for name, values in space.items()}
        # The released settings were chosen with any repeats left in.
        if drawn not in candidates or score is score_plans:
            candidates.append(drawn)
    worlds: list[tuple[str, int]] = []
    for count, added in rounds:
        candidates, worlds = candidates[:count], worlds + added
        trials = (delayed(score)(agent, each, *world) for each in candidates for world in worlds)
        means = np.reshape(Parallel(jobs)(trials), (len(candidates), -1)).mean(axis=1)
        candidates = [candidates[i] for i in np.argsort(-means, kind="stable")]
    return candidates[0], means.max(), means.min()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("agents", nargs="*", default=list(SEARCHES))
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()
    path, rows = ROOT / "pathlearn" / "agents" / "baselines" / "tuned.json", []
    for agent in arguments.agents:
        best, top, last = tune(SEARCHES[agent], arguments.jobs)
        path.write_text(json.dumps(json.loads(path.read_text()) | {agent: best}, indent=2) + "\n")
        rows.append([agent, f"{top:.3f}", f"{last:.3f}", best])
    report("tuning", "Tuning", ["agent", "score", "worst finalist", "settings"], rows)


if __name__ == "__main__":
    main()
