"""Learn routes: each move teaches one synapse its edge's length."""

import math

import numpy as np

from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.agents.hebbian.exploration import Exploration, Explorer, PlayThePlan, last_stop
from pathlearn.agents.hebbian.learner import Learner
from pathlearn.agents.hebbian.rules import ExactRule, Rule
from pathlearn.agents.hebbian.spreading import NONE
from pathlearn.agents.hebbian.synapses import Synapses
from pathlearn.agents.planning import KnownEdges
from pathlearn.planners.nnbf import costs_of_weights
from pathlearn.support.types import Array
from pathlearn.task import NO_NODE

# Rewards that are not lengths may be zero, or cancel round a cycle. Adding this to each move's cost
# outweighs a weight's rounding, and lets the fewest moves win a tie.
_COST_OF_A_MOVE = 1e-10
_MOST_OF_TYPICAL = 1e-6  # That could swamp a fine cost, which gets this share of a typical one.


class RouteLearner(Learner):
    """A synapse is made when its action is first seen allowed, and learns where it leads."""

    def __init__(self, agent: Explorer, rule: Rule, exploration: Exploration) -> None:
        super().__init__(agent, rule, exploration)
        self._goal = agent.task.goal

    @property
    def can_finish(self) -> bool:
        task, exploration = self._agent.task, self.exploration
        is_knowable = task.is_still and not task.has_random_lengths
        return is_knowable and exploration.can_finish and not isinstance(exploration, PlayThePlan)

    def start_afresh(self) -> None:
        self.synapses = Synapses(len(self._agent.task.labels))

    def begin_episode(self, view: View) -> None:
        self.exploration.after_reset(self._agent, view, self._look_around(view))
        self.synapses.changed.clear()

    def learn_from(self, move: Move) -> None:
        synapses, task = self.synapses, self._agent.task
        is_surprise = False
        if move.before.mask[move.action]:
            synapse = synapses.leaving(move.before.node)[move.action]
            is_surprise = self._learn_length(synapse, move)
        if not (move.terminated and task.goal == NO_NODE):
            is_surprise |= self._look_around(move.after)
        self.exploration.after_move(self._agent, move, is_surprise)
        synapses.changed.clear()

    def ends_moved(self) -> None:
        synapses, task = self.synapses, self._agent.task
        if task.goal != self._goal and not self._agent.link.pays_lengths:
            # Arriving may be paid for, and then the edges into both goals have other lengths.
            for end in (self._goal, task.goal):
                for synapse in synapses.entering(end):
                    synapses.forget(synapse)
        # The edges into a zone are open only while it is the goal.
        if task.zones is not None and task.topology is not None and task.goal != self._goal:
            self.start_afresh()
        elif task.zones is not None:
            for synapse in np.flatnonzero(task.zones[synapses.post]).tolist():
                if synapses.post[synapse] != NONE:
                    synapses.set_live(synapse, synapses.post[synapse] == task.goal)
            if not task.ends_vary:
                synapses.begin_round()
        self._goal = task.goal
        synapses.changed.clear()
        super().ends_moved()

    def known_edges(self) -> KnownEdges:
        synapses, known = self.synapses, self.synapses.learned()
        known = known[np.asarray(synapses.pre)[known] != last_stop(self._agent.task)]
        pre, post, weights, fine_costs, actions, ends_at = (
            np.asarray(getattr(synapses, name))[known]
            for name in ("pre", "post", "weight", "fine_cost", "action", "ends_at")
        )
        is_fine, is_ending = synapses.has_fine_cost()[known], ends_at != NONE
        costs = np.where(is_fine, fine_costs * synapses.unit, costs_of_weights(weights))
        if not self._agent.link.pays_lengths:
            typical = self.rule.typical_cost if isinstance(self.rule, ExactRule) else 1.0
            finer = min(_COST_OF_A_MOVE, _MOST_OF_TYPICAL * typical)
            costs += np.where(is_fine, finer, _COST_OF_A_MOVE)
        return KnownEdges(pre, np.where(is_ending, ends_at, post), costs, actions, is_ending)

    def edge_values(self) -> EdgeValues:
        synapses, known = self.synapses, self.synapses.learned()
        if isinstance(self.rule, ExactRule):
            known = known[np.asarray(synapses.weight)[known] > 0]
        pre, actions, weights = (
            np.asarray(each)[known] for each in (synapses.pre, synapses.action, synapses.weight)
        )
        if isinstance(self.rule, ExactRule) and self._agent.task.has_random_lengths:
            lengths = costs_of_weights(weights) / (self.rule.beta or 1)  # The weights are all ≈ 1.
            return EdgeValues("mean length", pre, actions, lengths)
        return EdgeValues("weight", pre, actions, weights, self._assumed(pre))

    def _assumed(self, pre: Array) -> Array | None:
        return None

    def _learn_length(self, synapse: int, move: Move) -> bool:
        """Say whether the edge was known, and has another length than it had."""
        synapses, cost = self.synapses, self.synapses.cost[synapse]
        if self._agent.task.goal == NO_NODE:
            synapses.ends_at[synapse] = move.after.node if move.terminated else NONE
        is_ending = synapses.ends_at[synapse] != NONE
        synapses.walked(synapse, move.before.node if is_ending else move.after.node)
        visits = self.exploration.visits_that_count(self._agent, synapse)
        self._apply_rule(synapse, -move.length, visits)
        return cost < math.inf and not math.isclose(cost, synapses.cost[synapse], rel_tol=1e-6)

    def _look_around(self, view: View) -> bool:
        return self.synapses.notice(view.node, view.mask, self._agent.rng)
