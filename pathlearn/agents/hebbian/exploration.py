"""How an NN-BF agent chooses its moves while it learns: the interface, and the simple ways."""

from typing import Protocol

import numpy as np

from pathlearn.agents.base import any_allowed
from pathlearn.agents.experience import Move, Route, View
from pathlearn.agents.hebbian.spreading import NONE
from pathlearn.agents.hebbian.synapses import Synapses
from pathlearn.agents.links.link import Link
from pathlearn.agents.saving import is_code, restore
from pathlearn.support.types import Saved
from pathlearn.task import Task

_RESETS_PER_START, _LEAST_RESETS = 10, 1000


class Explorer(Protocol):
    """What an exploration uses of its agent."""

    task: Task
    rng: np.random.Generator
    seed: int
    steps: int
    episodes: int

    @property
    def synapses(self) -> Synapses: ...

    @property
    def link(self) -> Link: ...

    def route(self) -> Route | None: ...

    def conclude(self) -> bool: ...


class Exploration:
    """Subclass this with `choose`. Its numbers and lists are saved with the agent."""

    can_finish = False

    def choose(self, agent: Explorer, view: View) -> int | None:
        """Return the `agent`'s action at a `view`, or None to start a new episode."""
        raise NotImplementedError

    def after_move(self, agent: Explorer, move: Move, is_surprise: bool) -> None:
        """Called once the network has learned from a move, which may have shown a change."""

    def after_reset(self, agent: Explorer, view: View, is_surprise: bool) -> None:
        """The same, for the first view of an episode."""

    def after_new_task(self, agent: Explorer) -> None:
        """Called when the start, the goal or the layout is new."""

    def visits_that_count(self, agent: Explorer, synapse: int) -> float:
        """What the rule takes for the visits of the synapse just walked: by default, all."""
        return agent.synapses.visits[synapse]

    def route(self, agent: Explorer) -> list[int] | None:
        """The synapses of the plan, if it keeps one up to date."""
        return None

    def saved_state(self) -> Saved:
        """What `save` keeps of it."""
        return {name: value for name, value in vars(self).items() if not is_code(value)}

    def restore_saved(self, agent: Explorer, saved: Saved) -> None:
        """Take back what `saved_state` gave."""
        restore(self, saved, saved.keys() & vars(self).keys())


class RandomWalk(Exploration):
    """The paper's exploration."""

    def choose(self, agent: Explorer, view: View) -> int | None:
        return any_allowed(view.mask, agent.rng)


class LeastTried(Exploration):
    """Take the action that has been tried least at the present node."""

    def choose(self, agent: Explorer, view: View) -> int | None:
        synapses = agent.synapses
        leaving = synapses.leaving(view.node).items()
        allowed = {a: synapses.visits[s] for a, s in leaving if view.mask[a]}
        return min(allowed, key=allowed.__getitem__, default=0)


class NearestUntried(Exploration):
    """Walk to the nearest action not yet tried. When none is left, the agent has converged.

    Where the world can change, or may be random, it tries them all again instead.
    """

    can_finish = True

    def __init__(self) -> None:
        self.way: list[int] = []  # The synapses still to walk, last first.

    def choose(self, agent: Explorer, view: View) -> int | None:
        synapses, task = agent.synapses, agent.task
        if (due := synapses.next_due(view.node)) is not None:
            self.way = []
            return synapses.action[due]
        if not leads_on(synapses, self.way, view.node):
            found, _ = synapses.nearest(view.node, last_stop(task))
            if found == NONE:
                self.way = []
                return self._nothing_due(agent, view)
            self.way = synapses.way_to(found)
        return synapses.action[self.way.pop()]

    def _nothing_due(self, agent: Explorer, view: View) -> int | None:
        if not agent.synapses.was_reached(agent.task.start) or agent.conclude():
            return None  # Something may still be due from the start.
        return self._begin_round(agent, view)

    def _begin_round(self, agent: Explorer, view: View) -> int:
        agent.synapses.begin_round()
        due = agent.synapses.next_due(view.node)
        return 0 if due is None else agent.synapses.action[due]


class Survey(NearestUntried):
    """For an env that declares nothing: any untried action may pay, and any reset may surprise.

    It tries every action at least twice, and until the env has shown itself deterministic. Before
    it stops, many resets in a row must lead to nothing new. They cost no steps.
    """

    def __init__(self) -> None:
        super().__init__()
        self.starts: list[int] = []
        self.episode = self.idle_resets = 0

    def choose(self, agent: Explorer, view: View) -> int | None:
        if self.episode != agent.episodes and view.node not in self.starts:
            self.starts.append(view.node)
        self.episode = agent.episodes
        action = super().choose(agent, view)
        self.idle_resets = self.idle_resets + 1 if action is None else 0
        return action

    def _nothing_due(self, agent: Explorer, view: View) -> int | None:
        if self.idle_resets < _RESETS_PER_START * len(self.starts):
            return None
        if not agent.link.is_trusted or min(agent.synapses.visits, default=2) < 2:
            return self._begin_round(agent, view)
        if self.idle_resets >= _LEAST_RESETS:
            agent.conclude()
        return None


class PlayThePlan(Exploration):
    """The paper's epoch: plan once, then play the plan."""

    can_finish = True

    def __init__(self) -> None:
        self.actions: list[int] = []
        self.episode = 0

    def choose(self, agent: Explorer, view: View) -> int | None:
        if self.episode != agent.episodes:
            route = agent.route()
            self.actions, self.episode = route.actions[::-1] if route else [], agent.episodes
        return self.actions.pop() if self.actions else any_allowed(view.mask, agent.rng)


def last_stop(task: Task) -> int:
    """The node at which an episode ends, or NONE."""
    return NONE if task.continuing else task.goal


def leads_on(synapses: Synapses, way: list[int], node: int) -> bool:
    """Can the next synapse of a way, which is its last, be walked from this node?"""
    return bool(way and synapses.pre[way[-1]] == node and synapses.is_live[way[-1]])
