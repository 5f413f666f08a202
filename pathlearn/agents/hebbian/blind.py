"""Prove a route best with no chart."""

import math

import numpy as np

from pathlearn.agents.experience import Move
from pathlearn.agents.hebbian.best_route import BestRoute, Way
from pathlearn.agents.hebbian.exploration import Explorer, last_stop
from pathlearn.agents.hebbian.spreading import NONE
from pathlearn.agents.hebbian.synapses import Synapses

_GROWTH = math.sqrt(2)  # On a plane this doubles the places within the radius.
_FEW_PLACES, _LEFT_PER_SEEN = 64, 2
_ROUNDING = 1e-12
_KINDS_OF_ACTION = 32


class BlindSearch(BestRoute):
    """An untried action can matter only at a place that is nearer to the start than the goal is.

    When no such action is left, the route is proven. Until the goal has been found, every place is
    nearer, so the search keeps within a `radius` that grows whenever all inside it has been tried.
    That takes extra steps, so it is dropped once too little of the world is left to get lost in.

    A move teaches nothing of the way back, and looking for that wastes most of the steps that are
    wasted. So it counts which action has tended to undo which, and tries the likeliest.
    """

    def __init__(self, *, maps_rest: bool, patrol_share: float) -> None:
        super().__init__(maps_rest=maps_rest, patrol_share=patrol_share)
        self.undoings = np.zeros((_KINDS_OF_ACTION, _KINDS_OF_ACTION), np.int64)
        self.last_action = 0

    def after_new_task(self, agent: Explorer) -> None:
        super().after_new_task(agent)
        # Where each episode has a new task, no proof would be of use to the next.
        self.radius = math.inf if agent.task.ends_vary or agent.task.layouts_vary else 0.0
        self._activity(agent, "start")

    def after_move(self, agent: Explorer, move: Move, is_surprise: bool) -> None:
        synapses, kind = agent.synapses, move.action % _KINDS_OF_ACTION
        self.last_action = kind
        if synapses.changed:
            for action, back in synapses.leaving(move.after.node).items():
                if synapses.post[back] == move.before.node:
                    self.undoings[kind, action % _KINDS_OF_ACTION] += 1
                    self.undoings[action % _KINDS_OF_ACTION, kind] += 1
        super().after_move(agent, move, is_surprise)

    def _plan(self, agent: Explorer, *, is_a_peek: bool = False) -> Way | None:
        route = self._activity(agent, "start").route(agent.task.goal, is_a_peek=is_a_peek)
        return None if route is None else route[::-1]

    def _explore(self, agent: Explorer, node: int) -> Way | None:
        synapses, task, activity = agent.synapses, agent.task, self._activity(agent, "start")
        if task.can_change:
            activity.route(task.goal)
        levels = activity.levels
        nearer = min(levels[task.goal] * (1 - _ROUNDING), np.finfo(float).max)
        if not nearer:
            return None  # Nothing is shorter than a route of no length.
        while True:
            bound = min(self.radius, nearer)
            if synapses.is_pending[node] and levels[node] <= bound:
                return self._try(synapses, node, goes_back=False)
            found, lowest = synapses.nearest(
                node, *self._way_round(agent), levels=levels, bound=bound
            )
            if found != NONE:
                return synapses.way_to(found)
            to_lowest = self._way_to(agent, lowest, node)  # Before another search erases the way.
            level = self._lowest_pending(agent, lowest)
            if level > nearer:
                return None
            if level <= bound:  # No way to it is known yet, so look for one, as near as can be.
                if lowest == node:
                    return self._try(synapses, node, goes_back=True)
                return to_lowest or self._to_goal(agent, node)
            wider = max(self.radius * _GROWTH, level)
            self.radius = wider if _has_much_left(synapses) else math.inf

    def _lowest_pending(self, agent: Explorer, lowest_reached: int) -> float:
        """The level of the nearest place with anything left to try, after a search in vain."""
        synapses, task, activity = agent.synapses, agent.task, self._activity(agent, "start")
        if synapses.was_reached(task.start):
            return math.inf if lowest_reached == NONE else activity.levels[lowest_reached]
        places = np.flatnonzero(np.frombuffer(synapses.is_pending, bool))
        places = places[places != last_stop(task)]
        if task.can_change:  # Some may have been cut off.
            for place in places[np.asarray(activity.levels)[places] <= self.radius].tolist():
                activity.route(place)
        return float(np.asarray(activity.levels)[places].min(initial=math.inf))

    def _to_goal(self, agent: Explorer, node: int) -> Way:
        return self._activity(agent, "goal").route(node) or []

    def _try(self, synapses: Synapses, node: int, *, goes_back: bool) -> Way:
        """Choose the due synapse that is likeliest to undo the last move, or else least likely."""
        counts = self.undoings[self.last_action].tolist()
        choose = max if goes_back else min
        due = synapses.due(node)
        return [choose(due, key=lambda each: counts[synapses.action[each] % _KINDS_OF_ACTION])]


def _has_much_left(synapses: Synapses) -> bool:
    seen = int(np.count_nonzero(np.asarray(synapses.outputs.first) != NONE))
    return synapses.num_neurons - seen > _FEW_PLACES + _LEFT_PER_SEEN * seen
