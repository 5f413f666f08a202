"""R-max (Brafman and Tennenholtz): plan as if all that is unknown were as good as can be."""

from pathlearn.agents.base import any_allowed
from pathlearn.agents.baselines.model import Edge
from pathlearn.agents.baselines.model_based import ModelBasedAgent
from pathlearn.agents.baselines.tuned import tuned_settings
from pathlearn.agents.experience import EdgeValues, View
from pathlearn.support.options import check_positive, check_range
from pathlearn.support.types import Env

_TUNED = tuned_settings("r-max")
# A visit shows all of a node's edges, but only a walk shows a length, so those are checked less.
_LENGTHS_KEEP_LONGER = 10


class RMaxAgent(ModelBasedAgent):
    """An unknown action is taken to reach the goal for free, and the agent follows its best plan.

    So it walks to the nearest unknown action, or to the goal if that is nearer. Where rewards are
    not lengths nothing bounds them, and any unknown action comes before the goal.

    With random lengths an action is known after `samples` tries. Where the world can change, a node
    is unknown again after `memory` steps for each edge that the agent has tried.
    """

    saved = ("_first_step", "_starts_vary")

    def __init__(
        self,
        env: Env,
        seed: int = 0,
        *,
        samples: int = _TUNED["samples"],
        memory: float = _TUNED["memory"],
    ) -> None:
        super().__init__(env, seed)
        check_range("samples", samples, 1)
        check_positive("memory", memory)
        self.samples, self.memory = samples, memory
        self._first_step, self._starts_vary = 0, False

    @property
    def stops_itself(self) -> bool:
        is_fixed = self.task.is_still and not (self._starts_vary or self.model.is_noisy)
        return is_fixed and not self.task.is_sequence

    def begin_episode(self, view: View) -> None:
        super().begin_episode(view)
        self._first_step = self.steps
        self._starts_vary |= view.node != self.task.start
        self.converged = self.stops_itself and self._link.is_trusted and self._is_proven(view)

    def choose(self, view: View) -> int | None:
        if self.converged:
            return None
        if (action := self._guide.lead(view, self._is_unknown, self._is_target)) is not None:
            return action
        if (best := self._best_of(self.model.choices(view))) is not None:
            return best.action
        # No known way leads on. Either one will open, or this is a trap.
        if self.task.can_change and view.mask.any():
            self.model.seen_at = {view.node: self.steps}
            self._guide.think_again()
        elif self.steps > self._first_step and not self.task.can_change:
            return None
        return any_allowed(view.mask, self.rng)

    def edge_values(self) -> EdgeValues:
        return self._drawn(self.planned_cost)

    def _is_proven(self, start: View) -> bool:
        """Is the goal nearer to the start than anything unknown?"""
        if self.model.has_unknowns(start.node):
            return False
        way = self._guide.way_to_nearest(
            start, lambda node: self._is_target(node) or self._has_unknowns(node)
        )
        return way[0].head == self.task.goal if way else self.route() is not None

    def _has_unknowns(self, node: int) -> bool:
        return node != self.task.goal and self.model.has_unknowns(node)

    def _is_unknown(self, edge: Edge) -> bool:
        if edge.tail == self.task.goal:
            return False
        is_stale = self._has_expired(edge.tried_at, _LENGTHS_KEEP_LONGER * self.memory)
        return is_stale or edge.visits < (self.samples if self.model.is_noisy else 1)

    def _is_target(self, node: int) -> bool:
        if node == self.task.goal:
            return self._link.pays_lengths
        seen_at = self.model.seen_at.get(node)
        return seen_at is None or self._has_expired(seen_at, self.memory)

    def _has_expired(self, since: int, memory: float) -> bool:
        return self.task.can_change and self.steps - since > memory * len(self.model.tried)
