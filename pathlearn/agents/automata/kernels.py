"""Distributed learning automata, compiled. The Gymnasium path and the fast loop both use these.

Each node is an automaton with a probability for each of its edges. `state` holds the settings
and the walk in progress; `edges` and `nodes` hold what has been learned.
"""

import math
from typing import Any

import numpy as np

from pathlearn.graph.sampling import uniform
from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array

RECORD_LOW, MOVING_AVERAGE = range(2)
REWARD_INACTION, REWARD_PENALTY, PURSUIT = range(3)
STUCK = -1
_WARM_UP_WALKS, _AVERAGED_WALKS, _PENALTY_SHARE = 10, 50, 0.01

STATE = np.dtype(
    [
        ("threshold_rule", "i8"),
        ("update_rule", "i8"),
        ("a", "f8"),
        ("b", "f8"),
        ("eta", "f8"),
        ("stop_at", "f8"),
        ("goal", "i8"),
        ("state", "u8"),  # The random stream.
        ("k", "i8"),  # The paper's iteration number, from 2.
        ("warm_up", "i8"),
        ("mean", "f8"),  # L̄
        ("threshold", "f8"),  # T
        ("longest", "f8"),  # Of all the samples so far.
        ("converged", "i8"),
        ("walk", "i8"),
        ("hops", "i8"),
        ("length", "f8"),
    ]
)
EDGE = np.dtype([("tail", "i8"), ("head", "i8"), ("p", "f8"), ("mean", "f8"), ("samples", "i8")])
# A node was reached after `hops` edges, and the `length`, of walk number `walk`. Row i's `path` is
# that walk's edge i.
NODE = np.dtype([("walk", "i8"), ("hops", "i8"), ("length", "f8"), ("path", "i8"), ("to_go", "f8")])


@leaf_jit
def begin_walk(state: Any, nodes: Array, start: Any) -> None:
    state.walk, state.hops, state.length = state.walk + 1, 0, 0.0
    _reach(state, nodes[start])


@leaf_jit
def _reach(state: Any, node: Any) -> None:
    node.walk, node.hops, node.length = state.walk, state.hops, state.length


@leaf_jit
def _is_enabled(state: Any, nodes: Array, edge: Any) -> Any:
    """An edge is disabled if it leads to a node that the walk reached no later than its tail."""
    head = nodes[edge.head]
    return head.walk != state.walk or head.hops > nodes[edge.tail].hops


@leaf_jit
def _enabled_mass(state: Any, offsets: Array, edges: Array, nodes: Array, node: int) -> float:
    mass = 0.0
    for e in range(offsets[node], offsets[node + 1]):
        mass += edges[e].p * _is_enabled(state, nodes, edges[e])
    return mass


@leaf_jit
def choose(state: Any, offsets: Array, edges: Array, nodes: Array, node: Any) -> int:
    """Draw one of the node's enabled edges, by their renormalised probabilities."""
    chance, chosen = uniform(state) * _enabled_mass(state, offsets, edges, nodes, node), STUCK
    for e in range(np.int64(offsets[node]), np.int64(offsets[node + 1])):
        if edges[e].p > 0 and _is_enabled(state, nodes, edges[e]):
            chance, chosen = chance - edges[e].p, e
            if chance <= 0:
                break
    return chosen


@leaf_jit
def record(
    state: Any, offsets: Array, edges: Array, nodes: Array, e: int, length: float, ended: bool
) -> bool:
    """Add an edge to the walk. If the walk is over, learn from it and return True."""
    edge = edges[e]
    edge.samples += 1
    edge.mean += (length - edge.mean) / edge.samples
    nodes[state.hops].path = e
    state.hops, state.length = state.hops + 1, state.length + length
    state.longest = max(state.longest, length)
    _reach(state, nodes[edge.head])

    arrived = edge.head == state.goal
    if not (arrived or ended) and _enabled_mass(state, offsets, edges, nodes, edge.head) > 0:
        return False
    if state.update_rule != PURSUIT and state.warm_up < _WARM_UP_WALKS:
        if arrived:  # Line 3: L̄₁ is the mean length of some random paths.
            state.warm_up += 1
            state.mean += (state.length - state.mean) / state.warm_up
        return True

    rate = state.a / (state.b + state.eta * state.k)
    if state.update_rule == PURSUIT:
        _pursue(state, offsets, edges, nodes, rate)
    elif arrived and _is_rewarded(state):
        _reward(state, offsets, edges, nodes, rate)
    elif state.update_rule == REWARD_PENALTY:
        _penalise(state, offsets, edges, nodes, rate * _PENALTY_SHARE)
    state.k += 1

    probability = 1.0
    for hop in range(state.hops):
        probability *= edges[nodes[hop].path].p
    state.converged = arrived and probability >= state.stop_at
    return True


