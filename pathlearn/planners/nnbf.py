"""NN-BF, neural-network Bellman-Ford: a neuron takes the largest of its weighted inputs.

    a_source = 1        a_i = max_j a_j · w_ji

With w = exp(−c/K), an activation is exp(−distance/K) for every K, so the winning inputs trace
the shortest paths. The network runs on −K·log(a), where a product of weights is a sum of costs:
the same inputs win, and no activation can underflow or round two paths into a tie.
"""

import math

import numpy as np

from pathlearn.graph.adjacency import Adjacency
from pathlearn.planners.cycles import NO_CYCLE, node_on_cycle
from pathlearn.planners.relaxation import Search, at_least, relax
from pathlearn.support.jit import jit, leaf_jit, prefetch
from pathlearn.support.types import Array


def settle(arcs: Adjacency, search: Search, cheapest: float, delays: Array | None = None) -> int:
    """Spread activity until it is steady. Return a node on a negative cycle, or NO_CYCLE."""
    state = search.distances, search.arcs, search.limbs, search.units, delays
    return spread(arcs.offsets, arcs.tails, arcs.heads, arcs.costs, cheapest, search.source, *state)


def costs_of_weights(weights: Array) -> Array:
    """Invert w = exp(−c). A weight of zero is no connection."""
    with np.errstate(divide="ignore"):
        costs: Array = 0.0 - np.log(weights)
    return costs


@jit
def spread(
    offsets: Array,
    tails: Array,
    heads: Array,
    costs: Array,
    cheapest: float,
    source: int,
    distances: Array,
    winners: Array,
    limbs: Array | None,
    units: Array | None,
    delays: Array | None,
) -> int:
    """Fire the changed neurons above a falling activation threshold, and park the rest.

    On logarithms, the threshold is a rising `horizon`. It rises by `band`, which widens when the
    parked neurons cost more than the firing ones. It also widens, without bound, while neurons
    keep firing again, which turns the order into Bellman-Ford's and so keeps its O(VE) bound.
    """
    n = len(distances)
    firing, next_firing = np.empty(n + 1, np.uint32), np.empty(n + 1, np.uint32)
    parked, is_due = np.empty(n + 1, np.uint32), np.zeros(n, np.bool_)
    firing[0] = source
    num_firing, num_parked, reached = 1, 0, 1
    band = first_band(costs, n, cheapest)
    horizon = _turn(source, distances, delays) + band  # Whatever has fired stays within it.
    work, work_in_band, patience = 0, 0, 2 * (n + len(heads))

    while num_firing:
        num_next = 0
        for i in range(num_firing):
            u = firing[i]
            is_due[u] = False
            work_in_band += 1 + offsets[u + 1] - np.int64(offsets[u])
            if i + 16 < num_firing:  # Large graphs wait on memory, not on arithmetic.
                prefetch(offsets, firing[i + 16])
                prefetch(heads, offsets[firing[i + 8]])
                prefetch(costs, offsets[firing[i + 8]])
            here = at_least(distances[u], limbs)
            for arc in range(offsets[u], offsets[u + 1]):
                v = heads[arc]
                if here + at_least(costs[arc], limbs) > distances[v]:
                    continue
                was_silent = distances[v] == math.inf
                if relax(u, v, costs[arc], distances, limbs, units):
                    winners[v] = arc
                    reached += was_silent
                    # Written without branches, which the processor could not predict.
                    is_near = _turn(v, distances, delays) <= horizon
                    next_firing[num_next] = parked[num_parked] = v
                    num_next += is_near & (not is_due[v])
                    num_parked += was_silent & (not is_near)
                    is_due[v] |= is_near
        firing, next_firing, num_firing = next_firing, firing, num_next

        if work + work_in_band > patience:
            patience, band = patience + 2 * (n + len(heads)), 2 * band
            node = node_on_cycle(tails, winners) if cheapest < 0 else NO_CYCLE
            if node != NO_CYCLE:
                return node

        while num_parked and not num_firing:
            if work_in_band < num_parked:
                band *= 2
            work, work_in_band = work + work_in_band, 0
            num_firing, num_parked, nearest, farthest = _wake(
                parked, num_parked, firing, is_due, distances, delays, horizon, horizon + band
            )
            if reached == n and cheapest >= 0 and nearest + cheapest >= farthest:
                return NO_CYCLE  # No neuron that is yet to fire can win anywhere.
            horizon = horizon + band if num_firing else max(horizon, np.nextafter(nearest, -np.inf))
    return NO_CYCLE


@leaf_jit
def _turn(v: int, distances: Array, delays: Array | None) -> float:
    """When a neuron fires. One with a negative input waits for it, as that input may yet win."""
    if delays is None:
        return float(distances[v])
    return float(distances[v] + delays[v])


@leaf_jit
def _wake(
    parked: Array,
    num_parked: int,
    firing: Array,
    is_due: Array,
    distances: Array,
    delays: Array | None,
    old_horizon: float,
    horizon: float,
) -> tuple[int, int, float, float]:
    """Move the parked neurons within `horizon` to `firing`; drop those that have fired."""
    num_firing = kept = 0
    nearest, farthest = math.inf, -math.inf
    for i in range(num_parked):
        v = parked[i]
        distance = _turn(v, distances, delays)
        waits = distance > old_horizon
        nearest = min(nearest, distance if waits else math.inf)
        farthest = max(farthest, distance)
        firing[num_firing] = parked[kept] = v
        num_firing += waits & (distance <= horizon)
        kept += distance > horizon
    for i in range(num_firing):
        is_due[firing[i]] = True
    return num_firing, kept, nearest, farthest


@leaf_jit
def first_band(costs: Array, num_nodes: int, cheapest: float) -> float:
    """A typical cost over the mean degree: few neurons within it change one another."""
    total, count = 0.0, 0
    for arc in range(0, len(costs), 1 + len(costs) // 64):
        if 0 < abs(costs[arc]) < math.inf:
            total, count = total + math.log(abs(costs[arc])), count + 1
    typical = math.exp(total / max(count, 1))
    return max(typical * num_nodes / max(len(costs), 1), cheapest / 4, 1e-300)
