"""Number millions of labels in the order that they first appear.

Arrow's and Python's hash tables wait on memory for each label. This one looks ahead, and keeps
96 bits of hash in place of the text: among a billion labels, two collide once in 10¹¹ files.
"""

import numpy as np

from pathlearn.support.jit import leaf_jit, prefetch
from pathlearn.support.types import Array

_LOOK_AHEAD = 16


class Numbering:
    def __init__(self) -> None:
        self._table, self._count = np.zeros((0, 2), np.uint64), 0
        self._known = [np.zeros((0, 2), np.uint64)]

    def add(self, hashes: Array) -> tuple[Array, Array]:
        """Return each label's number, and mark where each new label first appears."""
        if len(self._table) < 2 * (self._count + len(hashes)):
            size = 1 << (3 * (self._count + len(hashes))).bit_length()
            self._table, self._count = np.zeros((size, 2), np.uint64), 0
            self._look_up(np.concatenate(self._known))
        numbers, is_new = self._look_up(hashes)
        self._known.append(hashes[is_new])
        return numbers, is_new

    def _look_up(self, hashes: Array) -> tuple[Array, Array]:
        numbers, is_new = np.empty(len(hashes), np.int32), np.zeros(len(hashes), bool)
        self._count = _probe(hashes, self._table, self._count, numbers, is_new)
        return numbers, is_new


@leaf_jit
def hash_texts(offsets: Array, text: Array, hashes: Array) -> None:
    for i in range(len(hashes)):
        a, b = np.uint64(0x243F6A8885A308D3), np.uint64(0x13198A2E03707344)
        for at in range(np.uint64(offsets[i]), np.uint64(offsets[i + 1])):
            a = (a ^ (a >> np.uint64(29)) ^ np.uint64(text[at])) * np.uint64(0xBF58476D1CE4E5B9)
            b = (b ^ (b >> np.uint64(31)) ^ np.uint64(text[at])) * np.uint64(0x94D049BB133111EB)
        hashes[i, 0], hashes[i, 1] = a ^ (a >> np.uint64(32)), b >> np.uint64(32)


@leaf_jit
def _probe(hashes: Array, table: Array, count: int, numbers: Array, is_new: Array) -> int:
    """A row holds the first hash, then the second beside its number plus one. Empty rows are 0."""
    mask, half = np.uint64(len(table) - 1), np.uint64(32)
    for i in range(len(hashes)):
        prefetch(table, np.uint64(2) * (hashes[min(i + _LOOK_AHEAD, len(hashes) - 1), 0] & mask))
        a, b, row = hashes[i, 0], hashes[i, 1], hashes[i, 0] & mask
        while table[row, 1] and (table[row, 0] != a or table[row, 1] >> half != b):
            row = (row + np.uint64(1)) & mask
        if not table[row, 1]:
            count, is_new[i] = count + 1, True
            table[row, 0], table[row, 1] = a, (b << half) | np.uint64(count)
        numbers[i] = np.int64(table[row, 1] & np.uint64(0xFFFFFFFF)) - 1
    return count
