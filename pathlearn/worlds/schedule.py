"""When an arena's obstacles come and go."""

from collections.abc import Mapping, Sequence
from typing import Any

from pathlearn.formats.shapes import to_obstacle
from pathlearn.support.errors import InputError, unknown

_KEYS = ("at", "add", "remove")


def unfold(obstacles: Sequence[Any], schedule: Any) -> dict[int, tuple[Any, ...]]:
    """Return the obstacles that stand from each move on.

    An entry is {"at": move, "add": shape} or {"at": move, "remove": number}. Obstacles are
    numbered from 0: first those that stand at the outset, then the added ones as they come.
    """
    if not isinstance(schedule, list | tuple):
        raise InputError(f"the schedule must be a list of changes, not {schedule!r}")
    changes = [_checked(change, f"schedule[{i}]") for i, change in enumerate(schedule)]
    standing, count = dict(enumerate(obstacles)), len(obstacles)
    timeline = {0: tuple(obstacles)}
    for name, change in sorted(changes, key=lambda each: each[1]["at"]):
        if "remove" in change:
            if type(change["remove"]) is not int or change["remove"] not in standing:
                raise InputError(
                    f"{name} removes obstacle {change['remove']!r}, but at move {change['at']} "
                    f"the obstacles are numbered {list(standing)}"
                )
            del standing[change["remove"]]
        if "add" in change:
            standing[count], count = to_obstacle(change["add"], name), count + 1
        timeline[change["at"]] = tuple(standing.values())
    return timeline


def _checked(change: Any, name: str) -> tuple[str, Mapping[str, Any]]:
    if isinstance(change, Mapping):
        if odd := [key for key in change if key not in _KEYS]:
            raise InputError(f"{name}: {unknown('key', odd[0], _KEYS)}")
        if len(change) > 1 and type(change.get("at")) is int and 0 <= change["at"] < 2**62:
            return name, change
    raise InputError(f"{name} needs 'at' (a move's number), and 'add' or 'remove'")
