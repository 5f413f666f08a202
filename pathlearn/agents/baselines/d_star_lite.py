"""D* Lite (Koenig and Likhachev): walk the best assumed route, and repair it after a surprise."""

import math
from typing import NamedTuple

import numpy as np

from pathlearn.agents.baselines.chart_based import ChartBasedAgent
from pathlearn.agents.baselines.heap import Heap, Key, discard, key_of, put
from pathlearn.agents.baselines.tuned import tuned_settings
from pathlearn.agents.experience import View
from pathlearn.support.jit import jit
from pathlearn.support.types import Array, Env, Saved

_TUNED = tuned_settings("d-star-lite")


class Search(NamedTuple):
    """g is a node's cost to go, and rhs = min c + g′ is what its edges say that it should be.

    `queue` holds the nodes at which the two differ. `landmarks` gives the heuristic.
    """

    g: Array
    rhs: Array
    queue: Heap
    landmarks: Array
    goal: int
    costs: Array
    offsets: Array
    heads: Array
    inward_offsets: Array
    inward: Array
    tails: Array


@jit
def heuristic(landmarks: Array, source: int, node: int) -> float:
    """The least that it can cost from `source` to `node`, by the triangle inequality."""
    from_start = landmarks[node, 0] - landmarks[source, 0]
    to_goal = landmarks[source, 1] - landmarks[node, 1]
    return float(max(0.0, from_start, to_goal))


@jit
def _key(search: Search, node: int, here: int, k_m: float) -> Key:
    least = min(search.g[node], search.rhs[node])
    return least + heuristic(search.landmarks, here, node) + k_m, least


@jit
def _update(search: Search, node: int, here: int, k_m: float) -> None:
    if node != search.goal:
        least = math.inf
        for edge in range(search.offsets[node], search.offsets[node + 1]):
            least = min(least, search.costs[edge] + search.g[search.heads[edge]])
        search.rhs[node] = least
    if search.g[node] == search.rhs[node]:
        discard(search.queue, node)
    else:
        put(search.queue, node, _key(search, node, here, k_m))


@jit
def repair(search: Search, touched: Array, here: int, k_m: float) -> int:
    """Update the `touched` nodes, and make g exact at `here`. Return the number of expansions."""
    g, rhs, queue, expansions = search.g, search.rhs, search.queue, 0
    for node in touched:
        _update(search, node, here, k_m)
    while queue.size[0]:
        node = queue.nodes[0]
        if key_of(queue, node) >= _key(search, here, here, k_m) and g[here] == rhs[here]:
            break
        if key_of(queue, node) == _key(search, node, here, k_m):  # Otherwise it is out of date.
            expansions += 1
            old, g[node] = g[node], rhs[node] if g[node] > rhs[node] else math.inf
            for edge in search.inward[
                search.inward_offsets[node] : search.inward_offsets[node + 1]
            ]:
                tail, cost = search.tails[edge], search.costs[edge]
                if cost + g[node] < rhs[tail] or cost + old == rhs[tail]:
                    _update(search, tail, here, k_m)
        _update(search, node, here, k_m)
    return expansions


class DStarLiteAgent(ChartBasedAgent):
    """It always walks a shortest route to the goal, with all that it has not seen taken as open.

    It searches back from the goal, so that most of a search stays true as the agent moves, and
    `expansions` counts that work. Where the world can change, it forgets a closure that it has not
    seen for `memory` trips.
    """

    saved = ("expansions",)
    expansions = 0
    _touched: list[int]  # Nodes with an edge whose cost has changed since the last repair.
    _here: int
    _k_m: float

    def __init__(self, env: Env, seed: int = 0, *, memory: int = _TUNED["memory"]) -> None:
        super().__init__(env, seed, memory)

    def start_search(self) -> None:
        g = np.full(len(self.chart.offsets) - 1, math.inf)
        self._resume_search(g, np.where(np.arange(len(g)) == self.task.goal, 0.0, g))

    def costs_changed(self, edges: Array) -> None:
        chart, landmarks = self.chart, self.search.landmarks
        self._touched += chart.tails[edges].tolist()
        gains = (landmarks[chart.heads[edges]] - landmarks[chart.tails[edges]]) * [1, -1]
        if (gains.max(axis=1) > chart.costs[edges]).any():  # The heuristic has become too high.
            self._resume_search(self.search.g, self.search.rhs, self._touched)

    def begin_episode(self, view: View) -> None:
        self._requeue(self._touched)
        super().begin_episode(view)

    def next_edge(self, node: int) -> int | None:
        self._repair_for(node)
        return self.best_edge(node, self.search.g)

    def least_cost(self) -> float:
        self._repair_for(self.task.start)
        return float(self.search.g[self.task.start])

    def estimates(self) -> Array:
        return self.search.g

    def report(self) -> Saved:
        return {"expansions": self.expansions}

    def learned_state(self) -> Saved:
        search = {"g": self.search.g, "rhs": self.search.rhs, "touched": self._touched}
        return super().learned_state() | search

    def restore_learned(self, learned: Saved) -> None:
        super().restore_learned(learned)
        self.search.g[:], self.search.rhs[:] = learned["g"], learned["rhs"]
        self._requeue(np.arange(len(self.search.g))[learned["touched"]].tolist())

    def _repair_for(self, node: int) -> None:
        # Keys were reckoned from where the agent was. Raising all new ones keeps the order true.
        self._k_m += heuristic(self.search.landmarks, self._here, node)
        touched, self._here, self._touched = np.array(self._touched, np.int64), node, []
        self.expansions += repair(self.search, touched, node, self._k_m)

    def _resume_search(self, g: Array, rhs: Array, touched: list[int] | None = None) -> None:
        chart, task = self.chart, self.task
        least = np.minimum(chart.charted, chart.lengths)
        ends = (task.start, False), (task.goal, True)
        landmarks = np.column_stack([chart.distances(n, least, towards=to) for n, to in ends])
        landmarks = landmarks.clip(max=landmarks[landmarks < math.inf].max())
        edges = chart.offsets, chart.heads, chart.inward_offsets, chart.inward, chart.tails
        self.search = Search(g, rhs, Heap.empty(len(g)), landmarks, task.goal, chart.costs, *edges)
        self._requeue(touched or [])

    def _requeue(self, touched: list[int]) -> None:
        """Reckon all keys afresh at the next repair, so that k_m cannot grow without bound."""
        search = self.search
        search.queue.clear()
        self._touched = [*touched, *np.flatnonzero(search.g != search.rhs).tolist()]
        self._here, self._k_m = self.task.start, 0.0
