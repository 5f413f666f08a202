"""In a world that can change, where to look for a better route, and how often."""

import numpy as np

from pathlearn.agents.hebbian.activity import Activity
from pathlearn.agents.hebbian.exploration import Explorer
from pathlearn.agents.hebbian.spreading import NONE
from pathlearn.agents.hebbian.synapses import UNKNOWN, Synapses
from pathlearn.agents.saving import restore
from pathlearn.support.jit import jit
from pathlearn.support.types import Array, Saved
from pathlearn.task import Task

_NEVER, _ROUNDING = -1, 1e-9
_FULL_PLACE = 0.05  # Where every action is in use no edge can appear, but a length can change.


class Patrol:
    """Each step earns `share` of a step off the best route, and a look begins when there is credit.

    Walking the route shows what closes on it or opens beside it, so looks are for what it cannot
    show. They take turns. One goes to the edge, checked longest ago, that was once better and would
    shorten the route if it were again. The next goes where an edge never seen before may have
    opened: along the way that passes the most such places, stale and near the start, for its steps.
    """

    def __init__(self, share: float, num_nodes: int) -> None:
        self._share = share
        self.credit, self.looks, self.unsettled_at = 0.0, 0, _NEVER
        self.seen_at = np.full(num_nodes, _NEVER)
        self.retried_at: dict[str, int] = {}

    def count_step(self, *, is_a_look: bool) -> None:
        self.credit += self._share - is_a_look

    def settle(self) -> None:
        """All that the latest change called for has been seen."""
        self.unsettled_at = _NEVER

    def suspects(self, synapses: Synapses, node: int, step: int) -> list[int]:
        """A change seldom comes alone: the places beside one, not seen since it first showed."""
        if self.unsettled_at == _NEVER:
            self.unsettled_at = step
        heads = [synapses.post[s] for s in synapses.leaving(node).values()]
        beside = {*heads, *(synapses.pre[s] for s in synapses.entering(node))} - {UNKNOWN}
        return sorted(place for place in beside if 0 <= self.seen_at[place] < self.unsettled_at)

    def seen_places(self) -> list[int]:
        return list(np.flatnonzero(self.seen_at != _NEVER).tolist())

    def next_look(self, agent: Explorer, route: list[int]) -> list[int]:
        """The synapses of a look from the start, last first, or none if it is not yet time."""
        if self.credit <= 0:
            return []
        self.credit, self.looks = min(self.credit, 1) - 1, self.looks + 1
        synapses, task = agent.synapses, agent.task
        there = np.asarray(Activity(synapses, task.start, backwards=False).levels)
        place, via = self._richest_way(agent, there, route)
        retried = None
        if self.looks % 2 and (retried := self._once_better(synapses, task, there)) is not None:
            place = synapses.pre[retried]
        elif self.looks % 4 == 0:  # An edge may also have become shorter than it ever was.
            leaving = synapses.leaving(place).values()
            retried = min(leaving, key=lambda each: self._checked_at(synapses, each), default=None)
        way = []
        if retried is not None and synapses.is_live[retried]:
            way, self.retried_at[str(retried)] = [retried], agent.steps
        while via[place] != NONE:
            way.append(int(via[place]))
            place = synapses.pre[way[-1]]
        return way

    def saved_state(self) -> Saved:
        return {name: each for name, each in vars(self).items() if name != "_share"}

    def restore_saved(self, saved: Saved) -> None:
        restore(self, saved, self.saved_state())

    def _richest_way(self, agent: Explorer, there: Array, route: list[int]) -> tuple[int, Array]:
        """Return the place to go to, and each place's last synapse on its way from the start."""
        synapses, count = agent.synapses, len(there)
        pre, post, cost = (
            np.asarray(each) for each in (synapses.pre, synapses.post, synapses.cost)
        )
        is_open = np.asarray(synapses.is_live) > 0
        has_room = np.bincount(pre[is_open], minlength=count) < len(agent.link.actions)
        # The most that a new edge could save, times the loss that builds up while none looks.
        saving = np.maximum(there[agent.task.goal] - there, 0)
        worth = saving * (agent.steps - self.seen_at) ** 2 * np.where(has_room, 1, _FULL_PLACE)

        is_near = (cost < np.inf) & (saving[post] > 0)
        ways = np.flatnonzero(is_near & (there[pre] + cost <= there[post] * (1 + _ROUNDING)))
        ways = ways[there[post[ways]].argsort(kind="stable")]
        is_off_route = np.ones(len(pre), bool)
        is_off_route[route] = False
        totals, steps, via = _gather(ways, pre, post, worth, is_off_route, agent.task.start)
        return int((totals / (steps + 1)).argmax()), via

    def _once_better(self, synapses: Synapses, task: Task, there: Array) -> int | None:
        """The first such edge on any route that could be better again is one of `hopeful`."""
        pre, post, cost, least = (
            np.asarray(each)
            for each in (synapses.pre, synapses.post, synapses.cost, synapses.least_cost)
        )
        worse = np.flatnonzero(cost > least * (1 + _ROUNDING))
        at_best = Activity(synapses, task.goal, backwards=True, costs=synapses.least_cost)
        hopes = there[pre[worse]] + least[worse] + np.asarray(at_best.levels)[post[worse]]
        hopeful: list[int] = worse[hopes < there[task.goal] * (1 - _ROUNDING)].tolist()
        return min(hopeful, key=lambda each: self._checked_at(synapses, each), default=None)

    def _checked_at(self, synapses: Synapses, synapse: int) -> int:
        """A mask shows whether an edge is closed, but only a walk shows how long it is."""
        if synapses.is_live[synapse]:
            return self.retried_at.get(str(synapse), _NEVER)
        return int(self.seen_at[synapses.pre[synapse]])


@jit
def _gather(
    ways: Array, pre: Array, post: Array, worth: Array, is_off_route: Array, start: int
) -> tuple[Array, Array, Array]:
    """Among each place's shortest ways, find the one that passes the most worth.

    `ways` are their synapses, nearest first. Return the worth, steps off the route and last
    synapse.
    """
    totals, steps = np.full(len(worth), -1.0), np.zeros(len(worth))
    via, is_passed = np.full(len(worth), NONE), np.zeros(len(worth), np.bool_)
    totals[start], is_passed[start] = 0, True
    for synapse in ways:
        u, v = pre[synapse], post[synapse]
        is_passed[u] |= totals[u] >= 0  # From here on its way is fixed, so no cycle can form.
        if is_passed[u] and not is_passed[v] and totals[u] + worth[v] > totals[v]:
            totals[v], via[v] = totals[u] + worth[v], synapse
            steps[v] = steps[u] + is_off_route[synapse]
    return totals, steps, via
