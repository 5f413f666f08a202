"""What LRTA* and D* Lite share: repeated trips over a chart that they correct as they go."""

import math
from typing import ClassVar

import numpy as np

from pathlearn.agents.base import Agent, any_allowed
from pathlearn.agents.baselines.chart import CorrectedChart
from pathlearn.agents.experience import EdgeValues, Move, Route, View
from pathlearn.support.errors import InputError, note
from pathlearn.support.options import check_range
from pathlearn.support.types import Array, Env, Saved

_LEAST_UNITS_PER_EDGE = 1e6  # A proven route is then within a millionth or so of the best.


class ChartBasedAgent(Agent):
    """It takes all that it has not seen to be open, and heads for the goal, trip after trip.

    Its plan is the best route that it has seen open, or until there is one, the best that it
    assumes. That is proven when no assumed route is shorter. Where the world can change, it forgets
    a closure that it has not seen for `memory` trips, and all of them when no way is left.
    """

    saved: ClassVar[tuple[str, ...]] = ()
    uses = ("masks", "chart")
    needs_fixed_moves = True

    def __init__(self, env: Env, seed: int, memory: int) -> None:
        super().__init__(env, seed)
        check_range("memory", memory, 1)
        if self.task.chart is None:
            raise InputError(
                "this agent needs a chart of the world without its obstacles: make the env with "
                "chart=True (on the command line, --set chart=true)"
            )
        if self.task.has_random_lengths:
            raise InputError("this agent takes a chart's lengths as exact, and these are random")
        self.memory = memory
        self.layout_changed()
        self.ends_moved()

    # What a search defines.

    def start_search(self) -> None:
        """Start afresh, for the task's ends."""
        raise NotImplementedError

    def costs_changed(self, edges: Array) -> None:
        raise NotImplementedError

    def next_edge(self, node: int) -> int | None:
        """The edge to take, or None if no way to the goal is left."""
        raise NotImplementedError

    def least_cost(self) -> float:
        """No route from the start is shorter than this."""
        raise NotImplementedError

    def estimates(self) -> Array:
        """Each node's cost to go, as the search has it."""
        raise NotImplementedError

    # The trips.

    @property
    def stops_itself(self) -> bool:
        return self.task.is_still and not self._is_too_coarse

    def layout_changed(self) -> None:
        assert self.task.chart is not None
        self.chart = CorrectedChart(self.task.chart)

    def ends_moved(self) -> None:
        if self.task.zones is not None:  # A chart leads into no zone but the goal.
            seen = self.chart.saved_state()
            self.layout_changed()
            self.chart.restore(seen)
        self._to_go: dict[bool, Array] = {}
        self._is_too_coarse = False
        self.start_search()

    def begin_episode(self, view: View) -> None:
        if self.task.can_change and self.episodes > self.memory:
            self._take_in(self.chart.forget(self.episodes - self.memory - 1))
        self._look(view)

    def act(self, view: View) -> int | None:
        if view.node == self.task.goal:  # It did not end the episode, so a new trip needs a reset.
            return None
        edge = self.next_edge(view.node)
        if edge is None and self.task.can_change and view.mask.any():
            self._take_in(self.chart.forget(self.episodes))
            self._look(view)
            edge = self.next_edge(view.node)
        if edge is not None:
            return int(self.chart.actions[edge])
        is_trapped = view.node != self.task.start and not self.task.can_change
        return None if is_trapped else any_allowed(view.mask, self.rng)

    def observe(self, move: Move) -> None:
        chart, link = self.chart, self._link
        is_in_proportion = link.pays_lengths and link.reward_scale
        if self.task.can_change and is_in_proportion and move.before.mask[move.action]:
            out = chart.out_of(move.before.node)
            edge = out.start + chart.actions[out].tolist().index(move.action)
            self._take_in(chart.measure(edge, move.length / link.reward_scale, self.episodes))
        self._look(move.after)
        if move.after.node == self.task.goal and self.stops_itself and link.is_trusted:
            is_least = self._costs_to_go(seen=True)[self.task.start] <= self.least_cost()
            self.converged = bool(is_least) and self._rounding_is_harmless()

    def best_edge(self, node: int, to_go: Array, *, seen: bool = False) -> int | None:
        """The edge of least cost + `to_go`. A tie goes to one seen open, and then by the seed."""
        chart, out = self.chart, self.chart.out_of(node)
        totals = chart.costs[out] + to_go[chart.heads[out]]
        if seen:
            totals[~chart.is_seen[out]] = math.inf
        if (least := totals.min(initial=math.inf)) == math.inf:
            return None
        tied: list[int] = (out.start + np.flatnonzero(totals == least)).tolist()
        return min(tied, key=lambda edge: self.rank_of(int(chart.heads[edge])))

    def rank_of(self, node: int) -> tuple[bool, int]:
        """Settles ties. A node that has been visited holds no surprise, so it comes first."""
        return not self.chart.is_seen[self.chart.out_of(node)].any(), hash((self.seed, node))

    # The plan.

    def greedy(self, view: View) -> int:
        edge = self._planned_edge(view.node)
        is_allowed = edge is not None and view.mask[self.chart.actions[edge]]
        return int(self.chart.actions[edge] if is_allowed else view.mask.argmax())

    def route(self) -> Route | None:
        chosen: dict[int, int] = {}
        node = self.task.start
        while node != self.task.goal:
            if node in chosen or (edge := self._planned_edge(node)) is None:
                return None
            chosen[node], node = int(self.chart.actions[edge]), int(self.chart.heads[edge])
        return Route([*chosen, node], [*chosen.values()])

    def edge_values(self) -> EdgeValues:
        chart = self.chart
        totals = chart.costs + self.estimates()[chart.heads]
        edges = np.flatnonzero(totals < math.inf)
        nodes, actions, values = chart.tails[edges], chart.actions[edges], totals[edges]
        return EdgeValues("cost to go", nodes, actions, values * chart.unit, ~chart.is_seen[edges])

    def learned_state(self) -> Saved:
        return super().learned_state() | {"chart": self.chart.saved_state()}

    def restore_learned(self, learned: Saved) -> None:
        self.chart.restore(learned["chart"])
        self.ends_moved()
        super().restore_learned(learned)

    def _look(self, view: View) -> None:
        self._take_in(self.chart.look(view, self._link.blocked_neighbours(), self.episodes))

    def _take_in(self, changed: Array) -> None:
        self._to_go.pop(True, None)
        if len(changed):
            self._to_go.clear()
            self.costs_changed(changed)

    def _rounding_is_harmless(self) -> bool:
        """The chart's unit follows the sum of all lengths, which a vast one can make too large."""
        route = self.route()
        edges = [self._planned_edge(node) for node in route.nodes[:-1]] if route else []
        length = sum(self.chart.chart.lengths[edge] for edge in edges)
        if 0 < length < _LEAST_UNITS_PER_EDGE * len(edges) * self.chart.unit:
            self._is_too_coarse = True
            note(
                f"beside the longest edges, this agent rounds lengths to {self.chart.unit:.3g}, "
                "which is too coarse to prove its route best. Remove any edges that are made "
                "vastly long to close them"
            )
        return not self._is_too_coarse

    def _planned_edge(self, node: int) -> int | None:
        seen = bool(self._costs_to_go(seen=True)[node] < math.inf)
        return self.best_edge(node, self._costs_to_go(seen=seen), seen=seen)

    def _costs_to_go(self, *, seen: bool) -> Array:
        """By the edges that have been seen open, or by all that are not believed blocked."""
        if seen not in self._to_go:
            chart = self.chart
            costs = np.where(chart.is_seen, chart.costs, math.inf) if seen else chart.costs
            self._to_go[seen] = chart.distances(self.task.goal, costs, towards=True)
        return self._to_go[seen]
