"""What Dyna, prioritized sweeping and the successor representation share."""

from typing import ClassVar

from pathlearn.agents.baselines.model import Edge
from pathlearn.agents.baselines.model_based import ModelBasedAgent
from pathlearn.agents.baselines.searches import CostsToGo, any_of, cost_by, solve
from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.support.options import check_range
from pathlearn.support.types import Env


class ValueBasedAgent(ModelBasedAgent):
    """It is ε-greedy in costs to go, which it improves from its model a little at each step.

    They start at 0, so the agent is drawn to what it has not tried. Small updates would take for
    ever in four cases, and there it solves its model outright. They are when the goal moves; when
    it has gone round a cycle that costs nothing; when a change has cut the goal off, so that every
    place needs another look; and when rewards are not lengths. Then 0 is no bound on what an action
    may pay, so it first tries them all.
    """

    saved: ClassVar[tuple[str, ...]] = ("_must_solve", "_free_run")
    gamma = 1.0

    def __init__(self, env: Env, seed: int, epsilon: float, planning_steps: int) -> None:
        super().__init__(env, seed)
        check_range("epsilon", epsilon, 0, 1)
        check_range("planning_steps", planning_steps, 0)
        self.epsilon, self.planning_steps = epsilon, planning_steps
        self._must_solve = False
        self._free_run: list[int] = []

    def update(self, node: int, edge: Edge | None, reached: int) -> None:
        """Learn from a step from `node` to `reached`, and then plan. A refused one has no edge."""
        raise NotImplementedError

    def cost_to_go(self, edge: Edge) -> float:
        return edge.value

    def adopt(self, to_go: CostsToGo) -> None:
        """Take the solved model's costs for the agent's own."""
        for edge in self.model.tried:
            edge.value = cost_by(self.model, edge, to_go)

    def choose(self, view: View) -> int:
        model, is_optimistic = self.model, self._link.pays_lengths
        if self.gamma == 1 and not is_optimistic:
            action = self._guide.lead(
                view, lambda edge: not (edge.visits or edge.tail == model.goal)
            )
            if action is not None:
                return action
        if self.gamma == 1 and self._is_cut_off(view.node):
            model.seen_at, self._must_solve = {view.node: self.steps}, True
        if self._must_solve:
            self._must_solve = False
            self.adopt(solve(model, optimistic=is_optimistic))
        edges = model.choices(view)
        if edges and self.rng.random() >= self.epsilon:
            costs = [self.cost_to_go(edge) for edge in edges]
            least = min(costs)
            edges = [edge for edge, cost in zip(edges, costs, strict=True) if cost == least]
        return any_of(edges, self.rng)

    def learn_from(self, move: Move, *, is_news: bool) -> None:
        node, reached = move.before.node, move.after.node
        edge = self.model.edges[node].get(move.action) if move.before.mask[move.action] else None
        if self.gamma == 1 and not self._link.pays_lengths:
            self._must_solve |= is_news
        elif self.gamma == 1:
            self._free_run = [*self._free_run, node] if edge and not edge.cost else []
            if reached in self._free_run:
                self._must_solve, self._free_run = True, []
        self.update(node, edge, reached)

    def begin_episode(self, view: View) -> None:
        super().begin_episode(view)
        self._free_run = []

    def ends_moved(self) -> None:
        self._must_solve |= self.model.goal != self.task.goal
        super().ends_moved()

    def layout_changed(self) -> None:
        super().layout_changed()
        self._must_solve = True

    def edge_values(self) -> EdgeValues:
        return self._drawn(self.planned_cost if self._must_solve else self.cost_to_go)

    def _is_cut_off(self, node: int) -> bool:
        """Has a change left no way to the goal, nor to anything unknown? It seldom checks."""
        is_due = self.task.can_change and self.steps % len(self.model.places) == 0
        return is_due and node not in solve(self.model, optimistic=True)

    def _least_cost(self, node: int) -> float:
        """V(node) = min Q. It is 0 where the agent has yet to look, and infinite in a dead end."""
        if node not in self.model.seen_at:
            return 0.0
        return min(map(self.cost_to_go, self.model.out_of(node)), default=float("inf"))
