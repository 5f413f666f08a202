"""Durations, and the times at which trips start and end, in seconds."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime

import numpy as np

from pathlearn.support.errors import InputError, note
from pathlearn.support.types import Array

_DAY = 86_400
_SECONDS = r"\d{1,9}(?:[.,]\d{1,12})?"
# 0:10:00, with the days that Python, pandas or .NET put first; and ISO 8601's PT10M.
_CLOCK = re.compile(
    rf"(?:(\d{{1,6}})(?: days?,? |\.))?(\d{{1,6}}):([0-5]?\d)(?::(?=[0-5]?\d\b)({_SECONDS}))?",
    re.ASCII,
)
_PERIOD = re.compile(
    rf"P(?:({_SECONDS})D)?T(?=\d)(?:({_SECONDS})H)?(?:({_SECONDS})M)?(?:({_SECONDS})S)?", re.ASCII
)
_DATE = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})(?![\d.,])[ ,T]*", re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WORDED_DATE = re.compile(
    rf"(?:(\d\d?)[ -])?({'|'.join(_MONTHS)})[a-z]{{0,6}}\.?(?: (\d\d?),)?[ -](\d{{4}}|\d\d)\b",
    re.ASCII | re.IGNORECASE,
)
_HALF_DAY = re.compile(r"(.{4,20}?) ?([ap])\.?m\.?", re.IGNORECASE)


def seconds_in(duration: str) -> float | None:
    """Read a duration such as "0:10:00", "1 day, 2:00:00" or "PT10M".

    >>> seconds_in("1:30"), seconds_in("PT1M30S"), seconds_in("soon")
    (5400.0, 90.0, None)
    """
    match = _CLOCK.fullmatch(duration) or _PERIOD.fullmatch(duration)
    if match is None:
        return None
    days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


def is_date(text: str) -> bool:
    return any(_moment(text, day_first) is not None for day_first in (False, True))


def is_time(text: str) -> bool:
    """Is this a date or a time of day?"""
    return _time_of_day(text) is not None or is_date(text)


def parse_durations(cells: Sequence[str], place: Callable[[int], str], title: str) -> Array:
    """Read a column of durations. `place(i)` says where cell i is."""
    values = np.array([seconds_in(cell) for cell in cells], float)
    if (odd := np.isnan(values)).any():
        at = int(odd.argmax())
        raise InputError(f"{place(at)}: {cells[at][:40]!r} is not a duration such as 0:10:00")
    is_short = np.array([cell.count(":") == 1 for cell in cells], bool)
    heading = title.lower()
    # Beside 1:02:30, as on a stopwatch, 59:10 is minutes and seconds.
    if re.search(r"(?<!h:)\bm+(in)?\W?s+(ec)?\b", heading) or not is_short.all():
        values[is_short] /= 60
        units = "minutes and seconds"
    else:
        units = "hours and minutes"
    if is_short.any() and ":" not in heading:
        at = int(is_short.argmax())
        note(f"read {cells[at]} as {units}, {values[at]:g} seconds (write H:MM:SS to change it)")
    return values


def parse_trips(starts: Sequence[str], ends: Sequence[str], place: Callable[[int], str]) -> Array:
    """Return the seconds from each start to its end. Times of day may pass midnight."""
    cells = [*starts, *ends]
    has_dates = bool(starts) and is_date(starts[0])
    if not has_dates:
        readings = [np.array([_time_of_day(cell) for cell in cells], float)]
    else:
        orders = (False, True) if not re.match(r"\d{4}", starts[0]) else (False,)
        readings = [np.array([_moment(cell, order) for cell in cells], float) for order in orders]
    trips = [times[len(starts) :] - times[: len(starts)] for times in readings]
    # Under the wrong order of day and month, a trip past midnight would last a month.
    seconds = min(trips, key=lambda each: (np.isnan(each).sum(), np.nansum(np.abs(each))))
    if (odd := np.isnan(seconds)).any():
        at = int(odd.argmax())
        raise InputError(
            f"{place(at)}: cannot read the trip from {starts[at][:40]!r} to {ends[at][:40]!r}; "
            "write times as 2024-01-31 08:00:00"
        )
    if not has_dates:
        seconds[seconds < -_DAY / 2] += _DAY
    return np.asarray(seconds.round(6))


def _time_of_day(text: str) -> float | None:
    if half := _HALF_DAY.fullmatch(text):
        seconds = seconds_in(half[1])
        return None if seconds is None else seconds % (_DAY / 2) + _DAY / 2 * (half[2] in "pP")
    return seconds_in(text) if ":" in text else None


def _moment(text: str, day_first: bool) -> float | None:
    if worded := _WORDED_DATE.match(text):  # 31 Jan 2024, or January 31, 2024.
        century, month = "20" * (len(worded[4]) == 2), _MONTHS.index(worded[2].lower()) + 1
        text = f"{century}{worded[4]}-{month}-{worded[1] or worded[3]}{text[worded.end() :]}"
    if not (date := _DATE.match(text)):
        return None
    try:
        moment = datetime.fromisoformat(text.removesuffix(" UTC"))
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except ValueError:
        first, second, third = map(int, date.groups())
    if len(date[1]) == 4:
        year, month, day = first, second, third
    else:
        year = third + 2000 * (third < 100)
        day, month = (first, second) if day_first else (second, first)
    time = _time_of_day(text[date.end() :] or "0:00")
    try:
        return None if time is None else datetime(year, month, day, tzinfo=UTC).timestamp() + time
    except ValueError:
        return None
