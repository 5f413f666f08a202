"""One pass over a DAG that keeps, at each node, the paths that may yet turn out best."""

import math

import numpy as np

from pathlearn.support.jit import jit
from pathlearn.support.types import Array

# Path P, with weight sum s, l edges and distance d = W(l)·s, beats P′ when:
GENERAL = 0  # s ≤ s′ and l ≥ l′
FEWER_EDGES = 1  # d ≤ d′ and l ≤ l′
MORE_EDGES = 2  # d ≤ d′ and l ≥ l′


@jit
def topological_order(offsets: Array, heads: Array) -> tuple[Array, int]:
    """Return the nodes that no cycle leads to, in order, and the most edges on a path of them."""
    n = len(offsets) - 1
    waiting, depths, order = np.zeros(n, np.int64), np.zeros(n, np.int64), np.empty(n, np.int64)
    for v in heads:
        waiting[v] += 1
    count = done = deepest = 0
    for v in range(n):
        if waiting[v] == 0:
            order[count], count = v, count + 1
    while done < count:
        u, done = order[done], done + 1
        deepest = max(deepest, depths[u])
        for v in heads[offsets[u] : offsets[u + 1]]:
            depths[v] = max(depths[v], depths[u] + 1)
            waiting[v] -= 1
            if waiting[v] == 0:
                order[count], count = v, count + 1
    return order[:count], deepest


@jit
def pareto_fronts(
    offsets: Array, tails: Array, costs: Array, order: Array, source: int, w: Array, beats: int
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """Return each node's distance, its best path's edge count, and the fronts.

    Node v's front is entries `firsts[v]:lasts[v]` of `sums` and `lengths`. The arcs are grouped
    by head.
    """
    n = len(offsets) - 1
    distances, best_lengths = np.full(n, math.inf), np.zeros(n, np.int64)
    firsts, lasts = np.zeros(n, np.int64), np.zeros(n, np.int64)
    sums, lengths = np.zeros(n + 1), np.zeros(n + 1, np.int32)
    distances[source], lasts[source], size = 0, 1, 1
    least_sum = np.full(len(w) + 1, math.inf)  # By edge count, among the paths into one node.

    for v in order:
        fewest, most = len(w), 0
        for arc in range(offsets[v], offsets[v + 1]):
            first, last = firsts[tails[arc]], lasts[tails[arc]]
            if first < last:
                ends = lengths[first] + 1, lengths[last - 1] + 1
                fewest, most = min(fewest, min(ends)), max(most, max(ends))
            for entry in range(np.uint64(first), np.uint64(last)):
                length = np.uint64(lengths[entry] + 1)
                least_sum[length] = min(least_sum[length], sums[entry] + costs[arc])
        if most == 0:
            continue
        while size + most - fewest >= len(sums):
            sums, lengths = np.concatenate((sums, sums)), np.concatenate((lengths, lengths))

        firsts[v], to_beat = size, math.inf
        for i in range(most - fewest + 1):
            count = fewest + i if beats == FEWER_EDGES else most - i
            total, least_sum[count] = least_sum[count], math.inf
            distance = w[count] * total
            if (score := total if beats == GENERAL else distance) < to_beat:
                sums[size], lengths[size], size, to_beat = total, count, size + 1, score
                if distance < distances[v]:
                    distances[v], best_lengths[v] = distance, count
        lasts[v] = size
    return distances, best_lengths, firsts, lasts, sums[:size], lengths[:size]


@jit
def last_arc(
    offsets: Array,
    tails: Array,
    costs: Array,
    node: int,
    length: int,
    firsts: Array,
    lasts: Array,
    sums: Array,
    lengths: Array,
) -> int:
    """Return the arc that ends the path of `length` edges in a node's front."""
    best, least = -1, math.inf
    for arc in range(np.int64(offsets[node]), np.int64(offsets[node + 1])):
        for entry in range(firsts[tails[arc]], lasts[tails[arc]]):
            if lengths[entry] == length - 1 and sums[entry] + costs[arc] < least:
                best, least = arc, sums[entry] + costs[arc]
    return best
