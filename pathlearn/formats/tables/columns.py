"""A column of a table, or an attribute of a graph's edges, and what its values look like."""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from pathlearn.formats.numbers import has_unit, is_missing, is_number, number_in
from pathlearn.formats.tables.headings import COORDINATES, COSTS, UNITS, plain_name, words_of
from pathlearn.formats.times import is_date, is_time, seconds_in
from pathlearn.support.errors import InputError, listing, unknown

SAMPLE_ROWS = 200
_COST_WORD = re.compile(r"weight|cost|length|distance|duration|time(?!stamp|zone|s$)")


@dataclass(frozen=True, eq=False)
class Column:
    """A column, whose `number` counts from 0. `cells()` reads it lazily, from the top."""

    number: int
    title: str
    cells: Callable[[], Iterable[str]]

    def __str__(self) -> str:
        return repr(self.title) if self.title else f"column {self.number + 1}"

    @cached_property
    def name(self) -> str:
        return plain_name(self.title)

    @cached_property
    def sample(self) -> list[str]:
        return [cell for cell in itertools.islice(self.cells(), SAMPLE_ROWS) if cell]

    @cached_property
    def holds_numbers(self) -> bool:
        return self._mostly(is_number)

    @cached_property
    def holds_durations(self) -> bool:
        return self._mostly(lambda cell: seconds_in(cell) is not None)

    @cached_property
    def holds_times(self) -> bool:
        """Dates or times of day. A duration on a clock looks like the latter."""
        return self._mostly(is_time)

    @property
    def holds_dates(self) -> bool:
        return self.holds_times and self._mostly(is_date)

    @property
    def holds_units(self) -> bool:
        return self._mostly(has_unit)

    @property
    def holds_fractions(self) -> bool:
        return self.holds_numbers and any(re.search(r"[.,]0*[1-9]", cell) for cell in self.sample)

    @property
    def holds_arrows(self) -> bool:
        return bool(self.sample) and {*self.sample} <= {"->", "→", "<-", "←", "<->", "↔"}

    @property
    def is_mostly_empty(self) -> bool:
        cells = [*itertools.islice(self.cells(), SAMPLE_ROWS)]
        return 2 * sum(map(is_missing, cells)) > len(cells)

    @property
    def counts_rows(self) -> bool:
        """Does it run 0, 1, 2, ... or 1, 2, 3, ...?"""
        counts = ([*map(str, range(first, first + len(self.sample)))] for first in (0, 1))
        return len(self.sample) > 2 and self.sample in counts

    @property
    def is_all_zero(self) -> bool:
        return all(is_missing(cell) or number_in(cell) == 0 for cell in self.cells())

    @property
    def names_a_coordinate(self) -> bool:
        return not COORDINATES.isdisjoint(words_of(self.title))

    @property
    def names_an_id(self) -> bool:
        return words_of(self.title)[-1:] == ["id"] or self.name in ("fid", "gid", "objectid")

    @property
    def names_a_cost(self) -> bool:
        has_word = _COST_WORD.search(self.name) or UNITS.intersection(words_of(self.title))
        return (self.name in COSTS or bool(has_word)) and not self.names_an_id

    def _mostly(self, test: Callable[[str], bool]) -> bool:
        values = [cell for cell in self.sample if not is_missing(cell)]
        return bool(values) and 2 * sum(map(test, values)) >= len(values)


def find_column(wanted: str | int, columns: Sequence[Column], what: str = "column") -> Column:
    """Find a column by its heading, or by its number from 1."""
    text = str(wanted).strip()
    for spelling in (str, str.casefold, plain_name):
        found = [each for each in columns if spelling(each.title) == spelling(text)]
        if len(found) > 1:
            numbers = listing(each.number + 1 for each in found)
            raise InputError(f"columns {numbers} are all called {text!r}; name one by its number")
        if found:
            return found[0]
    if re.fullmatch(r"\d{1,6}", text) and 1 <= int(text) <= len(columns):
        return columns[int(text) - 1]
    raise unknown(what, text, titles_of(columns))


def titles_of(columns: Iterable[Column]) -> list[str]:
    """What a user would type to name each column."""
    return [each.title or str(each.number + 1) for each in columns]
