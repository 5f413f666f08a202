"""Beigy and Meybodi, Tables 2 to 6 and Figures 5 to 8.

A cell reads: % of runs right / iterations / samples / samples on the best path. As in the paper,
a run that does not stop by itself is not right, whatever its best path so far.
"""

import itertools
import math
from typing import Any

import numpy as np

from pathlearn import make_agent, make_env
from pathlearn.agents import learn_compiled
from pathlearn.records.training import Training
from scripts.reproduce.tools import by_mode, figure, over_seeds, report, save

# The paper's own algorithm: PC, AVI, TS and SPS.
TABLE_2 = {"graph2": (99.18, 2356, 8724, 4104), "graph3": (98.63, 28067, 36380, 18822)}
ALGORITHM_5 = {"graph2": (99.81, 8547, 26081, 12182), "graph3": (100, 13133, 42004, 24680)}
TABLE_3 = {
    10: (100, 708, 2087, 1521),
    20: (100, 717, 2880, 1515),
    50: (100, 753, 2436, 1559),
    100: (100, 625, 1786, 1311),
    200: (99, 889, 6591, 3500),
    300: (96, 804, 16021, 2847),
    400: (96, 772, 12668, 2785),
    500: (100, 741, 6052, 1579),
    600: (96, 1006, 10505, 1833),
    700: (97, 801, 18731, 3652),
    800: (100, 778, 16223, 2876),
    900: (100, 262, 5180, 1412),
    1000: (100, 935, 29065, 4936),
}
TABLE_4 = {
    10: (100, 828, 1783, 1423),
    20: (100, 769, 1450, 674),
    50: (100, 622, 1049, 621),
    100: (100, 738, 5348, 1648),
    200: (100, 779, 11034, 3722),
    300: (100, 860, 13988, 4088),
    400: (99, 1159, 12364, 3842),
    500: (98, 798, 28423, 4791),
    600: (96, 1188, 30009, 5304),
    1000: None,
}
TABLE_5 = {
    3: (100, 2014, 7540, 1917),
    3.78: (100, 7838, 37410, 12336),
    5.1: (99, 9842, 36584, 12250),
    6.3: (100, 20498, 80399, 22283),
    6.56: (98, 26131, 102776, 25465),
}
TABLE_6 = {
    1: (100, 2014, 7540, 1917),
    2: (100, 2367, 37410, 5760),
    3: (100, 3535, 47300, 13494),
    4: (100, 3908, 65591, 22283),
    5: (99, 6223, 102696, 50926),
}
CONTENDERS: dict[str, tuple[str, dict[str, Any]]] = {
    "dla-paper": ("dla-paper", {}),
    "dla, reward-inaction": ("dla", {"update": "reward-inaction"}),
    "dla, as Algorithm [5]": ("dla", {"update": "reward-inaction", "threshold": "mean"}),
    "dla": ("dla", {}),
    "thompson": ("thompson", {}),
    "uniform, 1,000 samples": ("uniform", {}),
}
WALKS = np.arange(0, 2501, 50)


def trial(seed: int, world: str, options: dict[str, Any], contender: str) -> list[float]:
    name, settings = CONTENDERS[contender]
    env = make_env(world, layout_seed=seed, **options)
    if name.startswith("dla"):
        agent = make_agent(name, env, seed, **settings)
        on_best_path = learn_compiled(agent, 10**8)[env.world_state.optimum].sum()
    else:
        run = Training.begin(env, name, seed, settings, growth=1, with_values=False)
        agent = run.learn(1000 if name == "uniform" else 10**7).agent
        on_best_path = run.result()["samples_on_best_path"]
    is_right = agent.plan() == env.optimal_path() and (agent.converged or name == "uniform")
    return [100 * is_right, agent.episodes, agent.steps, on_best_path]


def cell(measures: Any) -> str:
    if measures is None:
        return "-"
    return " / ".join([f"{measures[0]:.4g}", *(f"{each:,.0f}" for each in measures[1:])])


def table_2() -> None:
    rows = [
        ["the paper", 1100, *map(cell, TABLE_2.values())],
        ["the paper's row for Algorithm [5]", 1100, *map(cell, ALGORITHM_5.values())],
    ]
    for contender in CONTENDERS:
        runs = by_mode(10, 100) if contender == "dla-paper" else by_mode(100, 1100)
        means = (over_seeds(trial, runs, world, {}, contender).mean(axis=0) for world in TABLE_2)
        rows.append([contender, runs, *map(cell, means)])
    report("dla-table-2", "DLA Table 2", ["agent", "runs", *TABLE_2], rows)


def table(number: int, world: str, option: str, published: dict[Any, Any]) -> None:
    runs, rows = by_mode(10, 100), []
    for value, theirs in published.items():
        if by_mode(option != "size" or value in (10, 100, 1000), True):
            means = (
                over_seeds(trial, runs, world, {option: value}, name).mean(axis=0)
                for name in ("dla", "thompson")
            )
            rows.append([value, cell(theirs), *map(cell, means)])
    title = f"DLA Table {number}: {world} graphs, {runs} runs each"
    report(f"dla-table-{number}", title, [option, "paper", "dla", "thompson"], rows)


def anytime(seed: int, world: str, options: dict[str, Any], contender: str) -> list[float]:
    """The probability of choosing the best path, after each number of walks."""
    name, settings = CONTENDERS[contender]
    env = make_env(world, layout_seed=seed, **options)
    agent, curve = make_agent(name, env, seed, **settings), []
    best = [env.graph.index(label) for label in env.optimal_path()]
    edges = agent.automata.edges[["tail", "head"]].tolist()
    path = [edges.index(pair) for pair in itertools.pairwise(best)]
    for agent.max_walks in (WALKS + 2).tolist():
        learn_compiled(agent, 10**8)
        curve.append(math.prod(agent.automata.edges["p"][path]))
    return curve


def figures_5_to_8() -> None:
    runs = by_mode(20, 100)
    panels = {
        "Figure 5: graph2": {name: ("graph2", {}, name) for name in list(CONTENDERS)[:4]},
        "Figure 6: nodes": {n: ("random", {"size": n}, "dla") for n in (10, 50, 200, 1000)},
        "Figure 7: out-degree": {d: ("random", {"out_degree": d}, "dla") for d in TABLE_5},
        "Figure 8: edges on the best path": {h: ("random", {"hops": h}, "dla") for h in TABLE_6},
    }
    drawing, grid = figure(2, 2, (10, 6.5), sharex=True, sharey=True)
    for axes, (title, cases) in zip(grid.flat, panels.items(), strict=True):
        for label, case in cases.items():
            axes.plot(WALKS, over_seeds(anytime, runs, *case).mean(axis=0), label=label)
        axes.set_title(title)
    grid[0, 0].plot(TABLE_2["graph2"][1], 0.9, "kx", label="where the paper's runs stop")
    for axes in grid.flat:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.2), fontsize="small")
    drawing.supxlabel("walks")
    drawing.supylabel(f"probability of the best path, mean of {runs} runs")
    save(drawing, "dla-figures-5-to-8")


if __name__ == "__main__":
    table_2()
    table(3, "random", "size", TABLE_3)
    table(4, "kronecker", "size", TABLE_4)
    table(5, "random", "out_degree", TABLE_5)
    table(6, "random", "hops", TABLE_6)
    figures_5_to_8()
