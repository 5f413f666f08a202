"""An agent that learns a network's weights by Hebbian plasticity, and plans through them."""

from typing import ClassVar

from pathlearn.agents.experience import EdgeValues, Move, Route, View
from pathlearn.agents.hebbian.best_route import BestRoute
from pathlearn.agents.hebbian.chart import ChartLearner
from pathlearn.agents.hebbian.charted import ChartedSearch
from pathlearn.agents.hebbian.exploration import Exploration
from pathlearn.agents.hebbian.learner import Learner
from pathlearn.agents.hebbian.parts import route_parts, sequence_parts
from pathlearn.agents.hebbian.routes import RouteLearner
from pathlearn.agents.hebbian.rules import Rule
from pathlearn.agents.hebbian.sequences import SequenceLearner
from pathlearn.agents.hebbian.synapses import Synapses
from pathlearn.agents.links.link import Link
from pathlearn.agents.planning import KnownEdges, PlanningAgent
from pathlearn.support.types import Env, Saved

_LARGE_WORLD = 2000  # Nodes. Beyond this, mapping all of it takes long enough to mention.


class NNBFAgent(PlanningAgent):
    """Neural-network Bellman-Ford: each node is a neuron, and each edge a synapse that learns.

    `env` and `seed` are as for `Agent`. `rule` is "exact", "printed" or a `Rule`, and `alpha` and
    `beta` are the printed rule's rate and length scale. `exploration` is "best-route",
    "nearest-untried", "least-tried", "random", "plan" or an `Exploration`. Left open, they suit the
    task: the exact rule and "best-route" for routes, and the printed rule and "plan" for sequences.

    Where the world can change, "best-route" spends about `patrol` of its steps off its best route,
    looking for a better one; by default 0.03.
    """

    saved = ()
    uses: ClassVar[tuple[str, ...]] = ("masks", "edges", "chart")
    _rule_for_routes: ClassVar[str] = "exact"
    _exploration_for_routes: ClassVar[str | None] = None
    _maps_rest: ClassVar[bool] = True

    def __init__(
        self,
        env: Env,
        seed: int = 0,
        *,
        rule: str | Rule | None = None,
        exploration: str | Exploration | None = None,
        alpha: float | None = None,
        beta: float | None = None,
        patrol: float | None = None,
    ) -> None:
        super().__init__(env, seed)
        if self.task.is_sequence:
            parts = sequence_parts(rule, exploration, alpha, beta, patrol)
            learner: type[Learner] = SequenceLearner
        else:
            names = rule or self._rule_for_routes, exploration or self._exploration_for_routes
            parts = route_parts(self.task, *names, alpha, beta, patrol, maps_rest=self._maps_rest)
            learner = ChartLearner if isinstance(parts.exploration, ChartedSearch) else RouteLearner
        self.settings = {
            name: parts.settings.get(name, each) for name, each in self.settings.items()
        }
        self._learner = learner(self, parts.rule, parts.exploration)
        self._learner.start_afresh()
        self.exploration.after_new_task(self)

    @property
    def synapses(self) -> Synapses:
        return self._learner.synapses

    @property
    def rule(self) -> Rule:
        return self._learner.rule

    @property
    def exploration(self) -> Exploration:
        return self._learner.exploration

    @property
    def link(self) -> Link:
        return self._link

    @property
    def proven_at(self) -> int | None:
        """The step at which the route between the present ends was first proven best, if ever."""
        return self.exploration.proven_at if isinstance(self.exploration, BestRoute) else None

    @property
    def stops_itself(self) -> bool:
        return self._learner.can_finish

    def conclude(self) -> bool:
        """For an exploration that has nothing left to try: converge, unless that would be false."""
        if not self._link.pays_lengths:
            self._replan().refuse_paying_cycles()
        self.converged = self.stops_itself and self._link.is_trusted
        return self.converged

    def begin_episode(self, view: View) -> None:
        self._learner.begin_episode(view)

    def act(self, view: View) -> int | None:
        return self.exploration.choose(self, view)

    def observe(self, move: Move) -> None:
        self._learner.learn_from(move)

    def layout_changed(self) -> None:
        self._learner.start_afresh()

    def ends_moved(self) -> None:
        self._learner.ends_moved()

    def route(self) -> Route | None:
        if (kept := self.exploration.route(self)) is None:
            return super().route()
        synapses = self.synapses
        nodes = [self.task.start, *(synapses.post[each] for each in kept)]
        return Route(nodes, [synapses.action[each] for each in kept]) if kept else None

    def known_edges(self) -> KnownEdges:
        return self._learner.known_edges()

    def edge_values(self) -> EdgeValues:
        return self._learner.edge_values()

    def report(self) -> Saved:
        has_one_route = not (self.task.ends_vary or self.task.layouts_vary)
        return {"proven_at": self.proven_at if has_one_route else None}

    def remarks(self) -> list[str]:
        if self.report()["proven_at"] is None:
            return []
        first = "" if self.task.is_still else " first"
        lines = [f"The route was{first} proven best after {self.proven_at:,} steps."]
        if self._maps_rest and self.stops_itself and len(self.task.labels) > _LARGE_WORLD:
            lines.append("Later steps map the rest of the world; nnbf-route stops at the proof.")
        return lines

    def learned_state(self) -> Saved:
        return self._learner.saved_state()

    def restore_learned(self, learned: Saved) -> None:
        self._learner.restore_saved(learned)


class NNBFRouteAgent(NNBFAgent):
    """It stops as soon as its route is proven best, and leaves the rest of the world unknown."""

    _maps_rest = False


class NNBFPaperAgent(NNBFAgent):
    """The rule as printed, on a random walk. Its weights follow how often an edge was walked."""

    uses = ("masks",)
    _rule_for_routes, _exploration_for_routes = "printed", "random"
