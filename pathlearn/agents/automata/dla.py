"""Beigy and Meybodi's distributed learning automata, as printed and with defaults that work."""

import math
from collections.abc import Callable
from typing import Any, ClassVar, Literal, get_args

import gymnasium as gym
import numpy as np

from pathlearn.agents.automata import kernels
from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.agents.links.declared import DeclaredLink
from pathlearn.agents.planning import KnownEdges, PlanningAgent
from pathlearn.agents.sampling.walks import RoutePlanner, topology_of
from pathlearn.graph.sampling import stream_state
from pathlearn.planners.nnbf import costs_of_weights
from pathlearn.support.options import check_range
from pathlearn.support.types import Info, Observation

Threshold = Literal["record-low", "moving-average"]
Update = Literal["reward-inaction", "reward-penalty", "pursuit"]
# It returns its steps and episodes, whether a walk is under way, and where it left the env.
CompiledLoop = Callable[..., tuple[int, int, bool, Observation, Info]]


class DLAAgent(PlanningAgent):
    """Walk k is learned from at the rate `a / (b + eta·k)`.

    It converges when a walk's probability reaches `stop_at`, and gives up after `max_walks`.
    `threshold` decides which walks the two reward rules reward; pursuit needs none.
    """

    saved = ("_state", "_edges", "_nodes", "_is_walking")
    _avoids_dead_ends: ClassVar[bool] = True

    def __init__(
        self,
        env: gym.Env[Any, Any],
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
        self.max_walks = max_walks
        rules = get_args(Threshold).index(threshold), get_args(Update).index(update)
        self._fresh_state = np.zeros(1, kernels.STATE)
        for name, value in zip(
            kernels.STATE.names or (), (*rules, a, b, eta, stop_at), strict=False
        ):
            self._fresh_state[name] = value
        self.ends_moved()

    @property
    def stops_itself(self) -> bool:
        return True

    @property
    def finished(self) -> bool:
        return self.converged or self._state["k"].item() >= self.max_walks

    def ends_moved(self) -> None:
        """The probabilities are for one start and goal, so begin again."""
        self._topology = edges = topology_of(self.task)
        self._state = self._fresh_state.copy()
        self._state["goal"], self._state["state"] = self.task.goal, stream_state(self.rng)
        self._state["k"], self._state["threshold"] = 2, math.inf
        self._nodes = np.zeros(len(self.task.labels), kernels.NODE)
        self._edges = np.zeros(len(edges.tails), kernels.EDGE)
        self._edges["tail"], self._edges["head"] = edges.tails, edges.heads
        offered = (
            RoutePlanner(self.task).is_useful
            if self._avoids_dead_ends
            else np.ones(len(edges.tails))
        )
        self._edges["p"] = offered / np.bincount(edges.tails, offered)[edges.tails].clip(1)
        self._is_walking, self._chosen = False, kernels.STUCK

    def begin_episode(self, view: View) -> None:
        kernels.begin_one(self._state, self._nodes, view.node)
        self._is_walking = True

    def act(self, view: View) -> int | None:
        if not self._is_walking:
            return None
        self._chosen = kernels.choose_one(*self._arrays(), view.node)
        return int(self._topology.actions[self._chosen])

    def observe(self, move: Move) -> None:
        ended = move.terminated or move.truncated
        if kernels.record_one(*self._arrays(), self._chosen, move.length, ended):
            self._is_walking, self.converged = False, bool(self._state["converged"][0])

    def known_edges(self) -> KnownEdges:
        """The plan is the most probable path: NN-BF with the probabilities as weights."""
        edges, weights = self._topology, self._edges["p"].clip(max=1)
        return KnownEdges(edges.tails, edges.heads, costs_of_weights(weights), edges.actions)

    def edge_values(self) -> EdgeValues:
        edges = self._topology
        return EdgeValues("probability", edges.tails, edges.actions, self._edges["p"].copy())

    def plan_probability(self) -> float | None:
        return math.exp(-self._replan().cost)

    def learn_in(self, loop: CompiledLoop) -> None:
        """Learn in a compiled loop, which steps the env and the automata by their own kernels."""
        assert isinstance(self._link, DeclaredLink)
        self._resume_episode()
        if not self.episodes:
            self._link.reset(self.seed)
        is_walking = self._is_walking and self._view is not None
        steps, episodes, self._is_walking, observation, info = loop(
            self.max_walks, is_walking, self._topology.actions, *self._arrays()
        )
        self.steps, self.episodes = self.steps + steps, self.episodes + episodes
        self.converged = bool(self._state["converged"][0])
        self._view = self._link.view_at(observation, info)

    def _arrays(self) -> tuple[Any, Any, Any, Any]:
        return self._state, self._topology.offsets, self._edges, self._nodes


class DLAPaperAgent(DLAAgent):
    """Algorithm 1 with the settings of section 5.3. Its rates sum to too little for it to stop."""

    _avoids_dead_ends = False

    def __init__(
        self,
        env: gym.Env[Any, Any],
        seed: int = 0,
        *,
        update: Update = "reward-inaction",
        threshold: Threshold = "record-low",
        a: float = 0.0065,
        eta: float = 1.0,
        **others: Any,
    ) -> None:
        super().__init__(env, seed, update=update, threshold=threshold, a=a, eta=eta, **others)
