"""The one step that every planner shares: is the way through u to v shorter?

With no negative cost, a float sum is right to about 1e-16 for each edge. With negative costs it
can be entirely wrong (1e12 + 1e-12 - 1e12), and rounding can fake or hide a negative cycle. Each
distance is then also kept exactly, as a few *limbs*: floats that hold whole multiples of falling
powers of two, the *units*, and are narrow enough that no sum along a path rounds.
"""

import math

import numpy as np

from pathlearn.support.jit import jit, leaf_jit
from pathlearn.support.types import Array

NO_ARC = -1
# The relative error of a distance's float, beside its limbs, is far below this.
_DOUBT = 1e-14


def limb_units(costs: Array, num_nodes: int) -> Array | None:
    """Return the units that make sums of `costs` exact, or None if plain floats will do."""
    if costs.min(initial=0) >= 0:
        return None
    mantissas, exponents = np.frexp(np.abs(costs[np.isfinite(costs) & (costs != 0)]))
    integers = np.ldexp(mantissas, 53).astype(np.int64)
    lowest_bit = (exponents - 54 + np.frexp(integers & -integers)[1]).min()
    limb_bits = 50 - num_nodes.bit_length()
    units: Array = np.ldexp(1.0, np.arange(lowest_bit, exponents.max(), limb_bits)[::-1])
    return units if len(units) > 1 else None


class Search:
    """The state of one search: each node's distance so far, and the arc that gave it."""

    def __init__(self, num_nodes: int, source: int, units: Array | None) -> None:
        self.source, self.units = source, units
        self.distances = np.full(num_nodes, math.inf)
        self.distances[source] = 0
        self.limbs = None if units is None else np.zeros((num_nodes, len(units)))
        self.arcs = np.full(num_nodes, NO_ARC, np.int32)
        self.sweeps: int | None = None
        self.activations: Array | None = None
        self.rounds: list[tuple[Array, Array]] | None = None


@leaf_jit
def at_least(value: float, limbs: Array | None) -> float:
    """A bound that lets a search reject most arcs without looking at limbs."""
    return value if limbs is None else value - _DOUBT * abs(value)


@leaf_jit
def relax(
    u: int, v: int, cost: float, distances: Array, limbs: Array | None, units: Array | None
) -> bool:
    """Lower v's distance to u's plus `cost` if that is less, and say whether it was."""
    distance = distances[u] + cost
    if limbs is None or units is None:
        if not distance < distances[v]:
            return False
    else:
        doubt = _DOUBT * (abs(distances[u]) + abs(cost))
        if not distance <= distances[v] + doubt or distance == math.inf:
            return False
        if distance >= distances[v] - doubt and not _is_shorter(u, v, cost, limbs, units):
            return False
        distance = 0.0
        for k in range(len(units)):
            part = np.trunc(cost / units[k]) * units[k]
            cost -= part
            limbs[v, k] = limbs[u, k] + part
            distance += limbs[v, k]
        distance = min(distance, distances[v])  # Rounding must not undo a search's order.
    distances[v] = distance
    return True


@leaf_jit
def _is_shorter(u: int, v: int, cost: float, limbs: Array, units: Array) -> bool:
    # Largest limb first: by the time this sum rounds, the rest cannot change its sign.
    excess = 0.0
    for k in range(len(units)):
        part = np.trunc(cost / units[k]) * units[k]
        cost -= part
        excess += limbs[u, k] + part - limbs[v, k]
    return excess < 0


@jit
def sum_along_tree(
    tails: Array,
    costs: Array,
    arcs: Array,
    distances: Array,
    limbs: Array | None,
    units: Array | None,
) -> None:
    """Fill in a fresh search's distances, given each node's arc."""
    chain = np.empty(len(arcs), np.int64)
    summed = arcs == NO_ARC
    for node in range(len(arcs)):
        depth, above = 0, node
        while not summed[above]:
            chain[depth], summed[above] = above, True
            depth, above = depth + 1, np.int64(tails[arcs[above]])  # type: ignore[assignment]
        for v in chain[:depth][::-1]:
            relax(tails[arcs[v]], v, costs[arcs[v]], distances, limbs, units)
