"""A world laid out as the flat arrays that `dynamics` reads."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pathlearn.graph import Graph, StochasticGraph
from pathlearn.graph.adjacency import group_by_tail
from pathlearn.graph.terrain import COMPASS
from pathlearn.support.types import Array
from pathlearn.worlds.dynamics import NO_EDGE, SLOT

NEVER = np.iinfo(np.int64).max
_MOST_PADDED_SLOTS = 1 << 20


class Change(NamedTuple):
    """The obstacles, and the edges that they leave open, from move `since` on."""

    since: int
    open_edges: Array
    obstacles: tuple[Any, ...] = ()


class Tables(NamedTuple):
    """Row p of `is_open` has a flag for each slot, then one for each node that has a way out."""

    offsets: Array
    slots: Array
    is_open: Array
    phase_ends: Array
    parameters: Array


def number_actions(graph: Graph) -> Array:
    """Give each edge its action: its compass point on a map, else its rank at its node."""
    if graph.terrain is not None and graph.positions is not None:
        dx, dy = (graph.positions[graph.targets] - graph.positions[graph.sources]).astype(int).T
        points = np.zeros((3, 3), np.int32)
        points[tuple(np.transpose(COMPASS))] = range(len(COMPASS))
        return points[dx, dy]
    arcs = group_by_tail(graph.num_nodes, graph.sources, graph.targets, graph.costs)
    actions = np.empty(graph.num_edges, np.int32)
    actions[arcs.edges] = np.arange(graph.num_edges) - arcs.offsets[arcs.tails]
    return actions


def build_tables(
    graph: Graph, actions: Array, lengths: Array, noise: StochasticGraph | None
) -> Tables:
    """Lay out the slots. `open_slots` then opens them."""
    widths = np.zeros(graph.num_nodes, np.int32)
    np.maximum.at(widths, graph.sources, actions + 1)
    if int(widths.max()) * len(widths) <= min(3 * int(widths.sum()), _MOST_PADDED_SLOTS):
        widths[:] = widths.max()  # Loops of one length are loops that a processor can predict.
    offsets = np.concatenate([[0], widths.cumsum()]).astype(np.uint32)
    slots, at = np.zeros(offsets[-1], SLOT), offsets[graph.sources] + actions
    slots["edge"] = NO_EDGE
    slots["edge"][at], slots["head"][at] = np.arange(graph.num_edges), graph.targets
    slots["length"][at] = lengths
    parameters = np.empty(0)
    if noise is not None:
        slots["family"][at], parameters = noise.families, noise.parameters
        slots["first_parameter"][at] = noise.offsets[:-1]
        slots["last_parameter"][at] = noise.offsets[1:]
    return Tables(offsets, slots, np.empty((0, 0), bool), np.empty(0, np.int64), parameters)


def open_slots(tables: Tables, graph: Graph, changes: Sequence[Change], goal: int) -> Tables:
    """Open each change's edges, but none into a zone other than the goal."""
    enterable = np.ones(graph.num_edges, bool)
    if graph.zones is not None:
        enterable = ~graph.zones[graph.targets] | (graph.targets == goal)
    edges = tables.slots["edge"]
    is_open = np.zeros((len(changes), len(edges) + graph.num_nodes), bool)
    for row, change in zip(is_open, changes, strict=True):
        usable = change.open_edges & enterable
        row[: len(edges)] = usable[edges] & (edges != NO_EDGE)
        row[len(edges) :][graph.sources[usable]] = True
    ends = np.array([*(change.since for change in changes[1:]), NEVER], np.int64)
    return tables._replace(is_open=is_open, phase_ends=ends)
