"""The compiled loops that group arcs by the node they leave."""

import numpy as np

from pathlearn.support.jit import jit
from pathlearn.support.types import Array


@jit
def bound_groups(tails: Array, offsets: Array) -> bool:
    """Fill zeroed `offsets` if the arcs are grouped already, and say whether they are."""
    previous = np.uint32(0)
    for arc in range(len(tails)):
        if tails[arc] < previous:
            return False
        previous = tails[arc]
        offsets[np.uint64(previous) + np.uint64(1)] = arc + 1
    for node in range(1, len(offsets)):
        offsets[node] = max(offsets[node], offsets[node - 1])
    return True


@jit
def sort_arcs(tails: Array, heads: Array, costs: Array, out: tuple[Array, ...]) -> None:
    """Fill the five arrays of an `Adjacency`, whose offsets are zeroed, by a stable sort."""
    offsets, new_tails, new_heads, new_costs, order = out
    free = offsets[1:]  # Each group's next free place, which ends as the next group's first.
    for tail in tails:
        free[tail] += 1
    total = 0
    for node in range(len(free)):
        count, free[node] = int(free[node]), total
        total += count
    for arc in range(len(tails)):
        tail = tails[arc]
        place = free[tail]
        free[tail] = place + 1
        new_tails[place], new_heads[place] = tail, heads[arc]
        new_costs[place], order[place] = costs[arc], arc
