"""Distributed learning automata, compiled. The Gymnasium path and the fast loop both use these.

Each node is an automaton with a probability for each of its edges. A walk is `begin_walk`, and
then `choose` and `record` for each step. Where edges can close, `look` follows each arrival.
"""

import numpy as np

from pathlearn.agents.automata.memory import MEAN, PURSUIT, RECORD_LOW, REWARD_PENALTY, STUCK
from pathlearn.agents.automata.updates import enabled_mass, is_enabled, penalise, pursue, reward
from pathlearn.agents.sampling.samples import Row
from pathlearn.graph.sampling import uniform
from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array

_WARM_UP_WALKS, _AVERAGED_WALKS, _PENALTY_SHARE = 10, 50, 0.01


@leaf_jit
def begin_walk(states: Array, nodes: Array) -> None:
    state = states[0]
    state.walk, state.hops, state.length, state.is_walking = state.walk + 1, 0, 0.0, True
    _reach(state, nodes[state.start])


@leaf_jit
def look(offsets: Array, edges: Array, node: int, mask: Array) -> None:
    for e in range(offsets[node], offsets[node + 1]):
        edges[e].closed = not (edges[e].action < len(mask) and mask[edges[e].action])


@leaf_jit
def choose(states: Array, offsets: Array, edges: Array, nodes: Array) -> int:
    """Draw an enabled edge by the renormalised probabilities, and return its action.

    Where all are closed, any action lets time pass.
    """
    state = states[0]
    node = edges[nodes[state.hops - 1].path].head if state.hops else state.start
    chance, state.chosen = uniform(state) * enabled_mass(state, offsets, edges, nodes, node), STUCK
    for e in range(offsets[node], offsets[node + 1]):
        if edges[e].p > 0 and is_enabled(state, nodes, edges[e]):
            chance, state.chosen = chance - edges[e].p, e
            if chance <= 0:
                break
    return 0 if state.chosen == STUCK else np.int64(edges[state.chosen].action)  # type: ignore[return-value]


@leaf_jit
def record(
    states: Array, offsets: Array, edges: Array, nodes: Array, length: float, ended: bool
) -> bool:
    """Add the chosen edge to the walk, and learn if the walk is over. Return `converged`."""
    state = states[0]
    if state.chosen == STUCK:
        state.is_walking = False
        return False
    edge = edges[state.chosen]
    edge.samples += 1
    edge.mean += (length - edge.mean) / edge.samples
    nodes[state.hops].path = state.chosen
    state.hops, state.length = state.hops + 1, state.length + length
    state.longest = max(state.longest, length)
    _reach(state, nodes[edge.head])

    arrived = edge.head == state.goal
    state.is_walking = not (arrived or ended or state.hops == len(nodes)) and (
        enabled_mass(state, offsets, edges, nodes, edge.head) > 0
    )
    if not state.is_walking:
        _learn(state, offsets, edges, nodes, arrived)
    return bool(state.converged)


@leaf_jit
def _reach(state: Row, node: Row) -> None:
    node.walk, node.hops, node.length = state.walk, state.hops, state.length


@leaf_jit
def _learn(state: Row, offsets: Array, edges: Array, nodes: Array, arrived: bool) -> None:
    if state.update_rule != PURSUIT and state.warm_up < _WARM_UP_WALKS:
        if arrived:  # Line 3: L̄₁ is the mean length of some random paths.
            state.warm_up += 1
            state.mean += (state.length - state.mean) / state.warm_up
        return

    rate = state.a / (state.b + state.eta * state.k)
    if state.update_rule == PURSUIT:
        pursue(state, offsets, edges, nodes, rate)
    elif arrived and _is_rewarded(state):
        reward(state, offsets, edges, nodes, rate)
    elif state.update_rule == REWARD_PENALTY:
        penalise(state, offsets, edges, nodes, rate * _PENALTY_SHARE)
    state.k += 1

    probability = 1.0
    for hop in range(state.hops):
        probability *= edges[nodes[hop].path].p
    state.converged = arrived and probability >= state.stop_at and not state.can_change


@leaf_jit
def _is_rewarded(state: Row) -> bool:
    if state.threshold_rule == RECORD_LOW:  # Lines 15 to 17.
        state.mean += (state.length - state.mean) / state.k
        rewarded = state.mean < state.threshold
        state.threshold = min(state.threshold, state.mean)
    else:
        rewarded, state.arrivals = state.length <= state.mean, state.arrivals + 1
        is_of_all = state.threshold_rule == MEAN
        averaged = _WARM_UP_WALKS + state.arrivals if is_of_all else _AVERAGED_WALKS
        state.mean += (state.length - state.mean) / averaged
    return bool(rewarded)
