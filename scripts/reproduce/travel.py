"""Regret while learning random lengths, and how the agents follow a change."""

import functools
import itertools
import math

import gymnasium as gym
import numpy as np

from pathlearn import make_agent, make_env
from pathlearn.agents import Agent, learn_compiled
from pathlearn.agents.catalog import AGENTS, is_neural
from pathlearn.planners import shortest_paths
from pathlearn.support.types import Array, Env, Observation, Options
from scripts.common import data_file
from scripts.reproduce.tools import by_mode, over_seeds, report

VARIANTS: dict[str, tuple[str, Options]] = {
    'thompson, aim="regret"': ("thompson", {"aim": "regret"}),
    "dla, reward-inaction": ("dla", {"update": "reward-inaction"}),
    "dla, reward-penalty": ("dla", {"update": "reward-penalty"}),
}
_NEED_MORE = ("lrta", "d-star-lite", "nnbf-route", "nnbf-paper")  # A chart, or fixed lengths.
TRAVELLERS = [
    'thompson, aim="regret"',
    *(name for name in AGENTS if not is_neural(name) and name not in _NEED_MORE),
]
FOLLOWERS = [*VARIANTS, "thompson", "dla", "uniform", "nnbf", "q-learning"]
TRIPS, STEPS, CHANGES, LOOK_EVERY = 500, 15_000, (5000, 15_000, 30_000), 250


class Meter(gym.Wrapper):
    """Notes the edge of each step."""

    def __init__(self, env: Env) -> None:
        super().__init__(env)
        self.edges: list[int] = []

    def step(self, action: int) -> tuple[Observation, ...]:
        outcome = super().step(action)
        self.edges.append(self.unwrapped.last_edge)
        return outcome


def agent_in(env: Env, label: str, seed: int) -> Agent:
    name, settings = VARIANTS.get(label, (label, {}))
    return make_agent(name, env, seed, **settings)


def regret(seed: int, label: str, world: str, options: Options, steps: int) -> list[float]:
    """The regret, and the optimum. An agent that stops walks its plan for the rest of the time."""
    env = Meter(make_env(world, **options, **{"layout_seed": seed} if world == "bridge" else {}))
    agent = agent_in(env, label, seed).learn(steps)
    edges, core = env.edges, env.unwrapped
    if len(edges) < steps:
        nodes, actions = map(np.array, agent.current_route())
        edges += np.resize(core.world.edges_of(nodes[:-1], actions), steps - len(edges)).tolist()
    graph, walked = core.world.map.graph, np.array(edges)
    assert walked.min() >= 0, "a masked action"
    to_go = shortest_paths(graph, core.goal, direction="in").distances
    gaps = graph.costs + to_go[graph.targets] - to_go[graph.sources]
    return [gaps[walked].sum(), core.optimal_cost()]


def bridge_table() -> None:
    rows = []
    for label in TRAVELLERS:
        runs = by_mode(5, 200 if label in ('thompson, aim="regret"', "nnbf") else 10)
        lost, best = over_seeds(regret, runs, label, "bridge", {}, 20 * TRIPS).T
        ratios = 1 + lost / (TRIPS * best)
        rows.append([label, runs, f"{ratios.mean():.3f} ± {ratios.std(ddof=1) / runs**0.5:.3f}"])
    header = ["agent", "bridges", "length travelled over the optimum"]
    report("travel-bridge", f"bridge, {TRIPS} trips", header, rows)


def regret_table() -> None:
    worlds: dict[str, tuple[str, Options]] = {name: (name, {}) for name in ("graph2", "graph3")}
    if path := data_file("tntp/SiouxFalls_net.tntp"):
        for lengths in ("exponential", "normal:1", "lognormal:1"):
            worlds[f"Sioux Falls, {lengths}"] = str(path), {"lengths": lengths}
    runs = by_mode(2, 6)
    rows = [
        [
            label,
            *(
                f"{over_seeds(regret, runs, label, *case, STEPS)[:, 0].mean():,.0f}"
                for case in worlds.values()
            ),
        ]
        for label in TRAVELLERS
    ]
    title = f"mean regret over {STEPS:,} steps, {runs} runs"
    report("travel-regret", title, ["agent", *worlds], rows)


def following(seed: int, label: str) -> list[float]:
    """For each change, the steps until the plan is the best for good; infinite if it never is."""
    tail, head = [(1, 2), (2, 5), (5, 15)][seed % 3]
    schedule = [
        {"at": at, "scale": [(tail, head, factor)]}
        for at, factor in zip(CHANGES, (3.0, 1.0), strict=False)
    ]
    env = make_env("graph3", schedule=schedule)
    agent, delays = agent_in(env, label, seed), []
    learn = functools.partial(learn_compiled, agent) if label.startswith("dla") else agent.learn
    learn(CHANGES[0])
    for since, until in itertools.pairwise(CHANGES):
        best, delay = env.unwrapped.optimal_path(), math.inf
        for step in range(LOOK_EVERY, until - since + 1, LOOK_EVERY):
            learn(LOOK_EVERY)
            delay = min(delay, step) if agent.plan() == best else math.inf
        delays.append(delay)
    return delays


def change_cells(delays: Array) -> list[str]:
    medians = np.quantile(delays, 0.5, axis=0, method="higher")
    return [
        f"{held:.0%} / {f'{median:,.0f}' if median < math.inf else 'never'}"
        for held, median in zip(np.isfinite(delays).mean(axis=0), medians, strict=True)
    ]


def change_table() -> None:
    runs = by_mode(3, 60)
    rows = [[label, *change_cells(over_seeds(following, runs, label))] for label in FOLLOWERS]
    title = (
        f"graph3 with roadworks, {runs} runs: runs that hold the best route / median steps to it"
    )
    report("travel-change", title, ["agent", "at 15,000", "at 30,000"], rows)


if __name__ == "__main__":
    bridge_table()
    regret_table()
    change_table()
