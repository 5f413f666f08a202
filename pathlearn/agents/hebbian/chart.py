"""Learn routes with a chart: the lengths are known, and what is blocked must be found."""

import math

import numpy as np

from pathlearn.agents.experience import Move, View
from pathlearn.agents.hebbian.routes import RouteLearner
from pathlearn.agents.hebbian.rules import ExactRule
from pathlearn.agents.saving import restore
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Saved

_SAVED = ("is_blocked", "is_closed")


class ChartLearner(RouteLearner):
    """Synapse i is edge i of the chart. It starts at its exact weight, and R = 0 silences it.

    A blocked place silences every edge that touches it. An edge that is masked for any other
    reason is *closed*. A place is pending until the agent has seen the edges that leave it.
    """

    rule: ExactRule

    def start_afresh(self) -> None:
        super().start_afresh()
        task = self._agent.task
        assert task.chart is not None
        self._chart, lengths = task.chart, task.chart.lengths
        self.is_blocked = np.zeros(len(task.labels) + 1, bool)  # The last stands for no corner.
        self.is_closed = np.zeros(len(lengths), bool)
        self.rule = ExactRule(self.rule.sharpness, self.rule.floor)
        if len(sized := lengths[lengths > 0]):
            self.rule.follow_scale(float(np.log(sized).sum()), len(sized), float(sized.max()))
        log_weights = -self.rule.beta * lengths
        self.synapses.wire(self._chart.edges, np.exp(log_weights), log_weights)
        np.asarray(self.synapses.is_pending)[:] = True

    def ends_moved(self) -> None:
        if self._agent.task.zones is not None:  # Another zone is open, so the chart is another.
            self.start_afresh()
        self.exploration.after_new_task(self._agent)

    def saved_state(self) -> Saved:
        return super().saved_state() | {name: getattr(self, name) for name in _SAVED}

    def restore_saved(self, saved: Saved) -> None:
        super().restore_saved(saved)
        restore(self, saved, _SAVED)

    def _assumed(self, pre: Array) -> Array:
        assumed: Array = np.asarray(self.synapses.is_pending)[pre] > 0
        return assumed

    def _learn_length(self, synapse: int, move: Move) -> bool:
        """A length differs from the chart's only where a schedule has scaled it."""
        if not self._agent.link.pays_lengths:
            raise InputError(
                "a wrapper pays other rewards than the chart's lengths, so the chart is of no use; "
                "drop the wrapper, or chart=True"
            )
        return super()._learn_length(
            synapse, move._replace(length=move.length / (self._agent.link.reward_scale or 1))
        )

    def _look_around(self, view: View) -> bool:
        synapses, edges, own = self.synapses, self._chart.edges, self._leaving(view.node)
        flags = self._agent.link.blocked_neighbours()
        assert flags is not None
        blocked = flags[edges.actions[own]] > 0
        places = np.append(edges.heads[own], view.node)
        shown = np.append(blocked, self.is_blocked[view.node] and not view.mask.any())
        news = places[self.is_blocked[places] != shown].tolist()
        self.is_blocked[places] = shown
        self.is_closed[own] = (view.mask[edges.actions[own]] == 0) & ~self._is_obstructed(own)

        # An edge that touches a place leaves it, or leaves one of the places that lead to it.
        senders = (synapses.pre[each] for place in news for each in synapses.entering(place))
        near = np.concatenate([*map(self._leaving, sorted({view.node, *news, *senders}))])
        is_open = ~(self.is_closed[near] | self._is_obstructed(near))
        changes = near[is_open != np.asarray(synapses.is_live)[near]].tolist()
        for synapse in changes:
            opens = not synapses.is_live[synapse]
            reward = -self._chart.lengths[synapse] if opens else -math.inf
            synapses.set_live(synapse, opens)
            weight = self.rule.update(synapses.weight[synapse], reward, 1)
            synapses.set_weight(synapse, weight, self.rule.beta * reward)
            synapses.is_pending[synapses.pre[synapse]] |= opens
        synapses.is_pending[view.node] = synapses.next_due(view.node) is not None
        return bool(changes)

    def _leaving(self, node: int) -> Array:
        offsets = self._chart.edges.offsets
        return np.arange(offsets[node], offsets[node + 1])

    def _is_obstructed(self, some: Array) -> Array:
        edges, is_blocked = self._chart.edges, self.is_blocked
        ends: Array = is_blocked[edges.tails[some]] | is_blocked[edges.heads[some]]
        return ends | is_blocked[self._chart.corners[some]].any(axis=1)
