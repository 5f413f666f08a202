"""How the automata on a finished walk change their probabilities."""

import math

from pathlearn.agents.automata.memory import STUCK
from pathlearn.agents.sampling.samples import Row
from pathlearn.graph.sampling import uniform
from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array

_MEMORY_PER_EDGE = 20  # Walks, in which a sample's weight falls to 1/e if the world can change.


@leaf_jit
def is_enabled(state: Row, nodes: Array, edge: Row) -> bool:
    """Not if it is closed, or leads to a node that the walk reached no later than its tail."""
    head = nodes[edge.head]
    return bool(not edge.closed and (head.walk != state.walk or head.hops > nodes[edge.tail].hops))


@leaf_jit
def enabled_mass(state: Row, offsets: Array, edges: Array, nodes: Array, node: int) -> float:
    mass = 0.0
    for e in range(offsets[node], offsets[node + 1]):
        mass += edges[e].p * is_enabled(state, nodes, edges[e])
    return mass


@leaf_jit
def reward(state: Row, offsets: Array, edges: Array, nodes: Array, rate: float) -> None:
    """p ← p + a(1 − p) for each choice, among the actions that were enabled when it was made."""
    for hop in range(state.hops):
        chosen = edges[nodes[hop].path]
        mass = enabled_mass(state, offsets, edges, nodes, chosen.tail)
        for e in range(offsets[chosen.tail], offsets[chosen.tail + 1]):
            edges[e].p *= 1 - rate * is_enabled(state, nodes, edges[e])
        chosen.p += rate * mass


@leaf_jit
def penalise(state: Row, offsets: Array, edges: Array, nodes: Array, rate: float) -> None:
    """p ← (1 − b)p for each choice; the other enabled actions share what it loses."""
    for hop in range(state.hops):
        chosen = edges[nodes[hop].path]
        first, last = offsets[chosen.tail], offsets[chosen.tail + 1]
        mass, others = enabled_mass(state, offsets, edges, nodes, chosen.tail), -1
        for e in range(first, last):
            others += edges[e].p > 0 and is_enabled(state, nodes, edges[e])
        if others:
            for e in range(first, last):
                if edges[e].p > 0 and is_enabled(state, nodes, edges[e]):
                    edges[e].p = (1 - rate) * edges[e].p + rate * mass / others
            chosen.p -= rate * mass / others


@leaf_jit
def pursue(state: Row, offsets: Array, edges: Array, nodes: Array, rate: float) -> None:
    """From the walk's end back, each automaton moves towards the action that it estimates best.

    If the world can change, so do all the others, and every estimate fades.
    """
    last = edges[nodes[state.hops - 1].path].head
    if last != state.goal:
        _estimate(state, offsets, edges, nodes, last)
    for hop in range(state.hops - 1, -1, -1):
        _move_towards_best(state, offsets, edges, nodes, edges[nodes[hop].path].tail, rate)
    if state.can_change:
        for node in range(len(nodes)):
            if nodes[node].walk != state.walk and node != state.goal:
                _move_towards_best(state, offsets, edges, nodes, node, rate)
        kept = 1 - 1 / (_MEMORY_PER_EDGE * len(edges))
        for edge in edges:
            edge.samples, edge.closed = kept * edge.samples, kept * edge.closed


@leaf_jit
def _move_towards_best(
    state: Row, offsets: Array, edges: Array, nodes: Array, node: int, rate: float
) -> None:
    best = _estimate(state, offsets, edges, nodes, node)
    if best != STUCK:
        for e in range(offsets[node], offsets[node + 1]):
            edges[e].p *= 1 - rate
        edges[best].p += rate


@leaf_jit
def _estimate(state: Row, offsets: Array, edges: Array, nodes: Array, node: int) -> int:
    """Update a node's cost to go, and return its best action; of equals, one at random.

    An action's estimate is its mean length plus its neighbour's cost to go. Both start at zero,
    so an untried action looks good.
    """
    best, to_go, ties = STUCK, math.inf, 0
    for e in range(int(offsets[node]), int(offsets[node + 1])):
        edge = edges[e]
        head, length = nodes[edge.head], edge.mean
        if state.can_change:
            # One imagined sample of 0 never fades, so an edge long untried looks good again.
            length *= edge.samples / (edge.samples + 1)
            length += edge.closed * state.longest * len(nodes)
        estimate = length + head.to_go
        if not is_enabled(state, nodes, edge) and head.length == nodes[node].length:
            estimate += state.longest  # A cycle of zero length would look free for ever.
        if edge.p > 0 and estimate <= to_go and estimate < math.inf:
            ties = ties + 1 if estimate == to_go else 1
            if ties == 1 or uniform(state) * ties < 1:
                best, to_go = e, estimate
    nodes[node].to_go = to_go
    return best
