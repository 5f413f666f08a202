"""Prove a route best with a chart."""

from pathlearn.agents.experience import Move, View
from pathlearn.agents.hebbian.best_route import BestRoute, Way
from pathlearn.agents.hebbian.exploration import Explorer


class ChartedSearch(BestRoute):
    """The plan takes all that has not been seen to be open, so it is never dearer than the optimum.

    Once all of it has been seen open, it is the optimum. The first trip follows the plan from
    wherever the agent is. After that it walks to the nearest part of the plan that it has not seen,
    and never repeats a trip for its own sake. Among equal plans it prefers the one with least to
    see.
    """

    def after_new_task(self, agent: Explorer) -> None:
        super().after_new_task(agent)
        self.plan: Way = []
        self.errands: list[int] = []  # Places worth a look, though they may be off the plan.
        self.has_arrived = False
        self._activity(agent, "goal")

    def after_move(self, agent: Explorer, move: Move, is_surprise: bool) -> None:
        self.has_arrived |= move.after.node == agent.task.goal
        super().after_move(agent, move, is_surprise)

    def after_reset(self, agent: Explorer, view: View, is_surprise: bool) -> None:
        changed = set(agent.synapses.changed)
        if changed and (agent.task.can_change or not changed.isdisjoint(self.plan)):
            self.plan = []
            if self.has_arrived:
                self.way = []
        if not changed.isdisjoint(self.way):
            self.way = []
        super().after_reset(agent, view, is_surprise)

    def _plan(self, agent: Explorer, *, is_a_peek: bool = False) -> Way | None:
        return self.plan or self._activity(agent, "goal").route(
            agent.task.start, salt=agent.seed, is_a_peek=is_a_peek
        )

    def _explore(self, agent: Explorer, node: int) -> Way | None:
        synapses, to_goal = agent.synapses, self._activity(agent, "goal")
        if not self.has_arrived and (way := to_goal.route(node, aversion=-1.0, salt=agent.seed)):
            return way
        self.plan = self._plan(agent) or []
        self.errands = [place for place in self.errands if synapses.is_pending[place]]
        unseen = [synapses.pre[s] for s in self.plan if synapses.is_pending[synapses.pre[s]]]
        if not (unseen or self.errands):
            return None
        way = self._way_to_any(agent, node, unseen + self.errands)
        if not (way or unseen):  # They are out of reach.
            self.errands = []
            return None
        return way

    def _send_to(self, agent: Explorer, places: list[int], node: int) -> None:
        super()._send_to(agent, places, node)
        self.errands += places
