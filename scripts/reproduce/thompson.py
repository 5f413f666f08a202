"""How often skewed lengths fool `thompson`, on two routes of two edges each."""

from pathlearn import make_agent, make_env
from pathlearn.graph import Discrete, Exponential, LogNormal, Normal, StochasticGraph
from scripts.reproduce.tools import by_mode, over_seeds, report

STEADY = Normal(5, 0.5)
CASES = {
    "1, but 100 on 10% of trips": (Discrete([1, 100], [0.9, 0.1]), {}),
    "1, but 200 on 5%": (Discrete([1, 200], [0.95, 0.05]), {}),
    "1, but 1,000 on 1%": (Discrete([1, 1000], [0.99, 0.01]), {}),
    "the same, with `rare=0.01`": (Discrete([1, 1000], [0.99, 0.01]), {"rare": 0.01}),
    "1, but 20 on 10% (the better route)": (Discrete([1, 20], [0.9, 0.1]), {}),
    "exponential, mean 6": (Exponential(6), {}),
    "lognormal, mean 6, CV 1": (LogNormal(6, 1), {}),
    "lognormal, mean 6, CV 3": (LogNormal(6, 3), {}),
}


def trial(seed: int, case: str) -> tuple[bool, int]:
    risky, settings = CASES[case]
    edges = [("s", "a", risky), ("a", "t", 1), ("s", "b", STEADY), ("b", "t", 1)]
    env = make_env(StochasticGraph.from_edges(edges), start="s", goal="t")
    agent = make_agent("thompson", env, seed, **settings).learn(10**7)
    return agent.plan() != env.unwrapped.optimal_path(), agent.steps


if __name__ == "__main__":
    runs, rows = by_mode(30, 500), []
    for name in CASES:
        wrong, samples = over_seeds(trial, runs, name).mean(axis=0)
        rows.append([name, f"{wrong:.1%}", f"{samples:,.0f}"])
    title = f"thompson against a steady route of mean 5, {runs} runs each"
    report("thompson", title, ["the other route", "wrong", "mean samples"], rows)
