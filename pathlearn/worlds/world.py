"""A world's truth: its graph, its changes and its best routes. Agents never see it."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pathlearn.graph import Graph, StochasticGraph
from pathlearn.graph.plain import graph_to_plain
from pathlearn.graph.stochastic import refuse_negative_lengths
from pathlearn.planners import shortest_paths
from pathlearn.support.archive import digest
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Label
from pathlearn.task import Topology
from pathlearn.worlds.dynamics import NO_EDGE
from pathlearn.worlds.ends import far_apart
from pathlearn.worlds.state import WorldMap, WorldState
from pathlearn.worlds.tables import Change, build_tables, number_actions, open_slots

_ALL = slice(None)


class World:
    """`map.graph` has every edge that may ever be open; phase p opens those of `changes[p]`.

    `actions` and `lengths` replace an edge's usual action number and what it takes from the
    reward. `noise` makes the lengths random.
    """

    def __init__(
        self,
        world_map: WorldMap,
        start: Label | None,
        goal: Label | None,
        *,
        changes: Sequence[Change] | None = None,
        noise: StochasticGraph | None = None,
        actions: Array | None = None,
        lengths: Array | None = None,
    ) -> None:
        graph = world_map.graph
        refuse_negative_lengths(graph)
        self.map, self.noise = world_map, noise
        self.actions = number_actions(graph) if actions is None else actions
        self.num_actions = 8 if graph.terrain is not None else int(self.actions.max(initial=0)) + 1
        paid = graph.costs if lengths is None else lengths
        self.mask_penalty = float(paid[np.isfinite(paid)].max(initial=0)) or 1.0
        self.tables = build_tables(graph, self.actions, paid, noise)
        self.changes = list(changes or [Change(0, np.isfinite(graph.costs))])
        self._graphs: dict[int, Graph] = {}
        given = [
            None if end is None else self.node_of(end, role, 0)
            for end, role in ((start, "start"), (goal, "goal"))
        ]
        self.set_ends(*far_apart(self.graph_in(0), *given), phase=0)
        self.first_ends = self.start, self.goal

    def node_of(self, end: Label, role: str, phase: int) -> int:
        try:
            return self.map.graph.index(end)
        except InputError as error:
            raise InputError(f"the {role}: {error}") from None

    def set_ends(self, start: int, goal: int, *, phase: int | None) -> None:
        """Move the start and the goal, which in `phase`, if given, must be connected."""
        name = self.map.graph.node_text
        if start == goal:
            raise InputError(f"the start and the goal are both {name(start)}")
        if phase is not None and self._distances_to(goal, phase)[start] == math.inf:
            raise InputError(
                f"the goal {name(goal)} cannot be reached from the start {name(start)}"
            )
        self.start, self.goal = start, goal
        self._reopen()

    def set_changes(self, changes: Sequence[Change]) -> None:
        self.changes, self._graphs = list(changes), {}
        self._reopen()

    def graph_in(self, phase: int) -> Graph:
        if phase not in self._graphs:
            graph, is_open = self.map.graph, self.changes[phase].open_edges
            self._graphs[phase] = graph if is_open.all() else graph.subset(is_open)
        return self._graphs[phase]

    def state(self, number: int) -> WorldState:
        if number not in self._phases:
            graph, change = self.graph_in(number), self.changes[number]
            tree = shortest_paths(graph, graph.labels[self.start])
            edges = tree.path_edges(graph.labels[self.goal])
            optimum = None if edges is None else np.flatnonzero(change.open_edges)[edges]
            cost = math.inf if edges is None else math.fsum(graph.costs[edges])
            self._phases[number] = WorldState(
                change.open_edges, self.start, self.goal, optimum, cost, change.obstacles
            )
        return self._phases[number]

    def costs_to_go(self, phase: int) -> Array:
        """Each node's distance to the goal."""
        if phase not in self._costs_to_go:
            self._costs_to_go[phase] = self._distances_to(self.goal, phase)
        return self._costs_to_go[phase]

    def give_up_cost(self, phase: int) -> float:
        """More than any route to the goal, so that a dead end is never a short cut."""
        distances = self.costs_to_go(phase)
        return float(2 * distances[np.isfinite(distances)].max() + self.mask_penalty)

    def usable_edges(self, phase: int, edges: Array | slice = _ALL) -> Array:
        """Mark those of `edges` that a mask allows."""
        slots = self.tables.offsets[self.map.graph.sources[edges]] + self.actions[edges]
        usable: Array = self.tables.is_open[phase, slots]
        return usable

    def edges_of(self, nodes: Array, actions: Array) -> Array:
        """The edge of each node's action, or NO_EDGE."""
        offsets, slots = self.tables.offsets, self.tables.slots
        at = offsets[nodes] + actions.astype(np.int64)
        return np.where(at < offsets[nodes + 1], slots["edge"].take(at, mode="clip"), NO_EDGE)

    def topology(self) -> Topology:
        graph, slots = self.map.graph, self.tables.slots
        edges = slots["edge"][self.tables.is_open[0, : len(slots)]]
        tails = graph.sources[edges].astype(np.uint32)
        offsets = np.searchsorted(tails, np.arange(graph.num_nodes + 1)).astype(np.uint32)
        return Topology(offsets, tails, graph.targets[edges].astype(np.uint32), self.actions[edges])

    @cached_property
    def fingerprint(self) -> str:
        """The same for two worlds that differ at most in their start and goal."""
        plain = graph_to_plain(self.map.graph)
        lengths = np.concatenate([plain["costs"], self.tables.parameters])
        with np.errstate(over="ignore"):  # Single precision forgives another machine's last bits.
            rounded = lengths.astype(np.float32)
        changes = [(change.since, change.open_edges) for change in self.changes]
        shape = [plain[name] for name in ("labels", "sources", "targets", "zones")]
        families = None if self.noise is None else self.noise.families.tolist()
        return digest([self.map.kind, shape, rounded, families, changes])

    def _distances_to(self, goal: int, phase: int) -> Array:
        graph = self.graph_in(phase)
        return shortest_paths(graph, graph.labels[goal], direction="in").distances

    def _reopen(self) -> None:
        self.tables = open_slots(self.tables, self.map.graph, self.changes, self.goal)
        self._phases: dict[int, WorldState] = {}
        self._costs_to_go: dict[int, Array] = {}
