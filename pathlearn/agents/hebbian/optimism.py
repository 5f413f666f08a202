"""Walk by the plan where lengths are random, with optimism about seldom-tried edges."""

import math
from array import array

import numpy as np

from pathlearn.agents.base import any_allowed
from pathlearn.agents.experience import Move, View
from pathlearn.agents.hebbian.activity import Activity
from pathlearn.agents.hebbian.exploration import Exploration, Explorer, NearestUntried, leads_on
from pathlearn.support.types import Array, Saved

_SPREADS, _OUTLIERS = 0.3, 0.1
_PRIOR_SAMPLES = 4  # How many samples the other edges' variance is worth.


class Optimism(Exploration):
    """Each trip follows the plan through weights that are raised by what is unsure about them.

    After t trips, an edge with n samples, mean m and coefficient of variation c is taken to be

        m · (1 − 0.3 · c · √(log t / n) − 0.1 · log t / n)

    long, as in an empirical Bernstein bound. The last term gives an unlucky edge another try. Where
    the world can change, samples fade, and a closed edge is in time taken to be open again.
    """

    def __init__(self, patrol_share: float) -> None:
        self.patrol_share, self.way = patrol_share, list[int]()
        self._sweep, self._walked = NearestUntried(), (0, math.inf)

    def after_new_task(self, agent: Explorer) -> None:
        synapses, edges, self.way = agent.synapses, agent.task.topology, []
        if not len(synapses.pre) and edges is not None:
            synapses.wire(edges, np.zeros(len(edges.tails)))
            # For each synapse: its samples and their squared deviations, as of step `tried_at`.
            self.samples, self.squares, self.tried_at = np.zeros((3, len(edges.tails)))
            self.seen_at = np.zeros(len(agent.task.labels))

    def choose(self, agent: Explorer, view: View) -> int | None:
        synapses, task = agent.synapses, agent.task
        # Rewards that are not lengths have no such bound, and an unbroken walk has no trips.
        if not agent.link.pays_lengths or task.continuing:
            return self._sweep.choose(agent, view)
        if not leads_on(synapses, self.way, view.node):
            costs = array("d", self._hopeful_costs(agent).tobytes())
            self.way = (
                Activity(synapses, task.goal, backwards=True, costs=costs).route(view.node) or []
            )
        if self.way:
            return synapses.action[self.way.pop()]
        return any_allowed(view.mask, agent.rng) if view.node == task.start else None

    def visits_that_count(self, agent: Explorer, synapse: int) -> float:
        fading = self._fading(agent, self.tried_at[synapse])
        self.samples[synapse] = self.samples[synapse] * fading + 1
        self.squares[synapse] *= fading
        self.tried_at[synapse], self._walked = agent.steps, (synapse, agent.synapses.cost[synapse])
        return float(self.samples[synapse])

    def after_move(self, agent: Explorer, move: Move, is_surprise: bool) -> None:
        if move.before.mask[move.action]:
            synapse, old_mean = self._walked
            if old_mean < math.inf:  # Welford's update, read off the change of the weight.
                count, shift = self.samples[synapse], agent.synapses.cost[synapse] - old_mean
                self.squares[synapse] += shift**2 * count * (count - 1) if shift < math.inf else 0
        self.after_reset(agent, move.after, is_surprise)

    def after_reset(self, agent: Explorer, view: View, is_surprise: bool) -> None:
        self.seen_at[view.node] = agent.steps

    def saved_state(self) -> Saved:
        return super().saved_state() | {"sweep": self._sweep.saved_state()}

    def restore_saved(self, agent: Explorer, saved: Saved) -> None:
        super().restore_saved(agent, saved)
        self._sweep.restore_saved(agent, saved["sweep"])

    def _fading(self, agent: Explorer, since: Array) -> Array:
        """Slow enough that retrying every edge in that time takes the patrol's share of steps."""
        rate = agent.task.can_change * self.patrol_share / len(self.samples)
        fading: Array = np.exp(rate * (since - agent.steps))
        return fading

    def _hopeful_costs(self, agent: Explorer) -> Array:
        synapses = agent.synapses
        weights, is_open = np.asarray(synapses.weight), np.asarray(synapses.is_live) > 0
        tried = np.flatnonzero(weights > 0)
        means, counts = -np.log(weights[tried]) / synapses.unit, self.samples[tried]

        relative = self.squares[tried] / np.maximum(means, 1e-150) ** 2
        pooled = (1 + relative.sum()) / (1 + (counts - 1).sum())
        variation = np.sqrt((_PRIOR_SAMPLES * pooled + relative) / (_PRIOR_SAMPLES + counts - 1))
        fresh = np.maximum(counts * self._fading(agent, self.tried_at[tried]), 1e-9)
        doubt = math.log(1 + agent.episodes) / fresh
        hopes = means * np.maximum(1 - _SPREADS * variation * np.sqrt(doubt) - _OUTLIERS * doubt, 0)

        # An untried edge is all but free. Chance breaks the ties between such edges.
        costs: Array = 1e-6 * (means.mean() if len(tried) else 1) * agent.rng.random(len(weights))
        costs[tried] += hopes
        if not is_open.all():
            is_open |= self._fading(agent, self.seen_at[np.asarray(synapses.pre)]) < 0.5
        return np.where(is_open, costs, np.inf)
