"""What each row costs, and which ways it runs: all that its columns say beside its ends."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathlearn.formats.numbers import is_missing
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import Column
from pathlearn.formats.tables.costs import Cells, Cost, Place, named_cost
from pathlearn.formats.tables.directions import (
    BACKWARD,
    BOTH,
    FORWARD,
    direction_column,
    note_unused,
    read_ways,
    reverse_costs,
)
from pathlearn.support.errors import note
from pathlearn.support.types import Array


class Traffic(NamedTuple):
    """One value for each row, or None where the columns do not say."""

    costs: Array | None
    ways: Array | None
    back_costs: Array | None


@dataclass(frozen=True)
class TrafficColumns:
    """The columns that give a row's cost and its direction.

    `both_costs` are a cost there and a cost back. As in pgRouting, -1 in either closes that way.
    """

    cost: Cost | None
    direction: Column | None = None
    both_costs: tuple[Column, Column] | None = None
    has_ab_ends: bool = False

    @property
    def required(self) -> list[Column]:
        """The columns that a row must fill."""
        return [each for each in self.cost or () if each and each not in (self.both_costs or ())]

    @property
    def columns(self) -> list[Column]:
        return [*self.required, *filter(None, [self.direction]), *(self.both_costs or ())]

    def read(
        self,
        cells: Cells,
        place: Place,
        options: FileOptions,
        delimiter: str | None = None,
        unsaid: int = FORWARD,
    ) -> Traffic:
        """`unsaid` is the way that a row runs if its direction is empty or not understood."""
        costs = ways = back_costs = None
        if self.cost and self.required:
            costs = self.cost.read(cells, place, options, delimiter)
        if self.direction:
            ways = read_ways(
                self.direction,
                cells[self.direction],
                BOTH if self.both_costs else unsaid,
                has_ab_ends=self.has_ab_ends,
            )
        if self.both_costs:
            there, back = (
                _open_costs(each, cells[each], place, options, delimiter)
                for each in self.both_costs
            )
            if not self.direction and any(map(is_missing, cells[self.both_costs[0]])):
                note(f"took the rows with no {self.both_costs[0]} as closed that way")
            is_open = FORWARD * (there >= 0) + BACKWARD * (back >= 0)
            ways = is_open if ways is None else ways & is_open
            costs, back_costs = (there, back) if costs is None else (costs, costs)
        return Traffic(costs, ways, back_costs)


def choose_traffic(
    columns: Sequence[Column],
    ends: Sequence[Column],
    guess_cost: Callable[[Sequence[Column]], Cost | None],
    options: FileOptions,
) -> TrafficColumns:
    """Give the columns that are not `ends` their parts. `guess_cost` chooses among the rest."""
    rest = [each for each in columns if each not in ends]
    direction, pairs = direction_column(rest), reverse_costs(rest)
    if options.weight is None:
        cost = guess_cost([each for each in rest if each not in (direction, *pairs.values())])
    else:
        cost = named_cost(options.weight, columns)
    note_unused([each for each in rest if each not in (cost or ())])
    if options.directed or (cost and cost.column in pairs.values()):
        return TrafficColumns(cost)
    there = cost.column if cost and cost.column in pairs else next(iter(pairs), None)
    return TrafficColumns(
        cost,
        None if options.undirected else direction,
        (there, pairs[there]) if there and cost and not cost.start else None,
        has_ab_ends=[each.name for each in ends[:2]] == ["anode", "bnode"],
    )


def _open_costs(
    column: Column, cells: Sequence[str], place: Place, options: FileOptions, delimiter: str | None
) -> Array:
    """Read costs of which a missing one, like -1, closes the way."""
    rows = [row for row, cell in enumerate(cells) if not (is_missing(cell) or cell == "-1")]
    costs = np.full(len(cells), -1.0)
    costs[rows] = Cost(column).read(
        {column: [cells[row] for row in rows]},
        lambda at, _: place(rows[at], column),
        options,
        delimiter,
    )
    return costs
