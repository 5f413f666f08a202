"""In a world that can change, where to look for a better route, and how often."""

import numpy as np

from pathlearn.agents.hebbian.activity import Activity
from pathlearn.agents.hebbian.synapses import UNKNOWN, Synapses
from pathlearn.agents.saving import restore
from pathlearn.support.types import Array, Saved
from pathlearn.task import Task

_NEVER = -1


class Patrol:
    """Each step earns `share` of a step off the best route, and a look begins when there is credit.

    Walking the route shows what closes on it or opens beside it, so the looks are for what it
    cannot show. They alternate between two kinds of place, and go to the one seen longest ago:
    those where an edge was once better and would shorten the route if it were again, and any place
    nearer than the goal, since an edge never seen before may lead anywhere.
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

    def next_look(self, synapses: Synapses, task: Task, step: int) -> int | None:
        """Return a place to look at, if a look is due, and make one of its synapses due."""
        if self.credit <= 0:
            return None
        self.credit, self.looks = min(self.credit, 1) - 1, self.looks + 1
        there = np.asarray(Activity(synapses, task.start, backwards=False).levels)
        best = there[task.goal] * (1 - 1e-9)
        place, synapse = (
            self._once_better(synapses, task, there, best) if self.looks % 2 else (None, None)
        )
        if place is None:
            near = np.flatnonzero(there < best)
            if not len(near):
                return None
            place = int(near[self.seen_at[near].argmin()])
            # A length may have changed too, and only walking the edge can show that.
            live = [s for s in synapses.leaving(place).values() if synapses.is_live[s]]
            synapse = min(live, key=synapses.visits.__getitem__, default=None)
        if synapse is not None and synapses.is_live[synapse]:
            self.retried_at[str(synapse)] = step
            synapses.make_due(synapse)
        return place

    def saved_state(self) -> Saved:
        return {name: each for name, each in vars(self).items() if name != "_share"}

    def restore_saved(self, saved: Saved) -> None:
        restore(self, saved, self.saved_state())

    def _once_better(
        self, synapses: Synapses, task: Task, there: Array, best: float
    ) -> tuple[int, int] | tuple[None, None]:
        """The first such edge on any route that could be better again is one of these."""
        pre, post, cost, least = (
            np.asarray(each)
            for each in (synapses.pre, synapses.post, synapses.cost, synapses.least_cost)
        )
        worse = np.flatnonzero(cost > least * (1 + 1e-9))
        at_best = Activity(synapses, task.goal, backwards=True, costs=synapses.least_cost)
        onwards = np.asarray(at_best.levels)
        hopeful = worse[there[pre[worse]] + least[worse] + onwards[post[worse]] < best].tolist()

        def checked_at(synapse: int) -> int:
            if synapses.is_live[synapse]:
                return self.retried_at.get(str(synapse), _NEVER)
            return int(self.seen_at[synapses.pre[synapse]])

        stalest = min(hopeful, key=checked_at, default=None)
        return (None, None) if stalest is None else (synapses.pre[stalest], stalest)
