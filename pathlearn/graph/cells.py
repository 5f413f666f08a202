"""The labels of a large grid, made when they are asked for: a tuple takes 120 bytes a cell."""

import bisect
from collections.abc import Iterator, Sequence
from typing import overload

import numpy as np
from numpy.typing import DTypeLike

from pathlearn.graph.points import as_point
from pathlearn.support.types import Array, Label

Cell = tuple[int, int]

_MOST_TUPLES = 1 << 20


def cell_labels(cells: Array) -> Sequence[Cell]:
    """Return the labels of `cells`, an array of x, y rows that runs row by row down the grid."""
    return Cells(cells) if len(cells) > _MOST_TUPLES else tuple(Cells(cells))


class Cells(Sequence[Cell]):
    def __init__(self, cells: Array) -> None:
        self._cells = cells

    def find(self, label: Label) -> int | None:
        if (point := as_point(label)) is None:
            return None
        x, y = point.tolist()
        at = bisect.bisect_left(self, (y, x), key=lambda cell: cell[::-1])
        return at if at < len(self) and self[at] == (x, y) else None

    def __len__(self) -> int:
        return len(self._cells)

    @overload
    def __getitem__(self, at: int) -> Cell: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[Cell]: ...
    def __getitem__(self, at: int | slice) -> Cell | Sequence[Cell]:
        if isinstance(at, slice):
            return tuple(Cells(self._cells[at]))
        x, y = self._cells[at].tolist()
        return x, y

    def __iter__(self) -> Iterator[Cell]:
        for first in range(0, len(self), _MOST_TUPLES):
            yield from zip(*self._cells[first : first + _MOST_TUPLES].T.tolist(), strict=True)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self._cells, dtype, order="C", copy=copy)
