"""The rules of a walk, compiled. Single envs, vector envs and compiled agents all step with these.

A *slot* is one action of one node: node u's action a is slot `offsets[u] + a`. A *phase* is the
world between two changes of its obstacles.
"""

from typing import Any

import numpy as np

from pathlearn.graph.lengths import Family
from pathlearn.graph.sampling import draw_length
from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array

NO_EDGE = -1
BEGIN = -1  # In place of an action: start an episode.
RUNNING, SUCCEEDED, DEAD_END, TRUNCATED = range(4)

SLOT = np.dtype(
    [
        ("length", "f8"),
        ("head", "u4"),
        ("edge", "i4"),
        ("family", "i4"),
        ("first_parameter", "i4"),
        ("last_parameter", "i4"),
    ],
    align=True,
)
WALKER = np.dtype(
    [
        # Its task.
        ("start", "u4"),
        ("goal", "u4"),
        ("time_limit", "i8"),
        ("mask_penalty", "f8"),
        ("dead_end_penalty", "f8"),
        ("continuing", "?"),
        # Where it is. `moves` counts across episodes, and `state` is its random stream.
        ("status", "u1"),
        ("node", "u4"),
        ("phase", "u4"),
        ("steps", "i8"),
        ("moves", "i8"),
        ("state", "u8"),
        # Its last step.
        ("edge", "i4"),
        ("penalty", "f8"),
    ],
    align=True,
)


@leaf_jit
def begin_episode(walker: Any, played: Array | None) -> None:
    walker.node, walker.steps, walker.status = walker.start, 0, RUNNING
    walker.edge, walker.penalty = NO_EDGE, 0.0
    if played is not None:
        for node in range(len(played)):
            played[node] = node == walker.start


@leaf_jit
def move(
    walker: Any,
    action: int,
    played: Array | None,
    offsets: Array,
    slots: Array,
    is_open: Array,
    phase_ends: Array,
    parameters: Array,
) -> float:
    """Take one step and return its reward. `played` marks nodes that may not be entered again."""
    at = np.uint64(offsets[walker.node] + action)
    length, walker.edge, walker.penalty = 0.0, NO_EDGE, walker.mask_penalty
    if at < offsets[walker.node + np.uint32(1)] and _allows(walker, at, played, slots, is_open):
        slot = slots[at]
        length, walker.edge, walker.penalty, walker.node = slot.length, slot.edge, 0.0, slot.head
        if slot.family != Family.FIXED:
            length = draw_length(
                walker, slot.family, parameters, slot.first_parameter, slot.last_parameter
            )
        if played is not None:
            played[slot.head] = True

    walker.steps += 1
    walker.moves += 1
    if walker.moves >= phase_ends[walker.phase]:
        walker.phase += 1

    walker.status = RUNNING
    if walker.node == walker.goal and not walker.continuing:
        walker.status = SUCCEEDED
    elif not is_open[walker.phase, np.uint64(len(slots)) + walker.node]:
        # Walled in by an obstacle is bad luck; walking into a dead end is the agent's choice.
        walker.status = DEAD_END if walker.dead_end_penalty else TRUNCATED
        walker.penalty += walker.dead_end_penalty
    elif walker.steps >= walker.time_limit:
        walker.status = TRUNCATED
    return float(0.0 - length - walker.penalty)


@leaf_jit
def write_mask(
    walker: Any, mask: Array, played: Array | None, offsets: Array, slots: Array, is_open: Array
) -> None:
    """Set the allowed actions in a mask of zeros."""
    first = offsets[walker.node]
    for at in range(first, offsets[walker.node + np.uint32(1)]):
        mask[np.uint64(at - first)] = _allows(walker, at, played, slots, is_open)


@leaf_jit
def _allows(walker: Any, at: Any, played: Array | None, slots: Array, is_open: Array) -> Any:
    if played is not None:
        return is_open[walker.phase, at] and not played[slots[at].head]
    return is_open[walker.phase, at]


@leaf_jit
def step_one(
    walkers: Array,
    action: int,
    mask: Array,
    played: Array | None,
    offsets: Array,
    slots: Array,
    is_open: Array,
    phase_ends: Array,
    parameters: Array,
) -> tuple[int, float, int, float]:
    """Move the only walker, or begin its episode. Write its mask."""
    walker, reward = walkers[0], 0.0
    if action == BEGIN:
        begin_episode(walker, played)
    else:
        reward = move(walker, action, played, offsets, slots, is_open, phase_ends, parameters)
    write_mask(walker, mask, played, offsets, slots, is_open)
    return walker.node, reward, walker.status, walker.penalty


@leaf_jit
def read_mask(
    walkers: Array, mask: Array, played: Array | None, offsets: Array, slots: Array, is_open: Array
) -> None:
    """Write the only walker's mask. An array passes into compiled code faster than its record."""
    write_mask(walkers[0], mask, played, offsets, slots, is_open)
