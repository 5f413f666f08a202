"""The worlds on which every agent is compared, with the agents, seeds and budgets of each."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pathlearn import make_env
from pathlearn.planners import shortest_route
from scripts.common import data_file
from scripts.reproduce.tools import by_mode

OURS = ("nnbf", "nnbf-route")
MODEL_BASED = ("r-max", "sweeping", "dyna-q", "dyna-q+", "successor")
MODEL_FREE = ("q-learning", "random")
CHARTED = ("d-star-lite", "lrta(lookahead=1)", "lrta(lookahead=100)")
NETWORKS = ("maskable-ppo", "ppo", "a2c", "dqn")
# Steps. The changing mazes get the textbook's budgets.
SMALL = {
    "arena": 1000,
    "arena-dynamic": 1500,
    "dyna-maze": 2500,
    "blocking-maze": 3000,
    "shortcut-maze": 6000,
}


class Batch(NamedTuple):
    """Agents that share their seeds and their budget."""

    agents: tuple[str, ...]
    seeds: int
    steps: int

    @property
    def kind(self) -> str:
        return "networks" if self.agents[0] in NETWORKS else "plain"


class Case(NamedTuple):
    """Regret is read after the first batch's steps, even where a slower learner gets more."""

    name: str
    world: str
    options: dict[str, Any]
    batches: list[Batch]


def cases() -> Iterator[Case]:
    for name, steps in SMALL.items():
        paper = ("nnbf-paper",) * name.startswith("arena")
        batches = [
            Batch(OURS + paper + MODEL_BASED + MODEL_FREE, by_mode(6, 20), steps),
            Batch(NETWORKS, by_mode(1, 4), by_mode(max(steps, 5000), 10_000)),
        ]
        yield Case(name, name, {}, batches)
    if path := data_file("movingai/room-32-32-4.map"):
        slow = [
            Batch(MODEL_FREE, by_mode(1, 4), 300_000),
            Batch(("maskable-ppo",), by_mode(1, 5), by_mode(2_000_000, 3_000_000)),
            Batch(("ppo", "a2c"), by_mode(1, 2), by_mode(500_000, 2_000_000)),
            Batch(("dqn",), by_mode(1, 2), by_mode(20_000, 50_000)),
        ]
        ends = {"start": (13, 29), "goal": (17, 0)}
        yield from _on_a_map("room", str(path), ends, 20_000, slow)
    if path := data_file("tntp/Anaheim_net.tntp"):
        slow = [
            Batch(MODEL_FREE, by_mode(1, 4), 100_000),
            Batch(NETWORKS, by_mode(1, 2), by_mode(12_000, 30_000)),
        ]
        closures = {"schedule": roadworks(str(path), {}, (4000, 7000, 10_000))}
        yield from _on_a_map("roads", str(path), closures, 12_000, slow)


def _on_a_map(
    name: str, world: str, options: dict[str, Any], steps: int, slow: list[Batch]
) -> Iterator[Case]:
    """Without a chart, and then with one for the agents that can read it."""
    seeds = by_mode(3, 10)
    yield Case(name, world, options, [Batch(OURS + MODEL_BASED, seeds, steps), *slow])
    charted = [Batch(OURS + CHARTED, seeds, steps)]
    yield Case(f"{name}-chart", world, options | {"chart": True}, charted)


def roadworks(world: str, ends: dict[str, Any], times: Sequence[int]) -> list[dict[str, Any]]:
    """Close and reopen, one after another, roads on the best route that have a way round."""
    env = make_env(world, **ends).unwrapped
    graph, roads = env.graph, []
    for tail, head in itertools.pairwise(env.optimal_path()):
        is_road = (graph.sources == graph.index(tail)) & (graph.targets == graph.index(head))
        if shortest_route(graph.subset(~is_road), env.start, env.goal).cost < math.inf:
            roads.append((tail, head))
    parts = (len(times) + 1) // 2 + 1
    chosen = [roads[len(roads) * part // parts] for part in range(1, parts)]
    return [
        {"at": time, "open" if i % 2 else "close": [chosen[i // 2]]} for i, time in enumerate(times)
    ]
