"""A world's truth: its graph, its changes and its best routes. Agents never see it."""

import copy
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from pathlearn.graph import Graph, StochasticGraph
from pathlearn.graph.plain import graph_to_plain
from pathlearn.graph.stochastic import refuse_negative_lengths
from pathlearn.planners import shortest_paths
from pathlearn.support.archive import digest
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Label
from pathlearn.worlds.dynamics import NO_EDGE, OPEN
from pathlearn.worlds.ends import far_apart
from pathlearn.worlds.grid import is_grid, with_walls
from pathlearn.worlds.schedule import Phase
from pathlearn.worlds.state import WorldMap, WorldState
from pathlearn.worlds.tables import Tables, add_phases, dead_ends, lay_out_slots, number_actions

_ALL = slice(None)


class World:
    """A graph, its `phases` and two ends. A world is never changed, so envs can share one.

    `map.graph` has every edge that may ever be open. `noise` makes the lengths random. `actions`
    and `lengths` replace an edge's usual action number and what it takes from the reward, and
    `num_actions` leaves room for the actions of other layouts.
    """

    start: int
    goal: int

    def __init__(
        self,
        world_map: WorldMap,
        start: Label | None,
        goal: Label | None,
        *,
        phases: Sequence[Phase] | None = None,
        noise: StochasticGraph | None = None,
        actions: Array | None = None,
        lengths: Array | None = None,
        num_actions: int | None = None,
    ) -> None:
        graph = world_map.graph
        refuse_negative_lengths(graph)
        self.map, self.noise = world_map, noise
        self.phases = list(phases or [Phase(0, np.isfinite(graph.costs))])
        self.actions = number_actions(graph) if actions is None else actions
        in_use = graph.moves if is_grid(graph) else int(self.actions.max(initial=0)) + 1
        self.num_actions = num_actions or in_use
        paid = graph.costs if lengths is None else lengths
        self.mask_penalty = float(paid[np.isfinite(paid)].max(initial=0)) or 1.0
        self._graphs: dict[int, Graph] = {}
        self._states: dict[int, WorldState] = {}
        self._costs_to_go: dict[int, Array] = {}
        given = [
            None if end is None else self.node_of(end, role, 0)
            for end, role in ((start, "start"), (goal, "goal"))
        ]
        self.start, self.goal = self.first_ends = far_apart(self.graph_in(0), *given)
        self.check_ends(0)
        self._bare = lay_out_slots(graph, self.actions, paid, noise, num_actions)

    def with_ends(self, start: int, goal: int) -> Self:
        world = copy.copy(self)
        vars(world).update(start=start, goal=goal, _states={})
        if goal != self.goal:
            vars(world).update(_costs_to_go={})
            if self.map.graph.zones is not None:
                vars(world).pop("tables", None)
        return world

    def with_phases(self, phases: Sequence[Phase]) -> Self:
        world = copy.copy(self)
        vars(world).update(phases=list(phases), _graphs={}, _states={}, _costs_to_go={})
        for derived in ("tables", "fingerprint"):
            vars(world).pop(derived, None)
        return world

    def node_of(self, end: Label, role: str, phase: int) -> int:
        """The node that a start or a goal names."""
        graph, node, blocked = self.map.graph, self._named(end, role), self.phases[phase].blocked
        if blocked is not None and blocked[node]:
            fault = "cell {} is on a wall" if is_grid(graph) else "node {} is blocked"
            raise InputError(f"the {role}: {fault.format(graph.node_text(node))}")
        return node

    def check_ends(self, phase: int) -> None:
        name = self.map.graph.node_text
        if self.start == self.goal:
            raise InputError(f"the start and the goal are both {name(self.start)}")
        if self.state(phase).optimum is None:
            raise InputError(
                f"the goal {name(self.goal)} cannot be reached from the start {name(self.start)}"
            )

    @cached_property
    def tables(self) -> Tables:
        return add_phases(self._bare, self.map.graph, self.phases, self.goal)

    @cached_property
    def unit_positions(self) -> Array:
        """The nodes' positions, scaled into [−1, 1] without a change of shape."""
        positions = self.map.graph.positions
        if positions is None:
            raise InputError("this graph has no positions, so the observation must be 'node'")
        low, high = positions.min(axis=0), positions.max(axis=0)
        scaled: Array = (2 * positions - low - high) / ((high - low).max() or 1)
        return scaled.clip(-1, 1).astype(np.float32)

    def costs_in(self, phase: int) -> Array:
        """The true expected length of each edge of the map."""
        costs, scales = self.map.graph.costs, self.phases[phase].scales
        return costs if scales is None else costs * scales

    def graph_in(self, number: int) -> Graph:
        """The open edges of a phase, with their true expected lengths."""
        if number not in self._graphs:
            graph, phase = self.map.graph, self.phases[number]
            if phase.scales is not None or not phase.open_edges.all():
                edges = graph.sources, graph.targets, self.costs_in(number)
                graph = graph.with_edges(*(each[phase.open_edges] for each in edges))
                graph.undirected &= phase.closed is None and phase.scales is None
                if phase.blocked is not None and is_grid(graph):
                    graph.terrain = with_walls(graph, phase.blocked)
            if len(self._graphs) > 2:  # A long schedule would fill the memory.
                self._graphs.clear()
            self._graphs[number] = graph
        return self._graphs[number]

    def state(self, number: int) -> WorldState:
        if number not in self._states:
            graph, phase = self.graph_in(number), self.phases[number]
            tree = shortest_paths(graph, graph.labels[self.start])
            edges = tree.path_edges(graph.labels[self.goal])
            self._states[number] = WorldState(
                phase.open_edges,
                self.start,
                self.goal,
                None if edges is None else np.flatnonzero(phase.open_edges)[edges],
                math.inf if edges is None else math.fsum(graph.costs[edges]),
                phase.obstacles,
                phase.blocked,
                None if phase.scales is None else self.costs_in(number),
            )
        return self._states[number]

    def costs_to_go(self, phase: int) -> Array:
        """Each node's distance to the goal."""
        if phase not in self._costs_to_go:
            graph = self.graph_in(phase)
            tree = shortest_paths(graph, graph.labels[self.goal], direction="in")
            self._costs_to_go[phase] = tree.distances
        return self._costs_to_go[phase]

    def give_up_cost(self, phase: int) -> float:
        """More than any route to the goal, so that a dead end is never a short cut."""
        distances = self.costs_to_go(phase)
        return float(2 * distances[np.isfinite(distances)].max() + self.mask_penalty)

    def dead_end_penalty(self, *, ignoring_walls: bool) -> float:
        """More than any route costs. `ignoring_walls`, it betrays nothing of walls or ends."""
        graph = self.map.graph
        if self._has_ways_back:
            return 0.0
        if ignoring_walls:  # A route leaves each node at most once.
            longest, is_finite = np.zeros(graph.num_nodes), np.isfinite(graph.costs)
            np.maximum.at(longest, graph.sources[is_finite], graph.costs[is_finite])
            return float(longest.sum() + self.mask_penalty)
        if not dead_ends(graph, self.goal).any():
            return 0.0
        return max(map(self.give_up_cost, range(len(self.phases))))

    def usable_edges(self, phase: int, edges: Array | slice = _ALL) -> Array:
        """Mark those of `edges` that a mask allows."""
        slots = self.tables.offsets[self.map.graph.sources[edges]] + self.actions[edges]
        usable: Array = self.tables.flags[phase, slots] & OPEN != 0
        return usable

    def edges_of(self, nodes: Array, actions: Array) -> Array:
        """The edge of each node's action, or NO_EDGE."""
        offsets, slots = self._bare.offsets, self._bare.slots
        at = offsets[nodes] + actions.astype(np.int64)
        return np.where(at < offsets[nodes + 1], slots["edge"].take(at, mode="clip"), NO_EDGE)

    @cached_property
    def fingerprint(self) -> str:
        """The same for two worlds that differ at most in their start and goal."""
        plain = graph_to_plain(self.map.graph)
        lengths = np.concatenate([plain["costs"], self._bare.parameters])
        with np.errstate(over="ignore"):  # Single precision forgives another machine's last bits.
            rounded = lengths.astype(np.float32)
        phases = [
            (phase.since, phase.open_edges, *([] if phase.scales is None else [phase.scales]))
            for phase in self.phases
        ]
        shape = [plain[name] for name in ("labels", "sources", "targets", "zones")]
        families = None if self.noise is None else self.noise.families.tolist()
        letters = [] if self.map.letters is None else [list(self.map.letters)]
        return digest([self.map.kind, shape, rounded, families, phases, *letters])

    @cached_property
    def _has_ways_back(self) -> bool:
        """Is every way into a node also a way out of it, whatever the goal?"""
        graph = self.map.graph
        is_two_way = graph.undirected and graph.zones is None and np.isfinite(graph.costs).all()
        # A graph stays marked as undirected when `subset` takes some of its edges away.
        return bool(is_two_way) and not dead_ends(graph, self.goal).any()

    def _named(self, end: Label, role: str) -> int:
        try:
            return self.map.graph.index(end)
        except InputError as error:
            raise InputError(f"the {role}: {error}") from None
