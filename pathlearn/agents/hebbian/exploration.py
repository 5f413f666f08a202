"""How an NN-BF agent chooses its moves while it learns."""

from collections import deque
from typing import TYPE_CHECKING

from pathlearn.agents.base import any_allowed
from pathlearn.agents.experience import View
from pathlearn.agents.hebbian.synapses import UNKNOWN

if TYPE_CHECKING:
    from pathlearn.agents.hebbian.nnbf import NNBFAgent


class Exploration:
    """Subclass this with `choose`. Its numbers and lists are saved with the agent."""

    can_finish = False

    def choose(self, agent: "NNBFAgent", view: View) -> int | None:
        """Return an action, or None to start a new episode."""
        raise NotImplementedError


class RandomWalk(Exploration):
    """The paper's exploration."""

    def choose(self, agent: "NNBFAgent", view: View) -> int | None:
        return any_allowed(view.mask, agent.rng)


class LeastTried(Exploration):
    def choose(self, agent: "NNBFAgent", view: View) -> int | None:
        synapses = agent.synapses
        allowed = {a: synapses.visits[s] for a, s in synapses.at[view.node].items() if view.mask[a]}
        return min(allowed, key=allowed.__getitem__, default=0)


class NearestUntried(Exploration):
    """Walk to the nearest action not yet tried. When none is left, the agent has converged.

    Where the world can change or its lengths are random, it tries them all again instead.
    """

    can_finish = True

    def __init__(self) -> None:
        self.way: list[int] = []  # The synapses still to walk, last first.

    def choose(self, agent: "NNBFAgent", view: View) -> int | None:
        synapses, way = agent.synapses, self.way
        due = synapses.next_due(view.node)
        if due is not None:
            way.clear()
            return synapses.action[due]
        if not (way and synapses.pre[way[-1]] == view.node and synapses.is_live[way[-1]]):
            reached = self._search(agent, view.node)
            if not self.way:
                return self._nothing_due(agent, view, agent.task.start in reached)
        return synapses.action[self.way.pop()]

    def _search(self, agent: "NNBFAgent", origin: int) -> dict[int, int]:
        """Search breadth first for a due synapse, set `way`, and return the nodes reached."""
        synapses, task = agent.synapses, agent.task
        reached_by, queue = {origin: UNKNOWN}, deque([origin])
        ends_episode = UNKNOWN if task.continuing else task.goal
        self.way = []
        while queue:
            for synapse in synapses.at.get(queue.popleft(), {}).values():
                node = synapses.post[synapse]
                if (
                    node in reached_by
                    or node in (UNKNOWN, ends_episode)
                    or not synapses.is_live[synapse]
                ):
                    continue
                reached_by[node] = synapse
                queue.append(node)
                if synapses.next_due(node) is not None:
                    while node != origin:
                        self.way.append(reached_by[node])
                        node = synapses.pre[reached_by[node]]
                    return reached_by
        return reached_by

    def _nothing_due(self, agent: "NNBFAgent", view: View, can_reach_start: bool) -> int | None:
        if not can_reach_start:
            return None  # Something may still be due from the start.
        if agent.stops_itself:
            agent.converged = True
            return None
        agent.synapses.begin_round()
        due = agent.synapses.next_due(view.node)
        return 0 if due is None else agent.synapses.action[due]


class PlayThePlan(Exploration):
    """The paper's epoch: plan once, then play the plan. A flawless epoch is convergence."""

    can_finish = True

    def __init__(self) -> None:
        self.actions: list[int] = []
        self.episode = 0

    def choose(self, agent: "NNBFAgent", view: View) -> int | None:
        if self.episode != agent.episodes:
            route = agent.route()
            self.actions, self.episode = route.actions[::-1] if route else [], agent.episodes
        return self.actions.pop() if self.actions else any_allowed(view.mask, agent.rng)


EXPLORATIONS: dict[str, type[Exploration]] = {
    "nearest-untried": NearestUntried,
    "least-tried": LeastTried,
    "random": RandomWalk,
    "plan": PlayThePlan,
}
