"""What learning a route and learning a sequence share: a network, a rule and an exploration."""

import math
from abc import ABC, abstractmethod

from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.agents.hebbian.exploration import Exploration, Explorer
from pathlearn.agents.hebbian.rules import ExactRule, Rule
from pathlearn.agents.hebbian.synapses import Synapses
from pathlearn.agents.planning import KnownEdges
from pathlearn.agents.saving import is_code, restore
from pathlearn.support.errors import InputError
from pathlearn.support.types import Saved


class Learner(ABC):
    def __init__(self, agent: Explorer, rule: Rule, exploration: Exploration) -> None:
        self._agent, self.rule, self.exploration = agent, rule, exploration
        self.synapses = Synapses(0)

    @property
    @abstractmethod
    def can_finish(self) -> bool: ...

    @abstractmethod
    def start_afresh(self) -> None:
        """Make the network of an agent that has not yet moved."""

    @abstractmethod
    def begin_episode(self, view: View) -> None: ...

    @abstractmethod
    def learn_from(self, move: Move) -> None: ...

    @abstractmethod
    def known_edges(self) -> KnownEdges: ...

    @abstractmethod
    def edge_values(self) -> EdgeValues: ...

    def ends_moved(self) -> None:
        self.exploration.after_new_task(self._agent)

    def saved_state(self) -> Saved:
        return {
            "rule": {name: each for name, each in vars(self.rule).items() if not is_code(each)},
            "exploration": self.exploration.saved_state(),
            "synapses": self.synapses.to_plain(),
        }

    def restore_saved(self, saved: Saved) -> None:
        self.synapses = Synapses(self.synapses.num_neurons)
        self.synapses.restore(saved["synapses"])
        restore(self.rule, saved["rule"], saved["rule"].keys() & vars(self.rule).keys())
        self.exploration.restore_saved(self._agent, saved["exploration"])

    def _apply_rule(self, synapse: int, reward: float, visits: float) -> None:
        """Pre and post are both 1 at the synapse just walked, so its weight alone changes."""
        synapses, rule = self.synapses, self.rule
        if (power := rule.rescale(reward)) != 1:
            synapses.raise_weights(power)
        weight = rule.update(synapses.weight[synapse], reward, visits)
        log_weight = math.nan
        if not isinstance(rule, ExactRule):
            if not 0 <= weight <= 1:
                raise InputError(f"{type(rule).__name__} gave the weight {weight}, not 0 to 1")
        elif not self._agent.task.has_random_lengths:
            log_weight = rule.beta * reward
        synapses.set_weight(synapse, weight, log_weight)
