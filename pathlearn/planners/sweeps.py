"""The planners that sweep until nothing changes, as their sources print them.

Each generator makes one sweep at a time, and yields whether it changed anything.
"""

import math
from collections.abc import Iterator

import numpy as np

from pathlearn.graph.adjacency import Adjacency
from pathlearn.planners.cycles import NO_CYCLE, node_on_cycle
from pathlearn.planners.relaxation import Search, relax
from pathlearn.support.jit import jit
from pathlearn.support.types import Array


def sweep_until_steady(sweeps: Iterator[bool], arcs: Adjacency, search: Search) -> int:
    """Count the sweeps that change something. Return a node on a cycle, or NO_CYCLE."""
    search.sweeps = count = 0
    while next(sweeps):
        search.sweeps = count = count + 1
        is_power_of_two = count & (count - 1) == 0
        if is_power_of_two and (node := node_on_cycle(arcs.tails, search.arcs)) != NO_CYCLE:
            return node
    return node_on_cycle(arcs.tails, search.arcs)


def over_arcs(arcs: Adjacency, search: Search) -> Iterator[bool]:
    """Kulvicius et al.'s Algorithm 1; with the arcs grouped by head, their Algorithm 2."""
    state = search.distances, search.arcs, search.limbs, search.units
    while True:
        yield _relax_all(arcs.tails, arcs.heads, arcs.costs, *state)


@jit
def _relax_all(
    tails: Array,
    heads: Array,
    costs: Array,
    distances: Array,
    parent_arcs: Array,
    limbs: Array | None,
    units: Array | None,
) -> bool:
    changed = False
    for arc in range(len(costs)):
        if relax(tails[arc], heads[arc], costs[arc], distances, limbs, units):
            parent_arcs[heads[arc]], changed = arc, True
    return changed


def over_neurons(inputs: Adjacency, search: Search, k: float) -> Iterator[bool]:
    """Kulvicius et al.'s Algorithm 3, with the printed weights w = 1 − c/K."""
    weights = np.where(inputs.costs == math.inf, 0.0, 1 - inputs.costs / k)
    search.activations = activations = np.zeros(inputs.num_nodes)
    activations[search.source] = 1
    while True:
        yield _activate_all(
            inputs.offsets, inputs.tails, weights, search.source, activations, search.arcs
        )


@jit
def _activate_all(
    offsets: Array, inputs: Array, weights: Array, source: int, activations: Array, winners: Array
) -> bool:
    changed = False
    for i in range(len(activations)):
        if i == source:
            continue  # Its activation is held at 1.
        for arc in range(offsets[i], offsets[i + 1]):
            weighted_input = activations[inputs[arc]] * weights[arc]
            if weighted_input > activations[i]:
                activations[i], winners[i], changed = weighted_input, arc, True
    return changed


def over_frontier(arcs: Adjacency, search: Search, *, record: bool = False) -> Iterator[bool]:
    """PGX's synchronous rounds: the nodes changed in one round relax their arcs in the next.

    With `record`, `search.rounds` collects each round's changed nodes and their distances.
    """
    n = arcs.num_nodes
    # Row n + u holds u's distance as the round began.
    distances = np.tile(search.distances, 2)
    limbs = None if search.limbs is None else np.tile(search.limbs, (2, 1))
    search.distances = distances[:n]
    frontier, is_changed = np.array([search.source], np.uint32), np.zeros(n, bool)
    state = is_changed, np.empty(n, np.uint32), distances, search.arcs, limbs, search.units
    search.rounds = [] if record else None
    while True:
        if search.rounds is not None:
            search.rounds.append((frontier, distances[frontier]))
        frontier = _relax_frontier(arcs.offsets, arcs.heads, arcs.costs, frontier, *state)
        yield len(frontier) > 0


@jit
def _relax_frontier(
    offsets: Array,
    heads: Array,
    costs: Array,
    frontier: Array,
    is_changed: Array,
    changed: Array,
    distances: Array,
    parent_arcs: Array,
    limbs: Array | None,
    units: Array | None,
) -> Array:
    n, count = len(is_changed), 0
    for u in frontier:
        distances[n + u], is_changed[u] = distances[u], False
        if limbs is not None:
            for k in range(limbs.shape[1]):
                limbs[n + u, k] = limbs[u, k]
    for u in frontier:
        for arc in range(offsets[u], offsets[u + 1]):
            v = heads[arc]
            if relax(n + u, v, costs[arc], distances, limbs, units):
                parent_arcs[v] = arc
                if not is_changed[v]:
                    changed[count], is_changed[v] = v, True
                    count += 1
    return changed[:count].copy()
