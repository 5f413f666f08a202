"""The package's errors, and the helpers that word them."""

import difflib
import itertools
import warnings
from collections.abc import Hashable, Iterable, Sequence

_MOST_LISTED = 24
_MOST_COMPARED = 20_000


class InputError(ValueError):
    """A file, option or argument cannot be used. The message names the cause and the place."""


class UnknownKeywordError(InputError, TypeError):
    """An unknown option. It reads as Python's own `TypeError`, which some libraries look for."""


class InputWarning(UserWarning):
    """The input left a choice open, or was repaired. The message says what was done."""


class NegativeCycleError(ValueError):
    """The source reaches a cycle of negative cost, so shortest paths do not exist.

    `cycle` lists each node once, and `edges[i]` is the index of the edge that leads from
    `cycle[i]` to the next node. Their costs add up to `cost`.
    """

    def __init__(
        self, message: str, cycle: Sequence[Hashable], edges: Sequence[int], cost: float
    ) -> None:
        super().__init__(message)
        self.cycle, self.edges, self.cost = list(cycle), list(edges), cost

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (str(self), self.cycle, self.edges, self.cost)


def note(message: str) -> None:
    """Tell the user of a choice that was made for them, by an `InputWarning`."""
    warnings.warn(message, InputWarning, stacklevel=3)


def listing(items: Iterable[object], separator: str = ", ") -> str:
    """Join the first few items."""
    head = [str(item) for item in itertools.islice(items, _MOST_LISTED + 1)]
    return separator.join(head if len(head) <= _MOST_LISTED else [*head[:-1], "..."])


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return "; did you mean ...?" with the known name nearest to `name`, if one is near."""
    folded = {each.casefold(): each for each in itertools.islice(known, _MOST_COMPARED)}
    nearest = difflib.get_close_matches(name[:200].casefold(), folded, n=1)
    return f"; did you mean {folded[nearest[0]]!r}?" if nearest else ""


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """Build the error for a name that is not among a few known ones."""
    names = list(known)
    choices = f"choose from: {listing(names)}" if names else "there are none"
    return InputError(f"unknown {what} {name!r} ({choices}){suggestion(str(name), names)}")


def missing_extra(purpose: str, extra: str) -> InputError:
    return InputError(
        f'{purpose} needs the {extra} extra: run pip install ".[{extra}]" in the pathlearn folder'
    )
