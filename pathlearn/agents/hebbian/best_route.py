"""Exploration by the plan: look only where a better route could be, and then use the best."""

from abc import ABC, abstractmethod
from array import array

import numpy as np

from pathlearn.agents.base import any_allowed
from pathlearn.agents.experience import Move, View
from pathlearn.agents.hebbian.activity import Activity
from pathlearn.agents.hebbian.exploration import (
    Exploration,
    Explorer,
    NearestUntried,
    last_stop,
    leads_on,
)
from pathlearn.agents.hebbian.patrol import Patrol
from pathlearn.agents.hebbian.spreading import NONE
from pathlearn.support.types import Array, Saved

Way = list[int]  # Synapses to walk, last first.


class BestRoute(Exploration, ABC):
    """First prove a route best; the subclasses say how, with a chart and without one.

    In a still world it then stops, or first goes on to every other place if `maps_rest`. In any
    other it keeps walking the best route, patrols, and proves the route again after each change.
    """

    can_finish = True

    def __init__(self, *, maps_rest: bool, patrol_share: float) -> None:
        self.maps_rest, self.patrol_share = maps_rest, patrol_share

    @abstractmethod
    def _explore(self, agent: Explorer, node: int) -> Way | None:
        """The way to the next thing that matters: empty if none is known, None if nothing does."""

    @abstractmethod
    def _plan(self, agent: Explorer, *, is_a_peek: bool = False) -> Way | None:
        """The best route by what is known."""

    def after_new_task(self, agent: Explorer) -> None:
        self.way: Way = []
        self.best: Way = []  # The route that was last proven.
        self.proven_at: int | None = None
        self.is_proven = self.is_looking = self.is_returning = False
        self._activities: dict[str, Activity] = {}
        self._sweep = NearestUntried()
        self._patrol = Patrol(self.patrol_share, len(agent.task.labels) * agent.task.can_change)

    def choose(self, agent: Explorer, view: View) -> int | None:
        task, synapses = agent.task, agent.synapses
        if not agent.link.pays_lengths:  # Then any untried action may pay, so all must be tried.
            return self._sweep.choose(agent, view)
        if not (self.is_proven and task.is_still) and not leads_on(synapses, self.way, view.node):
            self.way = self._next_way(agent, view.node)
        if self.is_proven and task.is_still:
            if self.maps_rest:
                return self._sweep.choose(agent, view)
            agent.conclude()
            return None
        if self.way:
            return synapses.action[self.way.pop()]
        # No known way leads on. At the start, a new episode would be no help.
        return any_allowed(view.mask, agent.rng) if view.node == task.start else None

    def after_move(self, agent: Explorer, move: Move, is_surprise: bool) -> None:
        if agent.task.can_change:
            synapse = agent.synapses.leaving(move.before.node).get(move.action)
            self._patrol.count_step(is_a_look=self.is_looking and synapse not in self.best)
        if move.after.node == agent.task.goal:
            self.is_looking, self.is_returning = False, agent.task.continuing
        self.after_reset(agent, move.after, is_surprise)

    def after_reset(self, agent: Explorer, view: View, is_surprise: bool) -> None:
        task, synapses, patrol = agent.task, agent.synapses, self._patrol
        self.is_returning &= view.node != task.start
        for activity in self._activities.values():
            activity.follow(synapses.changed)
        if task.can_change:
            is_a_change = is_surprise and patrol.seen_at[view.node] >= 0
            patrol.seen_at[view.node] = agent.steps
            if is_surprise or synapses.changed:
                self.way, self.is_proven = [], False
            if is_a_change:
                self.is_looking = False
                self._send_to(agent, patrol.suspects(synapses, view.node, agent.steps), view.node)

    def route(self, agent: Explorer) -> list[int] | None:
        if not agent.link.pays_lengths:
            return None
        return (self.best if self.is_proven else self._plan(agent, is_a_peek=True) or [])[::-1]

    def saved_state(self) -> Saved:
        levels = {end: np.array(each.levels) for end, each in self._activities.items()}
        parts = {"sweep": self._sweep.saved_state(), "patrol": self._patrol.saved_state()}
        return super().saved_state() | parts | {"levels": levels}

    def restore_saved(self, agent: Explorer, saved: Saved) -> None:
        super().restore_saved(agent, saved)
        self._sweep.restore_saved(agent, saved["sweep"])
        self._patrol.restore_saved(saved["patrol"])
        self._activities = {}
        for end, levels in saved["levels"].items():
            self._activity(agent, end, levels)

    def _next_way(self, agent: Explorer, node: int) -> Way:
        task = agent.task
        may_look = self.is_proven and task.can_change and node == task.start
        if may_look and (look := self._patrol.next_look(agent, self.best)):
            self.is_looking = True
            return look
        if not self.is_proven:
            if (way := self._explore(agent, node)) is not None:
                return way
            if (best := self._plan(agent)) is None:  # Cut off: some place must have a new way on.
                self._send_to(agent, self._patrol.seen_places(), node)
                return self._explore(agent, node) or []
            self.best, self.is_proven = best, True
            self.proven_at = agent.steps if self.proven_at is None else self.proven_at
            self._patrol.settle()
        if task.is_still:
            self._activities = {}  # No more that is learned can change the route.
            return []
        return self._onwards(agent, node)

    def _onwards(self, agent: Explorer, node: int) -> Way:
        """To the goal or, on an unbroken walk, back from it. Failing that, to anything new."""
        task, way = agent.task, None
        if self.is_returning:
            way = self._way_to_any(agent, node, [task.start])
        elif node == task.start:
            way = self.best.copy()
        else:
            way = self._activity(agent, "goal").route(node)
        return way or self._way_to(agent, agent.synapses.nearest(node, last_stop(task))[0], node)

    def _send_to(self, agent: Explorer, places: list[int], node: int) -> None:
        for place in places:
            agent.synapses.is_pending[place] |= place != node
        self.is_proven = False

    def _way_to_any(self, agent: Explorer, node: int, places: list[int]) -> Way:
        if not places:
            return []
        is_wanted = array("b", bytes(agent.synapses.num_neurons))
        np.asarray(is_wanted)[places] = True
        found, _ = agent.synapses.nearest(node, *self._way_round(agent), is_wanted=is_wanted)
        return self._way_to(agent, found, node)

    def _way_to(self, agent: Explorer, found: int, node: int) -> Way:
        """To a place that `nearest` has just found, or through its due synapse if that is here."""
        if found != node:
            return [] if found == NONE else agent.synapses.way_to(found)
        due = agent.synapses.next_due(node)
        return [] if due is None else [due]

    @staticmethod
    def _way_round(agent: Explorer) -> tuple[int, int]:
        """Finishing a trip is a way back to the start, unless the next may begin elsewhere."""
        task = agent.task
        return last_stop(task), NONE if task.ends_vary or task.layouts_vary else task.start

    def _activity(self, agent: Explorer, end: str, levels: Array | None = None) -> Activity:
        """The activity that spreads from the "start", or back from the "goal"."""
        if end not in self._activities:
            source, backwards = getattr(agent.task, end), end == "goal"
            self._activities[end] = Activity(
                agent.synapses, source, backwards=backwards, salt=agent.seed, levels=levels
            )
        return self._activities[end]
