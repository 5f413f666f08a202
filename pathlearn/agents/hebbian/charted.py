"""Prove a route best with a chart."""

import math

import numpy as np

from pathlearn.agents.experience import Move, View
from pathlearn.agents.hebbian.activity import waypoint
from pathlearn.agents.hebbian.best_route import BestRoute, Way
from pathlearn.agents.hebbian.exploration import Explorer

_NEAR = 2  # Steps; a part of the plan this near is simply walked to.
_STEPS_PER_EXCESS = 3  # The walk that is worth it to get to a route that is one step shorter.
_SHORT_ROUTE = 40  # Edges. Tracing such a route in full is cheap, and breaks its ties better.


class ChartedSearch(BestRoute):
    """The plan takes all that has not been seen to be open, so it is never dearer than the optimum.

    Once all of it has been seen open, it is the optimum. The first trip follows the plan from
    wherever the agent is. After that it walks to the nearest part of the plan that it has not seen,
    and never repeats a trip for its own sake. Ties go to the plan with least left to see.

    Two routes far apart can take turns at being the plan. So the agent stays with the best route
    through where it is, while that is only a little longer and the other is a long walk away.
    """

    def after_new_task(self, agent: Explorer) -> None:
        super().after_new_task(agent)
        self.plan: Way = []
        self.errands: list[int] = []  # Places worth a look, though they may be off the plan.
        self.has_arrived = False
        costs = np.asarray(agent.synapses.cost)
        self.dearest = float(costs.max(initial=0, where=costs < math.inf))
        self._activity(agent, "goal")

    def after_move(self, agent: Explorer, move: Move, is_surprise: bool) -> None:
        self.has_arrived |= move.after.node == agent.task.goal
        super().after_move(agent, move, is_surprise)

    def after_reset(self, agent: Explorer, view: View, is_surprise: bool) -> None:
        changed = set(agent.synapses.changed)
        costs = (agent.synapses.cost[synapse] for synapse in changed)
        self.dearest = max([self.dearest, *(cost for cost in costs if cost < math.inf)])
        if changed and (agent.task.can_change or not changed.isdisjoint(self.plan)):
            self.plan, self.way = [], [] if self.has_arrived else self.way
        if not changed.isdisjoint(self.way):
            self.way = []
        super().after_reset(agent, view, is_surprise)

    def _plan(self, agent: Explorer, *, is_a_peek: bool = False) -> Way | None:
        return self.plan or self._activity(agent, "goal").route(
            agent.task.start, is_a_peek=is_a_peek
        )

    def _explore(self, agent: Explorer, node: int) -> Way | None:
        synapses, to_goal = agent.synapses, self._activity(agent, "goal")
        if not self.has_arrived and (way := to_goal.route(node, aversion=-1.0)):
            return way
        self.plan = self.plan or self._mended_plan(agent, node) or self._plan(agent) or []
        self.errands = [place for place in self.errands if synapses.is_pending[place]]
        unseen = _unseen(agent, self.plan)
        way = self._way_to_any(agent, node, unseen + self.errands)
        if not (way or unseen):  # Any errands are out of reach.
            self.errands = []
            return None
        return way if self.errands else self._nearer_way(agent, node, len(way)) or way

    def _mended_plan(self, agent: Explorer, node: int) -> Way:
        """The best route, found from where the surprise was, or none if it must be traced in full.

        A surprise outdates the goal's activity behind it and the start's beyond it, but neither at
        its own level. So the work starts among the neurons of that level, which every route passes.
        """
        synapses, start = agent.synapses, agent.task.start
        there, onwards = self._activity(agent, "start"), self._activity(agent, "goal")
        levels = np.asarray(onwards.levels)
        low, high = levels[node], levels[node] + self.dearest * (1 + 1e-6)
        if levels[start] <= max(high, _SHORT_ROUTE * self.dearest):
            return []
        gate = np.flatnonzero((levels >= low) & (levels <= high))
        gate = gate[np.asarray(synapses.is_pending)[gate].argsort(kind="stable")]
        if (middle := waypoint(there, onwards, gate)) is None:
            return []
        second, first = (each.route(middle) or [] for each in (onwards, there))
        plan = second + first[::-1]
        places = {start, *np.asarray(synapses.post)[plan].tolist()}
        return plan if len(places) > len(plan) else []  # Edges of no length may form a loop.

    def _nearer_way(self, agent: Explorer, node: int, steps: int) -> Way:
        """To an unseen part of the best route through here, if that beats walking `steps`."""
        if steps <= _NEAR:
            return []
        activities = self._activity(agent, "start"), self._activity(agent, "goal")
        best = activities[1].levels[agent.task.start]

        def handicap() -> float:
            excess = sum(each.levels[node] for each in activities) - best
            return _STEPS_PER_EXCESS * excess * len(self.plan) / (best or 1)

        if handicap() >= steps:  # Levels are never too high, so no repair could change this.
            return []
        through = [synapse for each in activities for synapse in each.route(node) or []]
        way = self._way_to_any(agent, node, _unseen(agent, through))
        return way if len(way) + handicap() < steps else []

    def _send_to(self, agent: Explorer, places: list[int], node: int) -> None:
        super()._send_to(agent, places, node)
        self.errands += places


def _unseen(agent: Explorer, route: Way) -> list[int]:
    places = np.asarray(agent.synapses.pre)[route]
    return list(places[np.asarray(agent.synapses.is_pending)[places] > 0].tolist())
