"""The rows of a text file or a sheet, before anything is known of their meaning."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from pathlearn.formats.tables.columns import SAMPLE_ROWS, Column

Row = tuple[int, list[str]]  # A line number, and cells without their padding.
# Enough for the columns' samples, below any title and header.
OPENING_ROWS = 2 * SAMPLE_ROWS


@dataclass(frozen=True)
class Table:
    """Rows that are read lazily. `split()` yields those that are not empty, from the top."""

    split: Callable[[], Iterator[Row]]
    delimiter: str | None = None

    @cached_property
    def opening(self) -> list[Row]:
        return list(itertools.islice(self.split(), OPENING_ROWS))

    def rows(self, first: int = 0) -> Iterator[Row]:
        """Yield the rows from number `first` on. Only those past the opening are split again."""
        yield from self.opening[first:]
        if len(self.opening) == OPENING_ROWS:
            yield from itertools.islice(self.split(), OPENING_ROWS, None)

    def columns(self, titles: list[str], first: int) -> list[Column]:
        """Return a column for each title, of the rows from number `first` on."""

        def cells_of(at: int) -> Callable[[], Iterator[str]]:
            return lambda: (cells[at] if at < len(cells) else "" for _, cells in self.rows(first))

        return [Column(at, title, cells_of(at)) for at, title in enumerate(titles)]


def trimmed(cells: list[str]) -> list[str]:
    """Leave out the empty cells at the end of a row."""
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]
