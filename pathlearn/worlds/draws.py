"""What a reset draws from a walker's own stream: a layout, and a start and a goal."""

import numpy as np

from pathlearn.graph.sampling import uniform
from pathlearn.support.jit import jit, leaf_jit
from pathlearn.support.types import Array, Struct
from pathlearn.worlds.dynamics import INTO_ZONE, count_slots, first_slot

NO_SEED = -1


@leaf_jit
def draw_layouts(
    walkers: Array, chosen: Array, picked: Array, listed: Array, stride: int, count: int
) -> None:
    """Give each chosen walker its seed in `picked`, or for NO_SEED one of `count` others.

    Those are `listed`, or with a `stride` they are a range that begins at `listed[0]`.
    """
    for k, i in enumerate(chosen):
        walker, seed = walkers[i], picked[k]
        if seed == NO_SEED and count:
            place = min(int(uniform(walker) * count), count - 1)
            seed = listed[0] + stride * place if stride else listed[place]
        if seed != NO_SEED and seed != walker.layout_seed:
            walker.layout_seed, walker.layout = seed, walker.layout + 1


@jit
def draw_ends(
    walkers: Array, chosen: Array, are_random: bool, offsets: Array, slots: Array, flags: Array
) -> None:
    """Work out each chosen walker's optimal cost, after drawing its ends if they `are_random`.

    The start is any node that leads to another, and the goal is any node that it reaches.
    """
    num_nodes, num_slots = len(offsets) - 1, count_slots(offsets, flags)
    distances, is_queued = np.empty(num_nodes), np.zeros(num_nodes, np.bool_)
    nodes = np.empty(num_nodes + 1, np.uint32)
    for i in chosen:
        walker = walkers[i]
        own, row = slots[first_slot(walker, slots, num_slots) :], flags[walker.phase]
        if are_random:
            count = 0
            for node in range(num_nodes):
                leads_on = False
                for at in range(offsets[node], offsets[node + 1]):
                    leads_on |= (row[at] != 0) & (own[at].head != node)
                nodes[count], count = node, count + leads_on
            walker.start = _one_of(walker, nodes, count, walker.start)
        _search(walker.start, distances, nodes, is_queued, offsets, own, row)
        if are_random:
            count = 0
            for node in range(num_nodes):
                is_reached = (distances[node] < np.inf) & (node != walker.start)
                nodes[count], count = node, count + is_reached
            walker.goal = _one_of(walker, nodes, count, walker.goal)
        walker.optimal_cost = distances[walker.goal]


@leaf_jit
def _one_of(walker: Struct, nodes: Array, count: int, otherwise: int) -> int:
    return int(nodes[int(uniform(walker) * count)] if count else otherwise)


@leaf_jit
def _search(
    start: int,
    distances: Array,
    ring: Array,
    is_queued: Array,
    offsets: Array,
    slots: Array,
    row: Array,
) -> None:
    """Bellman-Ford with a queue, on the tables themselves. A route ends where it enters a zone."""
    for node in range(len(distances)):
        distances[node] = np.inf
    distances[start], ring[0], front, back = 0.0, start, 0, 1
    while front != back:
        node, front = ring[front], front + 1 if front + 1 < len(ring) else 0
        is_queued[node] = False
        for at in range(offsets[node], offsets[node + 1]):
            head, distance = slots[at].head, distances[node] + slots[at].length
            if (row[at] != 0) & (distance < distances[head]):
                distances[head] = distance
                if not (is_queued[head] or row[at] & INTO_ZONE):
                    is_queued[head], ring[back] = True, head
                    back = back + 1 if back + 1 < len(ring) else 0
