"""Beigy and Meybodi's distributed learning automata, as printed and with defaults that work."""

import math
from collections.abc import Callable
from typing import ClassVar, NamedTuple

import numpy as np

from pathlearn.agents.automata import kernels
from pathlearn.agents.automata.memory import Automata, Threshold, Update
from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.agents.links.declared import DeclaredLink
from pathlearn.agents.planning import KnownEdges, PlanningAgent
from pathlearn.agents.sampling.checks import checked_length, own_arrays
from pathlearn.agents.sampling.routes import RoutePlanner, topology_of
from pathlearn.graph.sampling import stream_state
from pathlearn.planners.nnbf import costs_of_weights
from pathlearn.support.errors import InputError, note
from pathlearn.support.options import check_range
from pathlearn.support.types import Env, Info, Observation, Saved


class Progress(NamedTuple):
    """What a compiled loop did, and where it left the env."""

    steps: int
    episodes: int
    observation: Observation
    info: Info


class DLAAgent(PlanningAgent):
    """Each node keeps a probability for each of its edges, and a walk draws from them.

    `env` has random lengths, and `seed` seeds it and the draws. After each walk, `update` moves
    the probabilities: "pursuit" towards the edges estimated best, and "reward-inaction" and
    "reward-penalty" towards the walk if it beat the `threshold`. That is the "moving-average" of
    recent walks, the "mean" of all walks, or the paper's "record-low". Walk k is learned from at
    the rate `a / (b + eta·k)`.

    It converges when a walk's probability reaches `stop_at`, unless the world can change, and it
    gives up after `max_walks`.
    """

    saved = ("automata",)
    uses = ("masks", "edges")
    _avoids_dead_ends: ClassVar[bool] = True

    def __init__(
        self,
        env: Env,
        seed: int = 0,
        *,
        update: Update = "pursuit",
        threshold: Threshold = "moving-average",
        a: float = 0.004,
        b: float = 1.0,
        eta: float = 0.0,
        stop_at: float = 0.9,
        max_walks: int = 900_000,
    ) -> None:
        super().__init__(env, seed)
        check_range("a", a, 1e-12, 0.999)
        check_range("b", b, 1)
        check_range("eta", eta, 0, 1)
        check_range("stop_at", stop_at, 0.01, 0.9999)
        check_range("max_walks", max_walks, 1)
        if self.task.ends_vary or self.task.layouts_vary:
            raise InputError(
                "the automata's probabilities serve one start and goal, and here each episode has "
                "its own; thompson keeps what it knows from one to the next"
            )
        if update == "pursuit" and threshold != "moving-average" and self._avoids_dead_ends:
            note(f'pursuit needs no threshold; to use "{threshold}", set update="reward-inaction"')
        self.max_walks = max_walks
        self._rules = update, threshold, {"a": a, "b": b, "eta": eta, "stop_at": stop_at}
        self.ends_moved()

    def __setstate__(self, state: Saved) -> None:
        vars(self).update(state, automata=Automata(**own_arrays(state["automata"]._asdict())))

    @property
    def stops_itself(self) -> bool:
        return not self.task.can_change

    @property
    def finished(self) -> bool:
        return self.converged or self.automata.states["k"].item() >= self.max_walks

    def ends_moved(self) -> None:
        """The probabilities are for one start and goal, so begin again."""
        offered = np.arange(len(topology_of(self.task).tails))
        if self._avoids_dead_ends:
            offered = RoutePlanner(self.task, self.seed).useful
        self.automata = Automata.fresh(self.task, offered, stream_state(self.rng), *self._rules)

    def begin_episode(self, view: View) -> None:
        kernels.begin_walk(self.automata.states, self.automata.nodes)
        self._look(view)

    def act(self, view: View) -> int | None:
        is_walking = self.automata.states["is_walking"].item()
        return int(kernels.choose(*self.automata)) if is_walking else None

    def observe(self, move: Move) -> None:
        self._look(move.after)
        if move.before.mask[move.action]:
            ended = bool(move.terminated or move.truncated)
            self.converged = kernels.record(*self.automata, checked_length(move.length), ended)
        else:
            self.automata.states["is_walking"] = False

    def known_edges(self) -> KnownEdges:
        """The plan is the most probable path: NN-BF with the probabilities as weights."""
        edges = self.automata.edges
        weights = np.where(edges["closed"], 0, edges["p"].clip(max=1))
        return KnownEdges(edges["tail"], edges["head"], costs_of_weights(weights), edges["action"])

    def edge_values(self) -> EdgeValues:
        edges = self.automata.edges.copy()
        return EdgeValues("probability", edges["tail"], edges["action"], edges["p"])

    def plan_probability(self) -> float | None:
        return math.exp(-self._replan().cost)

    def learned_state(self) -> Saved:
        return self.automata.saved_state()

    def restore_learned(self, learned: Saved) -> None:
        self.automata.restore(learned)

    def learn_in(self, loop: Callable[[Automata], Progress]) -> None:
        """Learn in a compiled `loop`, which steps the env and the automata by their own kernels."""
        assert isinstance(self._link, DeclaredLink)
        self._resume_episode()
        if not self.episodes:
            self._link.reset(self.seed)
        if self._view is None:
            self.automata.states["is_walking"] = False
        progress = loop(self.automata)
        self.steps += progress.steps
        self.episodes += progress.episodes
        self.converged = bool(self.automata.states["converged"].item())
        self._view = self._link.view_at(progress.observation, progress.info)

    def _look(self, view: View) -> None:
        if self.task.can_change and 0 <= view.node < len(self.automata.nodes):
            mask = np.array(view.mask, np.int8)
            kernels.look(self.automata.offsets, self.automata.edges, view.node, mask)


class DLAPaperAgent(DLAAgent):
    """Algorithm 1 with the settings of section 5.3. Its rates sum to too little for it to stop.

    The parameters are `DLAAgent`'s. It also offers edges from which the goal cannot be reached.
    """

    _avoids_dead_ends = False

    def __init__(
        self,
        env: Env,
        seed: int = 0,
        *,
        update: Update = "reward-inaction",
        threshold: Threshold = "record-low",
        a: float = 0.0065,
        eta: float = 1.0,
        **others: float,
    ) -> None:
        super().__init__(env, seed, update=update, threshold=threshold, a=a, eta=eta, **others)  # type: ignore[arg-type]
