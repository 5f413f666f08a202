"""Many walkers, stepped by one compiled loop.

The outputs are `masks` and `nodes`, with one entry for each walker, and the rows of `numbers`
(reward, penalty and optimal cost) and of `endings` (terminated, truncated and success).
"""

import numpy as np

from pathlearn.support.jit import leaf_jit, select
from pathlearn.support.types import Array
from pathlearn.worlds.dynamics import (
    DEAD_END,
    RUNNING,
    SUCCEEDED,
    TRUNCATED,
    begin_episode,
    move,
    write_mask,
)

DONE, LACKS_OPTIMUM, BAD_ACTION = range(3)


@leaf_jit
def step_all(
    walkers: Array,
    actions: Array,
    restart: bool,
    played: Array | None,
    masks: Array,
    nodes: Array,
    numbers: Array,
    endings: Array,
    offsets: Array,
    slots: Array,
    flags: Array,
    phase_ends: Array,
    parameters: Array,
) -> int:
    """Move the walkers, or `restart` those that had ended, and report them.

    If an action is out of range, only return BAD_ACTION.
    """
    is_valid = True
    for i in range(len(walkers)):
        is_valid &= (actions[i] >= 0) & (actions[i] < masks.shape[1])
    if not is_valid:
        return BAD_ACTION
    # Sorting those that move from those that restart, to the two ends, saves a branch on each.
    order, movers, last = nodes.view(np.uint64), 0, len(walkers) - 1
    for i in range(len(walkers)):
        restarts = restart & (walkers[i].status != RUNNING)
        order[np.uint64(movers)] = order[np.uint64(last)] = i
        movers, last = movers + 1 - restarts, last - restarts
    for i in order[:movers]:
        own = None if played is None else played[i]
        numbers[0, i] = move(
            walkers[i], actions[i], own, offsets, slots, flags, phase_ends, parameters
        )
    for i in order[movers:]:
        numbers[0, i] = 0
        begin_episode(walkers[i], None if played is None else played[i])
    return report(walkers, played, masks, nodes, numbers, endings, offsets, flags)


@leaf_jit
def begin_some(walkers: Array, chosen: Array, played: Array | None) -> None:
    for i in chosen:
        begin_episode(walkers[i], None if played is None else played[i])


@leaf_jit
def report(
    walkers: Array,
    played: Array | None,
    masks: Array,
    nodes: Array,
    numbers: Array,
    endings: Array,
    offsets: Array,
    flags: Array,
) -> int:
    """Write all outputs but the rewards. Return LACKS_OPTIMUM if an optimal cost is still NaN."""
    total = 0.0
    for i in range(len(walkers)):
        walker, status = walkers[i], walkers[i].status
        write_mask(walker, masks[i], None if played is None else played[i], offsets, flags)
        cost = select(status == RUNNING, 0.0, walker.optimal_cost)
        nodes[i], numbers[1, i], numbers[2, i] = walker.node, walker.penalty, cost
        total += cost
        endings[0, i] = (status == SUCCEEDED) | (status == DEAD_END)
        endings[1, i], endings[2, i] = status == TRUNCATED, status == SUCCEEDED
    return LACKS_OPTIMUM if np.isnan(total) else DONE
