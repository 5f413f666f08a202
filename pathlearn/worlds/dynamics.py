"""The rules of a walk, compiled. Single envs, vector envs and compiled agents all step with these.

A *slot* is one action of one node: node u's action a is slot `offsets[u] + a`. A *phase* is the
world between two changes, and `flags` has a row for each (see `Tables`). `played` is None but in
the sequence task, where it is the observation: the last letter, then a flag for each letter played,
whose action is masked.

A processor cannot predict a branch on a random action, and a wrong guess costs more than a whole
step. So such conditions are joined with `&` and `|`, and `select` values rather than code.
"""

from typing import Any

import numpy as np

from pathlearn.graph.lengths import Family
from pathlearn.graph.sampling import draw_length
from pathlearn.support.jit import leaf_jit, select
from pathlearn.support.types import Array, Struct

NO_EDGE = -1
BEGIN = -1  # In place of an action: start an episode.
RUNNING, SUCCEEDED, DEAD_END, TRUNCATED = range(4)
OPEN, INTO_ZONE = 1, 2  # A slot's flags. An edge into a zone is open only if that is the goal.
NO_WAY_OUT, NEVER_A_WAY_OUT, BLOCKED = 1, 2, 4  # A node's flags.

SLOT = np.dtype(
    [
        ("length", "f8"),  # If it is random, the factor on its draws.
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
        ("optimal_cost", "f8"),  # NaN until it is worked out.
        ("layout_seed", "i8"),
        ("layout", "u4"),  # How often the layout has changed.
        ("first_phase", "u4"),  # The first of its rows, where walkers do not share them.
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
def begin_episode(walker: Struct, played: Array | None) -> None:
    walker.node, walker.steps, walker.status = walker.start, 0, RUNNING
    walker.edge, walker.penalty = NO_EDGE, 0.0
    if played is not None:
        for i in range(len(played)):
            played[i] = i == 1 + walker.start
        played[0] = walker.start


@leaf_jit
def move(
    walker: Struct,
    action: int,
    played: Array | None,
    offsets: Array,
    slots: Array,
    flags: Array,
    phase_ends: Array,
    parameters: Array,
) -> float:
    """Take one step and return its reward."""
    at, end = np.uint64(offsets[walker.node] + action), offsets[walker.node + np.uint32(1)]
    num_slots = count_slots(offsets, flags)
    is_allowed = at < end and _allows(flags[walker.phase], at, np.uint64(action), played)
    at = select(is_allowed, at, np.uint64(0))  # A masked action reads a slot, in vain.
    slot = slots[first_slot(walker, slots, num_slots) + at]
    length = slot.length
    if slot.family != Family.FIXED:
        length *= draw_length(
            walker, slot.family, parameters, slot.first_parameter, slot.last_parameter
        )
    walker.node = select(is_allowed, slot.head, walker.node)
    walker.edge = select(is_allowed, slot.edge, np.int32(NO_EDGE))
    walker.penalty = select(is_allowed, 0.0, walker.mask_penalty)
    if played is not None:
        played[0], played[walker.node + np.uint32(1)] = walker.node, True

    walker.steps += 1
    walker.moves += 1
    if walker.moves >= phase_ends[walker.phase]:
        walker.phase += 1
        walker.optimal_cost = np.nan

    is_on_its_way = (walker.node != walker.goal) | walker.continuing
    walker.status = select(is_on_its_way, RUNNING, SUCCEEDED)
    here = flags[walker.phase, num_slots + walker.node]
    if is_on_its_way & (here != 0):
        # Walled in by an obstacle is bad luck; walking into a dead end is the agent's choice.
        walker.status = DEAD_END if here & NEVER_A_WAY_OUT else TRUNCATED
        walker.penalty += walker.dead_end_penalty if here & NEVER_A_WAY_OUT else 0.0
    elif is_on_its_way & (walker.steps >= walker.time_limit):
        walker.status = TRUNCATED
    return float(0.0 - select(is_allowed, length, 0.0) - walker.penalty)


@leaf_jit
def count_slots(offsets: Array, flags: Array) -> np.uint64:
    """`offsets[-1]`, but from the shapes, which a loop need not read again at every turn."""
    return np.uint64(flags.shape[1] - len(offsets))


@leaf_jit
def first_slot(walker: Struct, slots: Array, num_slots: np.uint64) -> np.uint64:
    """Where the slots of a walker's phase begin. Phases share theirs, unless lengths differ."""
    return np.uint64(walker.phase * (num_slots * np.uint64(len(slots) > np.int64(num_slots))))


@leaf_jit
def write_mask(
    walker: Struct, mask: Array, played: Array | None, offsets: Array, flags: Array
) -> None:
    """Set the allowed actions in a mask of zeros."""
    first = np.uint64(offsets[walker.node])
    row = flags[walker.phase]
    action, count = np.uint64(0), np.uint64(offsets[walker.node + np.uint32(1)]) - first
    while action + np.uint64(4) <= count:  # Left to itself, the compiler prepares for long rows.
        for k in (np.uint64(0), np.uint64(1), np.uint64(2), np.uint64(3)):
            mask[action + k] = _allows(row, first + action + k, action + k, played)
        action += np.uint64(4)
    for rest in range(count & np.uint64(3)):
        mask[action + rest] = _allows(row, first + action + rest, action + rest, played)


@leaf_jit
def _allows(row: Array, at: Any, action: Any, played: Array | None) -> Any:
    if played is not None:  # Any letter can follow any other, and the current one is played.
        return played[action + np.uint64(1)] == 0
    return row[at] & OPEN != 0


@leaf_jit
def step_one(
    walkers: Array,
    played: Array | None,
    offsets: Array,
    slots: Array,
    flags: Array,
    phase_ends: Array,
    parameters: Array,
    action: int,
    mask: Array,
) -> tuple[int, float, int, float]:
    """Move the only walker, or begin its episode. Write its mask."""
    walker, reward = walkers[0], 0.0
    if action == BEGIN:
        begin_episode(walker, played)
    else:
        reward = move(walker, action, played, offsets, slots, flags, phase_ends, parameters)
    write_mask(walker, mask, played, offsets, flags)
    return walker.node, reward, walker.status, walker.penalty


@leaf_jit
def read_mask(
    walkers: Array, mask: Array, played: Array | None, offsets: Array, flags: Array
) -> None:
    """Write the only walker's mask. An array passes into compiled code faster than its record."""
    write_mask(walkers[0], mask, played, offsets, flags)


@leaf_jit
def read_blocked(
    walkers: Array, blocked: Array, offsets: Array, slots: Array, flags: Array
) -> None:
    """For each walker, set the actions that lead to a blocked node, in a row of zeros."""
    num_slots = count_slots(offsets, flags)
    for i in range(len(walkers)):
        walker, first = walkers[i], np.uint64(offsets[walkers[i].node])
        own = first_slot(walker, slots, num_slots) + first
        for action in range(np.uint64(offsets[walker.node + np.uint32(1)]) - first):
            slot = slots[own + np.uint64(action)]
            is_blocked = flags[walker.phase, num_slots + slot.head] & BLOCKED != 0
            blocked[i, action] = is_blocked & (slot.edge != NO_EDGE)
