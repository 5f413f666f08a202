"""Choose the column that holds an edge's cost, and read it."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pathlearn.formats.numbers import is_number, parse_numbers
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import Column, find_column, titles_of
from pathlearn.formats.tables.headings import COSTS, END_WORDS, UNITS, paired
from pathlearn.formats.times import parse_durations, parse_trips
from pathlearn.support.errors import InputError, listing, note
from pathlearn.support.types import Array

Cells = Mapping[Column, Sequence[str]]
Place = Callable[[int, Column], str]  # Says where a row's cell is.

# The more an edge has of these, the better it is.
_RATE = re.compile(r"speed|capacity|lanes|bandwidth")
_NEVER_COSTS = (
    *("key", "osmid", "label", "name", "type", "index", "unnamed0"),
    *("timestamp", "year", "directed", "dirflag"),
)


class Cost(NamedTuple):
    """A column of costs; or, given `start`, of the times at which trips end."""

    column: Column
    start: Column | None = None

    def __str__(self) -> str:
        return f"{self.column} less {self.start}" if self.start else str(self.column)

    def read(
        self, cells: Cells, place: Place, options: FileOptions, delimiter: str | None = None
    ) -> Array:
        def numbers(column: Column) -> Array:
            return parse_numbers(
                cells[column], lambda row: place(row, column), options.decimal, delimiter
            )

        def own_place(row: int) -> str:
            return place(row, self.column)

        if self.start and self.column.holds_times:
            return parse_trips(cells[self.start], cells[self.column], own_place)
        if self.start:
            return np.asarray(numbers(self.column) - numbers(self.start))
        if self.column.holds_durations:
            return parse_durations(cells[self.column], own_place, self.column.title)
        return numbers(self.column)


def named_cost(wanted: str | int, columns: Sequence[Column], what: str = "column") -> Cost:
    """The cost that `--weight` names. A trip's goes by "duration", or by its end's column."""
    trip = _trip(columns)
    if trip and str(wanted) == "duration" and all(each.name != wanted for each in columns):
        return trip
    column = find_column(wanted, columns, what)
    return trip if trip and trip.column is column and column.holds_times else Cost(column)


def guess_cost(columns: Sequence[Column]) -> Cost | None:
    """Pick the cost among `columns`, and report it unless it is the only one, plainly named."""
    trip = _trip(columns)
    usable = [each for each in columns if _could_be_costs(each) and each not in (trip or ())]
    if not (trip or any(each.names_a_cost for each in usable)):
        # A column such as "4 km" is meant as the cost, so it is refused and not passed over.
        usable += [each for each in columns if each.names_a_cost and each.holds_units]
    live = [each for each in usable if not each.is_all_zero] or usable
    if not trip and all(_RATE.search(each.name) and not each.names_a_cost for each in live):
        return note_no_costs()
    plain = [each for name in COSTS for each in live if each.name == name]
    plain.sort(key=lambda each: each.is_mostly_empty)
    likely = plain[:1] or [each for each in live if each.names_a_cost]
    if trip and not likely:
        cost = trip
    elif len(choices := likely or live) > 1:
        titles = listing(titles_of(usable) + ["duration"] * bool(trip))
        raise InputError(f"set --weight to the column that holds the cost: {titles}")
    else:
        cost = Cost(choices[0])
    others = [*titles_of(each for each in usable if each is not cost.column)]
    others += ["duration"] * (trip is not None and cost is not trip)
    if others or cost is trip or cost.column.name not in (*COSTS, *UNITS):
        note(
            f"took {cost} as the cost{', in seconds' * cost.column.holds_times} "
            f"(change with --weight{': ' * bool(others)}{listing(others)})"
        )
    return cost


def unnamed_cost(columns: Sequence[Column]) -> Cost | None:
    """With no headings, the cost is the first column of numbers after the ends."""
    if not columns:
        return note_no_costs()
    numeric = (each for each in columns if each.holds_durations or any(map(is_number, each.sample)))
    column = next(numeric, columns[0])
    if len(columns) > 1:
        note(f"took {column} as the cost (change with --weight)")
    return Cost(column)


def note_no_costs() -> Cost | None:
    note("found no costs, so every edge costs 1 (name a column with --weight)")
    return None


def _could_be_costs(column: Column) -> bool:
    if column.holds_dates or column.name in _NEVER_COSTS or not column.name:
        return False
    if column.name in COSTS or column.name in UNITS:
        return True
    is_label = column.names_an_id or column.names_a_coordinate
    return (column.holds_numbers or column.holds_durations) and not is_label


def _trip(columns: Sequence[Column]) -> Cost | None:
    """Find a start time and an end time, such as started_at and ended_at."""
    times = [e for e in columns if e.holds_times or ("time" in e.name and e.holds_numbers)]
    trips = [
        Cost(times[end], times[start])
        for start, end in paired([each.name for each in times], END_WORDS)
        if times[start].holds_times == times[end].holds_times
    ]
    # A table may give the dates apart from the times of day.
    return max(trips, key=lambda trip: ":" in trip.column.sample[0], default=None)
