"""A world laid out as the flat arrays that `dynamics` reads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pathlearn.graph import Graph, StochasticGraph
from pathlearn.graph.adjacency import group_by_tail
from pathlearn.graph.lengths import Family
from pathlearn.support.memory import check_memory
from pathlearn.support.types import Array
from pathlearn.worlds.dynamics import (
    BLOCKED,
    INTO_ZONE,
    NEVER_A_WAY_OUT,
    NO_EDGE,
    NO_WAY_OUT,
    OPEN,
    SLOT,
)
from pathlearn.worlds.grid import compass_points, is_grid
from pathlearn.worlds.schedule import Phase

NEVER = np.iinfo(np.int64).max
_MOST_PADDED_SLOTS = 1 << 20


class Tables(NamedTuple):
    """Row p of `flags` is for phase p: a byte for each slot, each node, and all that is no node.

    Where phases differ in their lengths, `slots` has a copy for each, one after the other.
    `parameters` are those of the random lengths.
    """

    offsets: Array
    slots: Array
    flags: Array
    phase_ends: Array
    parameters: Array


def number_actions(graph: Graph) -> Array:
    """Give each edge its action: its compass point on a grid, else its rank at its node."""
    if is_grid(graph):
        return compass_points(graph)
    arcs = group_by_tail(graph.num_nodes, graph.sources, graph.targets, graph.costs)
    actions = np.empty(graph.num_edges, np.int32)
    actions[arcs.edges] = np.arange(graph.num_edges) - arcs.offsets[arcs.tails]
    return actions


def lay_out_slots(
    graph: Graph, actions: Array, lengths: Array, noise: StochasticGraph | None, width: int | None
) -> Tables:
    """Make tables with no phase yet. With a `width`, each node has that many slots."""
    widths = np.zeros(graph.num_nodes, np.int32)
    np.maximum.at(widths, graph.sources, actions + 1)
    if width or int(widths.max()) * len(widths) <= min(3 * int(widths.sum()), _MOST_PADDED_SLOTS):
        widths[:] = width or widths.max()  # Loops of one length are loops that can be predicted.
    offsets = np.concatenate([[0], widths.cumsum()]).astype(np.uint32)
    slots, at = np.zeros(offsets[-1], SLOT), offsets[graph.sources] + actions
    slots["edge"] = NO_EDGE
    slots["edge"][at], slots["head"][at] = np.arange(graph.num_edges), graph.targets
    parameters = np.empty(0)
    if noise is not None:
        lengths = np.where(noise.families == Family.FIXED, lengths, 1.0)
        slots["family"][at], parameters = noise.families, np.array(noise.parameters, float)
        slots["first_parameter"][at] = noise.offsets[:-1]
        slots["last_parameter"][at] = noise.offsets[1:]
    slots["length"][at] = lengths
    return Tables(offsets, slots, np.empty((0, 0), np.uint8), np.empty(0, np.int64), parameters)


def enterable_edges(graph: Graph, goal: int) -> Array:
    """Mark the edges of finite length that lead into no zone other than the goal."""
    enterable: Array = np.isfinite(graph.costs)
    if graph.zones is not None:
        enterable &= ~graph.zones[graph.targets] | (graph.targets == goal)
    return enterable


def dead_ends(graph: Graph, goal: int) -> Array:
    """Mark the nodes that can be entered, and that no change could give a way out."""
    enterable, is_dead_end = enterable_edges(graph, goal), np.zeros(graph.num_nodes, bool)
    is_dead_end[graph.targets[enterable]] = True
    is_dead_end[graph.sources[enterable]] = False
    return is_dead_end


def add_phases(bare: Tables, graph: Graph, phases: Sequence[Phase], goal: int) -> Tables:
    edges, enterable = bare.slots["edge"], enterable_edges(graph, goal)
    when_open = enterable * np.uint8(OPEN)
    if graph.zones is not None:
        when_open |= graph.zones[graph.targets] * np.uint8(INTO_ZONE)
    when_stuck = np.where(dead_ends(graph, goal), NO_WAY_OUT | NEVER_A_WAY_OUT, NO_WAY_OUT)
    flags = np.full((len(phases), len(edges) + graph.num_nodes + 1), BLOCKED, np.uint8)
    for row, phase in zip(flags, phases, strict=True):
        of_slots, of_nodes = row[: len(edges)], row[len(edges) : -1]
        of_slots[:] = (when_open * phase.open_edges)[edges] * (edges != NO_EDGE)
        of_nodes[:] = when_stuck
        of_nodes[graph.sources[phase.open_edges & enterable]] = 0
        if phase.blocked is not None:
            of_nodes[phase.blocked] |= BLOCKED
    ends = np.array([*(phase.since for phase in phases[1:]), NEVER], np.int64)
    return bare._replace(slots=_scaled(bare.slots, phases), flags=flags, phase_ends=ends)


def _scaled(slots: Array, phases: Sequence[Phase]) -> Array:
    if all(phase.scales is None for phase in phases):
        return slots
    check_memory(len(phases) * slots.nbytes, f"scaling lengths in {len(phases):,} phases")
    copies = np.tile(slots, (len(phases), 1))
    for copy, phase in zip(copies, phases, strict=True):
        if phase.scales is not None:
            copy["length"] *= phase.scales[slots["edge"]]
    return copies.ravel()
