"""How often skewed lengths fool `thompson`, and what a guarantee costs."""

import networkx

from pathlearn import make_agent, make_env
from pathlearn.graph import Discrete, Exponential, LogNormal, Normal, StochasticGraph
from pathlearn.support.types import Options
from scripts.reproduce.tools import by_mode, over_seeds, report

STEADY = Normal(5, 0.5)
# The skewed edge of one of two routes, and the most that it takes.
SKEWED = {
    "1, but 100 on 10% of trips": (Discrete([1, 100], [0.9, 0.1]), 100),
    "1, but 200 on 5%": (Discrete([1, 200], [0.95, 0.05]), 200),
    "1, but 1,000 on 1%": (Discrete([1, 1000], [0.99, 0.01]), 1000),
    "1, but 20 on 10% (the better route)": (Discrete([1, 20], [0.9, 0.1]), 20),
    "exponential, mean 6": (Exponential(6), None),
    "lognormal, mean 6, CV 1": (LogNormal(6, 1), None),
    "lognormal, mean 6, CV 3": (LogNormal(6, 3), None),
}
BOUNDS = {name: bound for name, (_, bound) in SKEWED.items()} | {"graph2": 10, "graph3": 40}


def trial(seed: int, case: str, settings: Options) -> tuple[bool, int, bool]:
    """Was the route wrong, how many samples did it take, and did the interval miss its length?"""
    if case in SKEWED:
        edges = [("s", "a", SKEWED[case][0]), ("a", "t", 1), ("s", "b", STEADY), ("b", "t", 1)]
        env = make_env(StochasticGraph.from_edges(edges), start="s", goal="t")
    else:
        env = make_env(case)
    agent = make_agent("thompson", env, seed, **settings).learn(10**7)
    graph, plan = env.unwrapped.graph.to_networkx(), agent.plan()
    low, high = agent.report()["length_interval"]
    missed = not low <= networkx.path_weight(graph, plan, "weight") <= high
    return plan != env.unwrapped.optimal_path(), agent.steps, missed


def cell(runs: int, case: str, settings: Options) -> str:
    wrong, samples, missed = over_seeds(trial, runs, case, settings).mean(axis=0)
    return f"{wrong:.1%} / {samples:,.0f} / {missed:.1%}"


if __name__ == "__main__":
    runs = by_mode(20, 1000)
    rows = [
        [
            case,
            cell(runs, case, {}),
            bound or "",
            cell(runs, case, {"bound": bound}) if bound else "",
        ]
        for case, bound in BOUNDS.items()
    ]
    rarer = cell(runs, "1, but 1,000 on 1%", {"rare": 0.01})
    rows.insert(3, ["the same, with `rare=0.01`", rarer, "", ""])
    title = f"thompson, {runs} runs each: wrong routes / mean samples / intervals that miss"
    report("thompson", title, ["the skewed edge, or the world", "default", "B", "bound=B"], rows)
