"""A compiled priority queue of nodes, whose keys are pairs of numbers and can be changed."""

from typing import NamedTuple

import numpy as np

from pathlearn.support.jit import jit
from pathlearn.support.types import Array

Key = tuple[float, float]
_ABSENT = -1


class Heap(NamedTuple):
    """A binary heap in `nodes[:size[0]]`. `places` and `keys` have a row for each node."""

    nodes: Array
    places: Array
    keys: Array
    size: Array

    @classmethod
    def empty(cls, count: int) -> "Heap":
        places = np.full(count, _ABSENT, np.int64)
        return cls(places.copy(), places, np.zeros((count, 2)), np.zeros(1, np.int64))

    def clear(self) -> None:
        self.places[self.nodes[: self.size[0]]], self.size[0] = _ABSENT, 0


@jit
def key_of(heap: Heap, node: int) -> Key:
    return heap.keys[node, 0], heap.keys[node, 1]


@jit
def put(heap: Heap, node: int, key: Key) -> None:
    """Insert a node, or change its key."""
    if heap.places[node] == _ABSENT:
        heap.places[node] = heap.size[0]
        heap.size[0] += 1
    heap.keys[node, 0], heap.keys[node, 1] = key
    _settle(heap, node, heap.places[node])


@jit
def discard(heap: Heap, node: int) -> None:
    place = heap.places[node]
    if place != _ABSENT:
        heap.size[0] -= 1
        _settle(heap, heap.nodes[heap.size[0]], place)
        heap.places[node] = _ABSENT


@jit
def _settle(heap: Heap, node: int, place: int) -> None:
    """Put a node into a free place, and move it up or down to where it belongs."""
    nodes, places, size, key = heap.nodes, heap.places, heap.size[0], key_of(heap, node)
    while True:
        other = (place - 1) // 2
        if not (place and key < key_of(heap, nodes[other])):
            other = 2 * place + 1
            if other + 1 < size and key_of(heap, nodes[other + 1]) < key_of(heap, nodes[other]):
                other += 1
            if other >= size or key <= key_of(heap, nodes[other]):
                break
        nodes[place] = nodes[other]
        places[nodes[place]], place = place, other
    nodes[place], places[node] = node, place
