"""Tables for walkers whose worlds differ: each has rows of its own, in one stack."""

import numpy as np

from pathlearn.support.memory import check_memory
from pathlearn.support.types import Array
from pathlearn.worlds.tables import Tables


def stack_tables(shared: Tables, count: int, depth: int) -> Tables:
    """Give each of `count` walkers `depth` rows, which begin as copies of `shared`."""
    rows = np.tile(np.minimum(np.arange(depth), len(shared.flags) - 1), count)
    check_memory(len(rows) * shared.flags[0].nbytes, f"a world for each of {count:,} envs")
    stack = shared._replace(flags=shared.flags[rows], phase_ends=shared.phase_ends[rows])
    return _with_own_slots(stack, rows) if len(shared.slots) > shared.offsets[-1] else stack


def write_rows(stack: Tables, first: int, tables: Tables) -> Tables:
    """Copy one world's `tables` into the stack from row `first` on. The stack may have to grow."""
    rows, width = slice(first, first + len(tables.flags)), int(tables.offsets[-1])
    if len(stack.slots) == width and tables.slots is not stack.slots:
        stack = _with_own_slots(stack, np.zeros(len(stack.flags), int))
    stack.flags[rows], stack.phase_ends[rows] = tables.flags, tables.phase_ends
    if tables.slots is not stack.slots:
        stack.slots.reshape(-1, width)[rows] = tables.slots.reshape(-1, width)
    return stack


def _with_own_slots(stack: Tables, rows: Array) -> Tables:
    copies = stack.slots.reshape(-1, stack.offsets[-1])
    check_memory(len(rows) * copies[0].nbytes, f"lengths for each of {len(rows):,} phases")
    return stack._replace(slots=copies[rows].ravel())
