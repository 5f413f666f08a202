"""An agent that learns a network's weights by Hebbian plasticity, and plans through them."""

from typing import Any, ClassVar

import gymnasium as gym

from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.agents.hebbian.exploration import EXPLORATIONS, Exploration, PlayThePlan
from pathlearn.agents.hebbian.rules import ExactRule, PrintedRule, Rule
from pathlearn.agents.hebbian.synapses import Synapses
from pathlearn.agents.planning import KnownEdges, PlanningAgent
from pathlearn.agents.saving import is_code, restore
from pathlearn.planners.nnbf import costs_of_weights
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.options import check_positive


class NNBFAgent(PlanningAgent):
    """`rule` is "exact", "printed" or a `Rule`; `exploration` is a name or an `Exploration`.

    Left open, they suit the task: the exact rule and "nearest-untried" for routes, and the
    printed rule and "plan" for sequences. `alpha` and `beta` are the printed rule's.
    """

    saved = ()
    _for_routes: ClassVar[tuple[str, str]] = "exact", "nearest-untried"

    def __init__(
        self,
        env: gym.Env[Any, Any],
        seed: int = 0,
        *,
        rule: str | Rule | None = None,
        exploration: str | Exploration | None = None,
        alpha: float | None = None,
        beta: float | None = None,
    ) -> None:
        super().__init__(env, seed)
        suited = ("printed", "plan") if self.task.is_sequence else self._for_routes
        rule, exploration = rule or suited[0], exploration or suited[1]
        self.rule = self._make_rule(rule, alpha, beta)
        self.exploration = _make_exploration(exploration)
        chosen = vars(self.rule) if rule == "printed" else {}
        chosen = chosen | {"rule": rule, "exploration": exploration}
        self.settings = {name: chosen.get(name, each) for name, each in self.settings.items()}
        self.synapses = Synapses()
        self._mistakes = 0
        if self.task.is_sequence and (edges := self.task.topology) is not None:
            weights = self.rng.uniform(0, 0.5, len(edges.tails))
            columns = edges.tails, edges.actions, edges.heads, weights
            for synapse in zip(*(column.tolist() for column in columns), strict=True):
                self.synapses.add(*synapse)

    @property
    def stops_itself(self) -> bool:
        task, plays_plan = self.task, isinstance(self.exploration, PlayThePlan)
        is_settled = not (task.can_change or task.has_random_lengths)
        return self.exploration.can_finish and is_settled and plays_plan == task.is_sequence

    def begin_episode(self, view: View) -> None:
        self._mistakes = 0
        self._look_around(view)

    def act(self, view: View) -> int | None:
        return self.exploration.choose(self, view)

    def observe(self, move: Move) -> None:
        synapses, task = self.synapses, self.task
        if move.before.mask[move.action]:
            synapse = synapses.at[move.before.node][move.action]
            synapses.walked(synapse, move.after.node)
            reward = move.reward if task.is_sequence else -move.length
            if (power := self.rule.rescale(reward)) != 1:
                synapses.raise_weights(power)
            weight = self.rule.update(synapses.weight[synapse], reward, synapses.visits[synapse])
            if not 0 <= weight <= 1:
                raise InputError(f"{type(self.rule).__name__} gave the weight {weight}, not 0 to 1")
            synapses.weight[synapse] = weight
        self._look_around(move.after)
        if task.is_sequence:
            self._mistakes += move.reward < 0
            self.converged = move.terminated and not self._mistakes and self.stops_itself

    def ends_moved(self) -> None:
        if self.task.zones is not None:  # The edges into a zone open only while it is the goal.
            self.synapses.begin_round()

    def known_edges(self) -> KnownEdges:
        pre, post, weights, actions = self.synapses.learned()
        return KnownEdges(pre, post, costs_of_weights(weights), actions)

    def edge_values(self) -> EdgeValues:
        pre, _, weights, actions = self.synapses.learned()
        if isinstance(self.rule, ExactRule) and self.task.has_random_lengths:
            lengths = costs_of_weights(weights) / (self.rule.beta or 1)  # The weights are all ≈ 1.
            return EdgeValues("mean length", pre, actions, lengths)
        return EdgeValues("weight", pre, actions, weights)

    def _look_around(self, view: View) -> None:
        if not self.task.is_sequence:  # There, a mask shows only which letters have been played.
            self.synapses.notice(view.node, view.mask, self.rng)

    def _make_rule(self, rule: str | Rule, alpha: float | None, beta: float | None) -> Rule:
        task = self.task
        if rule == "printed":
            for name, value in (("alpha", alpha), ("beta", beta)):
                if value is not None:
                    check_positive(name, value)
            if task.is_sequence:
                return PrintedRule(alpha or 0.9)
            return PrintedRule(alpha or 0.02, beta or 1.0)
        if alpha is not None or beta is not None:
            raise InputError("alpha and beta are settings of the printed rule; set rule=printed")
        if isinstance(rule, Rule):
            return rule
        if rule != "exact":
            raise unknown("rule", rule, ("exact", "printed"))
        if task.is_sequence:
            raise InputError("the exact rule learns lengths, and a sequence has none")
        return ExactRule(1e-6 if task.has_random_lengths else 1.0, 0.1 if task.can_change else 0.0)

    def learned_state(self) -> dict[str, Any]:
        parts = {"rule": _plain_part(self.rule), "exploration": _plain_part(self.exploration)}
        return parts | {"synapses": self.synapses.to_plain(), "mistakes": self._mistakes}

    def restore_learned(self, learned: dict[str, Any]) -> None:
        self.synapses, self._mistakes = (
            Synapses.from_plain(learned["synapses"]),
            learned["mistakes"],
        )
        for part, saved in (
            (self.rule, learned["rule"]),
            (self.exploration, learned["exploration"]),
        ):
            restore(part, saved, tuple(name for name in saved if name in vars(part)))


class NNBFPaperAgent(NNBFAgent):
    """The rule as printed, on a random walk. Its weights follow how often an edge was walked."""

    _for_routes = "printed", "random"


def _make_exploration(exploration: str | Exploration) -> Exploration:
    if isinstance(exploration, Exploration):
        return exploration
    if not isinstance(exploration, str) or exploration not in EXPLORATIONS:
        raise unknown("exploration", exploration, EXPLORATIONS)
    return EXPLORATIONS[exploration]()


def _plain_part(part: object) -> dict[str, Any]:
    return {name: value for name, value in vars(part).items() if not is_code(value)}