@leaf_jit
def _is_rewarded(state: Any) -> Any:
    if state.threshold_rule == RECORD_LOW:  # Lines 15 to 17.
        state.mean += (state.length - state.mean) / state.k
        rewarded = state.mean < state.threshold
        state.threshold = min(state.threshold, state.mean)
    else:
        rewarded = state.length <= state.mean
        state.mean += (state.length - state.mean) / _AVERAGED_WALKS
    return rewarded


@leaf_jit
def _reward(state: Any, offsets: Array, edges: Array, nodes: Array, rate: float) -> None:
    """p ← p + a(1 − p) for each choice, among the actions that were enabled when it was made."""
    for hop in range(state.hops):
        chosen = edges[nodes[hop].path]
        mass = _enabled_mass(state, offsets, edges, nodes, chosen.tail)
        for e in range(offsets[chosen.tail], offsets[chosen.tail + 1]):
            edges[e].p *= 1 - rate * _is_enabled(state, nodes, edges[e])
        chosen.p += rate * mass


@leaf_jit
def _penalise(state: Any, offsets: Array, edges: Array, nodes: Array, rate: float) -> None:
    """p ← (1 − b)p for each choice; the other enabled actions share what it loses."""
    for hop in range(state.hops):
        chosen = edges[nodes[hop].path]
        first, last = offsets[chosen.tail], offsets[chosen.tail + 1]
        mass, others = _enabled_mass(state, offsets, edges, nodes, chosen.tail), -1
        for e in range(first, last):
            others += edges[e].p > 0 and _is_enabled(state, nodes, edges[e])
        if others:
            for e in range(first, last):
                if edges[e].p > 0 and _is_enabled(state, nodes, edges[e]):
                    edges[e].p = (1 - rate) * edges[e].p + rate * mass / others
            chosen.p -= rate * mass / others


@leaf_jit
def _pursue(state: Any, offsets: Array, edges: Array, nodes: Array, rate: float) -> None:
    """From the walk's end back, each automaton moves towards the action that it estimates best."""
    last = edges[nodes[state.hops - 1].path].head
    if last != state.goal:
        _estimate(state, offsets, edges, nodes, last)
    for hop in range(state.hops - 1, -1, -1):
        node = edges[nodes[hop].path].tail
        best = _estimate(state, offsets, edges, nodes, node)
        if best != STUCK:
            for e in range(offsets[node], offsets[node + 1]):
                edges[e].p *= 1 - rate
            edges[best].p += rate


@leaf_jit
def _estimate(state: Any, offsets: Array, edges: Array, nodes: Array, node: int) -> int:
    """Update a node's cost to go, and return its best action.

    An action's estimate is its mean length plus its neighbour's cost to go. Both start at zero,
    so an untried action looks good.
    """
    best, to_go = STUCK, math.inf
    for e in range(np.int64(offsets[node]), np.int64(offsets[node + 1])):
        head = nodes[edges[e].head]
        estimate = edges[e].mean + head.to_go
        if not _is_enabled(state, nodes, edges[e]) and head.length == nodes[node].length:
            estimate += state.longest  # A cycle of zero length would look free for ever.
        if edges[e].p > 0 and estimate < to_go:
            best, to_go = e, estimate
    nodes[node].to_go = to_go
    return best


@leaf_jit
def choose_one(states: Array, offsets: Array, edges: Array, nodes: Array, node: int) -> int:
    """`choose`, for Python: an array passes into compiled code faster than its record."""
    return choose(states[0], offsets, edges, nodes, node)


@leaf_jit
def record_one(
    states: Array, offsets: Array, edges: Array, nodes: Array, e: int, length: float, ended: bool
) -> bool:
    return record(states[0], offsets, edges, nodes, e, length, ended)


@leaf_jit
def begin_one(states: Array, nodes: Array, start: int) -> None:
    begin_walk(states[0], nodes, start)
