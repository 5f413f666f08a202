"""How soon NN-BF proves a route on maps, with and without a chart, and how it follows change."""

import math

import numpy as np
from gymnasium.wrappers import RecordEpisodeStatistics

import pathlearn
from pathlearn import make_agent, make_env
from pathlearn.formats.movingai import Query
from pathlearn.planners import shortest_paths
from scripts.common import data_file
from scripts.maps import load
from scripts.reproduce.benchmark_worlds import roadworks
from scripts.reproduce.tools import by_mode, over_seeds, report

ROOM, MAZE, LARGE = "room-32-32-4", "maze-32-32-2", "AR0011SR"
NEAR_QUERY = {"start": (210, 395), "goal": (200, 380)}
NO_LIMIT = 10**7
CHANGES = (6000, 12_000, 18_000, 24_000)


def spread_over(name: str, first: float, last: float, most: int) -> tuple[int, ...]:
    """At most `most` queries, evenly spaced between two quantiles of the lengths."""
    count = len(load(name)[1])
    ranks = np.arange(int(first * count), int(last * count))
    return tuple(ranks[np.linspace(0, len(ranks) - 1, min(most, len(ranks))).astype(int)].tolist())


def is_published(plan: list[tuple[int, int]], query: Query) -> bool:
    """Some of the published lengths have only two decimals."""
    return abs(np.hypot(*np.diff(plan, axis=0).T).sum() - query.published_cost) < 0.011


def blind(seed: int, agent_name: str, name: str, ranks: tuple[int, ...]) -> tuple[bool, int, int]:
    """The near edges are those out of every node that is nearer to the start than the goal is."""
    graph, queries = load(name)
    query = queries[ranks[seed]]
    agent = make_agent(agent_name, make_env(graph, start=query.start, goal=query.goal), seed)
    distances = shortest_paths(graph, query.start).distances
    near = distances[graph.sources] < distances[graph.index(query.goal)] - 1e-9
    return is_published(agent.learn(NO_LIMIT).plan(), query), agent.steps, near.sum()


def whole(seed: int, agent_name: str, name: str, ranks: tuple[int, ...]) -> tuple[bool, int, int]:
    graph, queries = load(name)
    query = queries[ranks[seed]]
    agent = make_agent(agent_name, make_env(graph, start=query.start, goal=query.goal), seed)
    return is_published(agent.learn(NO_LIMIT).plan(), query), agent.steps, graph.num_edges


def blind_table() -> None:
    rows = []
    for work, agent, unit, name, which, quantiles, most in (
        (blind, "nnbf-route", "near edge", ROOM, "all", (0, 1), by_mode(20, 400)),
        (blind, "nnbf-route", "near edge", MAZE, "all", (0, 1), by_mode(20, 400)),
        (blind, "r-max", "near edge", ROOM, "all", (0, 1), by_mode(20, 400)),
        (blind, "r-max", "near edge", MAZE, "all", (0, 1), by_mode(20, 400)),
        (blind, "nnbf-route", "near edge", LARGE, "shortest tenth", (0, 0.1), by_mode(20, 400)),
        (whole, "nnbf", "edge", ROOM, "all", (0, 1), by_mode(10, 40)),
        (whole, "nnbf", "edge", MAZE, "all", (0, 1), by_mode(10, 40)),
        (whole, "nnbf", "edge", LARGE, "all", (0, 1), by_mode(1, 2)),
    ):
        ranks = spread_over(name, *quantiles, most)
        optimal, steps, edges = over_seeds(work, len(ranks), agent, name, ranks).sum(axis=0)
        ratio = f"{steps / edges:.2f} for each {unit}"
        rows.append([agent, name, which, f"{optimal:.0f} of {len(ranks)}", ratio])
    steps = make_agent("nnbf-route", make_env(load(LARGE)[0], **NEAR_QUERY)).learn(NO_LIMIT).steps
    rows.append(["nnbf-route", LARGE, "210,395 to 200,380", "", f"{steps:,}"])
    header = ["agent", "map", "queries", "published optimum", "steps"]
    report("best-route-blind", "Steps until it stops, with no chart", header, rows)


