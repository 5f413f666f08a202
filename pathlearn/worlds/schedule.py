"""A schedule: what changes in a world, and at which move.

Each entry is a dict with the key "at", and with some of the verbs that its world knows. Moves are
counted across episodes. Entries of the same move take effect in the order given.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from shapely import Geometry

from pathlearn.support.errors import InputError, listing, unknown
from pathlearn.support.memory import check_memory
from pathlearn.support.options import is_whole
from pathlearn.support.types import Array

Entry: TypeAlias = Mapping[str, Any]


class Phase(NamedTuple):
    """What holds from move `since` until the next change.

    `open_edges` follows from the `obstacles`, the `blocked` nodes and the `closed` edges. `scales`
    multiply the edges' lengths. Those last three are None if nothing is blocked, closed or scaled.
    """

    since: int
    open_edges: Array
    obstacles: tuple[Geometry, ...] = ()
    blocked: Array | None = None
    closed: Array | None = None
    scales: Array | None = None


class Conditions(ABC):
    """What a schedule acts on: an arena's obstacles, or a graph's closures."""

    verbs: tuple[str, ...]
    bytes_per_phase: int

    @abstractmethod
    def change(self, verb: str, subject: object) -> None:
        """Carry out one verb of an entry."""

    @abstractmethod
    def phase(self, since: int) -> Phase:
        """The conditions as they stand."""

    def apply(self, entry: Entry, name: str) -> None:
        if odd := [key for key in entry if key not in self.verbs]:
            raise InputError(f"{name}: {unknown('key', odd[0], self.verbs)}")
        for verb in (verb for verb in self.verbs if verb in entry):
            try:
                self.change(verb, entry[verb])
            except InputError as error:
                raise InputError(f"{name}, {verb}: {error}") from None


def unfold(schedule: Sequence[Entry], conditions: Conditions) -> list[Phase]:
    """Carry out a whole schedule, and return its phases, of which the first is at move 0."""
    if not isinstance(schedule, list | tuple):
        raise InputError(f"the schedule must be a list of changes, not {schedule!r:.80}")
    by_move: dict[int, list[int]] = {0: []}
    for number, entry in enumerate(schedule):
        at = entry.get("at") if isinstance(entry, Mapping) and len(entry) > 1 else None
        if at is None or isinstance(at, bool) or not (is_whole(at) and 0 <= at < 2**62):
            raise InputError(
                f"schedule[{number}] needs 'at' (a move's number), and one of "
                f"{listing(map(repr, conditions.verbs))}"
            )
        by_move.setdefault(int(at), []).append(number)
    check_memory(
        len(by_move) * conditions.bytes_per_phase, f"a schedule of {len(by_move):,} phases"
    )
    phases = []
    for at, numbers in sorted(by_move.items()):
        for number in numbers:
            changes = {verb: each for verb, each in schedule[number].items() if verb != "at"}
            conditions.apply(changes, f"schedule[{number}]")
        phases.append(conditions.phase(at))
    return phases
