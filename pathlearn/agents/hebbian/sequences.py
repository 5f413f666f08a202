"""Learn a sequence of letters, as in the paper: play the plan, and reward each right pair."""

import numpy as np

from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.agents.hebbian.exploration import PlayThePlan
from pathlearn.agents.hebbian.learner import Learner
from pathlearn.agents.hebbian.synapses import Synapses
from pathlearn.agents.planning import KnownEdges
from pathlearn.planners.nnbf import costs_of_weights
from pathlearn.support.types import Saved


class SequenceLearner(Learner):
    """Every pair of letters has a synapse of random weight, and R is +1 or −1.

    Where the target repeats a letter, the last letter cannot say what comes next. Each position
    then has a context neuron, with a synapse for each letter, and the same rule trains those.

    A mask shows only which letters have been played, so it teaches nothing. A flawless epoch is
    convergence.
    """

    _mistakes = 0

    @property
    def can_finish(self) -> bool:
        return isinstance(self.exploration, PlayThePlan)

    def start_afresh(self) -> None:
        task = self._agent.task
        assert task.topology is not None
        self.synapses = Synapses(len(task.labels))
        self.synapses.wire(task.topology, self._agent.rng.uniform(0, 0.5, len(task.topology.tails)))

    def begin_episode(self, view: View) -> None:
        self._mistakes = 0

    def learn_from(self, move: Move) -> None:
        if move.before.mask[move.action]:
            synapse = self.synapses.leaving(move.before.node)[move.action]
            self.synapses.walked(synapse, move.after.node)
            self._apply_rule(synapse, move.reward, self.synapses.visits[synapse])
            self.synapses.changed.clear()
        self._mistakes += move.reward < 0
        if move.terminated and not self._mistakes:
            self._agent.conclude()

    def known_edges(self) -> KnownEdges:
        _, pre, actions, weights, _ = self.edge_values()
        return KnownEdges(pre, np.array(self.synapses.post), costs_of_weights(weights), actions)

    def edge_values(self) -> EdgeValues:
        synapses = self.synapses
        return EdgeValues(
            "weight", *map(np.array, (synapses.pre, synapses.action, synapses.weight))
        )

    def saved_state(self) -> Saved:
        return super().saved_state() | {"mistakes": self._mistakes}

    def restore_saved(self, saved: Saved) -> None:
        super().restore_saved(saved)
        self._mistakes = saved["mistakes"]
