"""What walkers see, compiled. Each kernel fills `seen`, which is one row after another."""

import numpy as np

from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array
from pathlearn.worlds.dynamics import BLOCKED, OPEN, count_slots, first_slot


@leaf_jit
def see_places(
    seen: Array, walkers: Array, positions: Array, offsets: Array, slots: Array, flags: Array
) -> None:
    """The walker's x and y, and the goal's. If a row has room, each open edge's 1, dx and dy.

    `seen` must begin as zeros. `positions` has the nodes of each walker, or of all at once.
    """
    width, num_slots = len(seen) // len(walkers), count_slots(offsets, flags)
    for i in range(len(walkers)):
        walker, row = walkers[i], seen[i * width :]
        places = positions[i if len(positions) > 1 else 0]
        x, y = places[walker.node, 0], places[walker.node, 1]
        row[0], row[1], row[2], row[3] = x, y, places[walker.goal, 0], places[walker.goal, 1]
        if width > 4:
            own = slots[first_slot(walker, slots, num_slots) :]
            first, last = int(offsets[walker.node]), int(offsets[walker.node + np.uint32(1)])
            for at in range(first, last):
                if flags[walker.phase, at] & OPEN:
                    dx, dy = places[own[at].head, 0] - x, places[own[at].head, 1] - y
                    length, k = max(np.hypot(dx, dy), np.float32(1e-30)), 4 + 3 * (at - first)
                    row[k], row[k + 1], row[k + 2] = 1, dx / length, dy / length


@leaf_jit
def see_windows(
    seen: Array,
    walkers: Array,
    cells: Array,
    corners: Array,
    steps: Array,
    padded: Array,
    radius: int,
    flags: Array,
) -> None:
    """1 for each wall in the square around the walker, row by row, then the goal's direction.

    `padded` is the grid with a margin, flat: each entry is the place of a cell's flag. A node's
    window begins at `corners[node]`, and its cells are `steps` from there. `cells` are x and y.
    """
    width = np.uint64(len(steps) + 2)
    for i in range(len(walkers)):
        walker, at = walkers[i], np.uint64(i) * width
        row, corner = flags[walker.phase], corners[walker.node]
        for k in range(len(steps)):
            seen[at + np.uint64(k)] = row[padded[corner + steps[k]]] >= BLOCKED
        dx = np.float32(cells[walker.goal, 0] - cells[walker.node, 0])
        dy = np.float32(cells[walker.goal, 1] - cells[walker.node, 1])
        reach = max(abs(dx), abs(dy)) + np.float32(radius)
        seen[at + width - np.uint64(2)], seen[at + width - np.uint64(1)] = dx / reach, dy / reach