def charted(seed: int, name: str, ranks: tuple[int, ...]) -> tuple[bool, int, int, int]:
    """Our steps; D* Lite's; and its steps if it went on until a trip held no surprise."""
    graph, queries = load(name)
    query = queries[ranks[seed]]
    env = make_env(graph, start=query.start, goal=query.goal, chart=True)
    ours = make_agent("nnbf-route", env, seed).learn(NO_LIMIT)
    is_optimal, trips = is_published(ours.plan(), query), RecordEpisodeStatistics(env)
    rival = make_agent("d-star-lite", trips, seed).learn(NO_LIMIT)
    is_confirmed = math.isclose(-trips.return_queue[-1], env.unwrapped.optimal_cost())
    one_more = 0 if is_confirmed else len(rival.plan()) - 1
    return is_optimal, ours.steps, rival.steps, rival.steps + one_more


def chart_table() -> None:
    rows = []
    for name, which, first, most in (
        (ROOM, "longer half", 0.5, by_mode(20, 400)),
        (MAZE, "longer half", 0.5, by_mode(20, 400)),
        (LARGE, "longer half", 0.5, by_mode(4, 30)),
        (LARGE, "longest", 1, 1),
    ):
        ranks = spread_over(name, first, 1, most) or (-1,)
        optimal, ours, *rivals = over_seeds(charted, len(ranks), name, ranks).sum(axis=0)
        figures = f"{optimal:.0f} of {len(ranks)}", f"{ours / len(ranks):,.0f}"
        rows.append([name, which, *figures, *(f"{ours / each:.2f}" for each in rivals)])
    header = ["map", "queries", "published optimum", "mean steps", "over d-star-lite's"]
    title = "nnbf-route with a chart"
    report("best-route-chart", title, [*header, "over those of trips until no surprise"], rows)


def in_a_changing_world(seed: int, world: str, steps: int) -> list[float]:
    result = pathlearn.run(world, "nnbf", steps, seed).result
    recovery = math.inf if result["steps_to_recover"] is None else result["steps_to_recover"]
    return [result["optimal"], recovery, result["regret"], result["goals"]]


def change_table() -> None:
    rows = []
    for world, steps in (
        ("arena-dynamic", 1200),
        ("arena-dynamic", 15_000),
        ("blocking-maze", 3000),
        ("shortcut-maze", 6000),
    ):
        runs = by_mode(10, 100)
        optimal, recovery, regret, goals = over_seeds(in_a_changing_world, runs, world, steps).T
        means = (f"{each.mean():,.0f}" for each in (recovery, regret, goals))
        rows.append([world, f"{steps:,}", f"{optimal.sum():.0f} of {runs}", *means])
    header = ["world", "steps", "optimal at the end", "steps to recover", "regret", "goals"]
    report("best-route-change", "nnbf where the world changes: means", header, rows)


def on_the_roads(seed: int, path: str, chart: bool) -> list[float]:
    """For each change, the steps until the plan is optimal and stays so up to the next one."""
    zones = np.random.default_rng(seed).choice(np.arange(1, 39), 2, replace=False).tolist()
    ends = dict(zip(("start", "goal"), zones, strict=True))
    env = make_env(path, **ends, chart=chart, schedule=roadworks(path, ends, CHANGES))
    recording = pathlearn.run(env, "nnbf-route", CHANGES[-1] + CHANGES[0], seed).recording
    steps, ratios = recording.learning_curve()
    delays = []
    for change in CHANGES:
        last = np.searchsorted(steps, change + CHANGES[0]) - 1
        delays.append(max(steps[last] - change, 0) if ratios[last] == 1 else math.inf)
    return delays


def roads_table(path: str) -> None:
    runs, rows = by_mode(4, 20), []
    for chart in (False, True):
        delays = over_seeds(on_the_roads, runs, path, chart)
        for name, some in (("closes", delays[:, 0::2]), ("reopens", delays[:, 1::2])):
            figures = (f"{each:,.0f}" for each in np.quantile(some, [0.5, 1], method="higher"))
            count = f"{np.isfinite(some).sum()} of {some.size}"
            rows.append(["yes" if chart else "no", name, count, *figures])
    header = ["chart", "a road on the best route", "optimal again", "median steps", "most steps"]
    report("best-route-roads", f"nnbf-route between {runs} pairs of Anaheim's zones", header, rows)


if __name__ == "__main__":
    change_table()
    if path := data_file("tntp/Anaheim_net.tntp"):
        roads_table(str(path))
    if all(data_file(f"movingai/{name}.map") for name in (ROOM, MAZE, LARGE)):
        blind_table()
        chart_table()
