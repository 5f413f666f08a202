"""Searches in a learned `Model`: backwards for the best routes, and forwards for what to try."""

import heapq
import math
from collections.abc import Callable

import numpy as np

from pathlearn.agents.baselines.model import Edge, Model
from pathlearn.agents.experience import View
from pathlearn.support.errors import InputError, listing
from pathlearn.support.types import Saved
from pathlearn.task import NO_NODE

CostsToGo = dict[int, float]


def plus(cost: float, ahead: float) -> float:
    """The sum, but a move that is free or pays costs a hair more, so that no cycle is free."""
    total = cost + ahead
    return total if total > ahead else total + max(abs(total), -cost) * 1e-14 + 1e-300


def cost_by(model: Model, edge: Edge, to_go: CostsToGo) -> float:
    """The cost of a tried edge and of the rest of the trip."""
    return plus(edge.cost, 0.0 if model.is_last(edge) else to_go.get(edge.head, math.inf))


def solve(model: Model, *, optimistic: bool = False) -> CostsToGo:
    """Each node's least cost to the end of a trip. To an optimist, whatever is unknown is free."""
    refuse_paying_cycles(model)
    to_go: CostsToGo = {}
    for edge in filter(model.is_last, model.tried):
        to_go[edge.tail] = min(to_go.get(edge.tail, math.inf), cost_by(model, edge, {}))
    if optimistic:
        to_go |= {node: 0.0 for node in (*model.edges, *model.into) if model.has_unknowns(node)}
    return _spread_back(model, to_go)


def refuse_paying_cycles(model: Model) -> None:
    if any(edge.cost < 0 and not model.is_last(edge) for edge in model.tried):
        _spread_back(model, dict.fromkeys([*model.edges, *model.into], 0.0))


def _spread_back(model: Model, to_go: CostsToGo) -> CostsToGo:
    """Lower the costs until no edge can. The order is Dijkstra's, but a node may come again."""
    queue = sorted((cost, 0, node) for node, cost in to_go.items())
    onward: dict[int, int] = {}
    while queue:
        cost, moves, node = heapq.heappop(queue)
        if moves > len(model.edges) and (cycle := _cycle_from(node, onward)):
            labels = (model.link.task.labels[each] for each in cycle)
            raise InputError(
                f"the cycle {listing(labels, ' → ')} pays for ever, so no route is the best. "
                "q-learning and dyna-q can learn such an env with a gamma below 1"
            )
        for edge in model.into.get(node, ()) if cost == to_go[node] else ():
            further = plus(edge.cost, cost)
            if further < to_go.get(edge.tail, math.inf) and not model.is_last(edge):
                to_go[edge.tail], onward[edge.tail] = further, node
                heapq.heappush(queue, (further, moves + 1, edge.tail))
    return to_go


def _cycle_from(node: int, onward: dict[int, int]) -> list[int]:
    places: dict[int, int] = {}
    while node in onward and node not in places:
        places[node] = len(places)
        node = onward[node]
    return [*list(places)[places[node] :], node] if node in places else []


def any_of(edges: list[Edge], rng: np.random.Generator) -> int:
    """The action of one at random. Where there is none, any action lets time pass."""
    return edges[int(rng.random() * len(edges))].action if edges else 0


class Guide:
    """Leads an agent along tried edges to the nearest edge that it wants to try."""

    def __init__(self, model: Model, rng: np.random.Generator, seed: int) -> None:
        self._model, self._rng, self._seed = model, rng, seed
        self.think_again()

    def think_again(self) -> None:
        """Call this after a reset, and after any news."""
        self._way: list[tuple[int, int]] = []  # Nodes and actions, the next one last.
        self._found_nothing = False

    def lead(
        self,
        view: View,
        is_wanted: Callable[[Edge], bool],
        is_target: Callable[[int], bool] = lambda node: False,
    ) -> int | None:
        """The next action towards a wanted edge or a target node, or None if there is none."""
        model = self._model
        if wanted := list(filter(is_wanted, model.choices(view))):
            self.think_again()
            return any_of(wanted, self._rng)
        is_on_way = self._way and self._way[-1][0] == view.node and view.mask[self._way[-1][1]]
        if not (is_on_way or self._found_nothing):
            way = self.way_to_nearest(
                view, lambda node: is_target(node) or any(map(is_wanted, model.out_of(node)))
            )
            self._way, self._found_nothing = [(edge.tail, edge.action) for edge in way], not way
        return self._way.pop()[1] if self._way else None

    def way_to_nearest(self, view: View, is_target: Callable[[int], bool]) -> list[Edge]:
        """Dijkstra's search for another node than this. The way's last edge comes first."""
        model, source = self._model, view.node
        best, queue = {source: 0.0}, [(0.0, 0, source)]
        came_by: dict[int, Edge] = {}
        while queue:
            distance, _, node = heapq.heappop(queue)
            if node != source and is_target(node):
                way = [came_by[node]]
                while way[-1].tail != source:
                    way.append(came_by[way[-1].tail])
                return way
            if distance > best[node] or node == model.goal:
                continue
            for edge in model.choices(view) if node == source else model.out_of(node):
                head, further = edge.head, plus(max(edge.cost, 0.0), distance)
                is_exit = model.goal == NO_NODE and edge.terminated
                if further < best.get(head, math.inf) and not is_exit:
                    best[head], came_by[head] = further, edge
                    # The goal wins a tie, and the seed settles any other.
                    rank = -1 if head == model.goal else abs(hash((self._seed, head)))
                    heapq.heappush(queue, (further, rank, head))
        return []

    def saved_state(self) -> Saved:
        return {"way": list(self._way), "found_nothing": self._found_nothing}

    def restore(self, saved: Saved) -> None:
        self._way, self._found_nothing = saved["way"], saved["found_nothing"]
