"""Numbers as people write them: with decimal commas, thousands separators and typeset minuses."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from pathlearn.support.errors import InputError, note
from pathlearn.support.types import Array

_TYPESET = str.maketrans("\u2212\u00a0\u202f\u2009\u2019", "-   '")
_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "\\n", "-", "–", "—", "?"}
_WITH_UNIT = re.compile(
    r"[$€£] ?\d.*|[+-]?[\d.,]{1,30} ?([$€£]|(k?m|mi|ft|h|hrs?|mins?|s|secs?|ms|feet"
    r"|((kilo)?met(er|re)|mile|day|hour|minute|second)s?)\b).*",
    re.IGNORECASE,
)


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    mark = re.escape(mark)
    grouped = rf"[1-9]\d{{0,2}}(?:[{separator} ']\d{{3}})+"
    digits = rf"(?:(?:\d+|{grouped})(?:{mark}\d*)?|{mark}\d+)(?:e[+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{digits}|inf|infinity)", re.ASCII | re.IGNORECASE)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def _reading(text: str, mark: str) -> float | None:
    text = text.translate(_TYPESET)
    return float(text.translate(_TO_PLAIN[mark])) if _PATTERNS[mark].fullmatch(text) else None


def number_in(text: str) -> float | None:
    """Read a number by itself, with whichever decimal mark fits."""
    value = _reading(text, ".")
    return _reading(text, ",") if value is None else value


def is_number(text: str) -> bool:
    return number_in(text) is not None


def is_missing(text: str) -> bool:
    """Is this one of the ways in which programs and people write that there is no value?"""
    return text.lower() in _MISSING


def has_unit(text: str) -> bool:
    """Is this an amount such as "4 km" or "$3", which is not read as a number?"""
    return bool(_WITH_UNIT.fullmatch(text))


def whole_number(text: str, place: str) -> int:
    if not re.fullmatch(r"\d{1,18}", text, re.ASCII):
        raise InputError(f"{place}: {text[:40]!r} is not a whole number")
    return int(text)


def parse_numbers(
    cells: Sequence[str],
    place: Callable[[int], str],
    mark: str | None = None,
    delimiter: str | None = None,
) -> Array:
    """Read one column, whose cells all share a decimal mark. `place(i)` says where cell i is."""
    mark = mark or evident_mark(cells) or _likely_mark(cells, place, delimiter)
    values = np.empty(len(cells))
    for i, cell in enumerate(cells):
        value = _reading(cell, mark)
        if value is None:
            reason = f" with the decimal mark {mark!r} (see --decimal)" if is_number(cell) else ""
            reason += " (see --skip-incomplete)" * is_missing(cell)
            reason += "; give all the values in one unit, and leave the unit out" * has_unit(cell)
            raise InputError(f"{place(i)}: {cell[:40]!r} is not a number{reason}")
        if value == -math.inf or (value == math.inf and "inf" not in cell.lower()):
            raise InputError(f"{place(i)}: {cell[:40]!r} is out of range")
        values[i] = value
    return values


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way."""
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark in ".," if _reading(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return None


def _likely_mark(cells: Sequence[str], place: Callable[[int], str], delimiter: str | None) -> str:
    """Decide for a column in which every number that has a mark looks like 1,234 or 1.234."""
    for i, cell in enumerate(cells):
        if ("," in cell or ("." in cell and delimiter == ";")) and is_number(cell):
            if delimiter == ",":
                note(f"{place(i)}: read {cell!r} as thousands (change with --decimal ,)")
                break
            raise InputError(
                f"{place(i)}: {cell!r} could be {_reading(cell, '.'):g} or "
                f"{_reading(cell, ','):g}; set --decimal . or --decimal ,"
            )
    return "."
