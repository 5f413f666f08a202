"""Labels as text, and as text that stays text wherever it is written."""

import csv
import math
import numbers
import re
from collections.abc import Iterable, Sequence

from pathlearn.support.files import replacing
from pathlearn.support.types import FilePath, Label

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def label_text(label: Label) -> str:
    """Spell a label as users type it.

    >>> label_text((13, 29))
    '13,29'
    """
    return ",".join(map(str, label)) if isinstance(label, tuple) else str(label)


def printable(text: str) -> str:
    """Show control characters as escapes, so that they cannot steer a terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def number_text(value: float | None, digits: int = 10) -> str:
    return "-" if value is None or not math.isfinite(value) else f"{value:.{digits}g}"


def finite(value: float) -> float | None:
    """JSON has no infinity: what does not exist is null."""
    return float(value) if math.isfinite(value) else None


def write_csv(path: FilePath, rows: Iterable[Sequence[object]], *, overwrite: bool) -> None:
    """Write rows, with a quote before any text that a spreadsheet would run as a formula."""
    with (
        replacing(path, overwrite=overwrite) as draft,
        draft.open("w", encoding="utf-8", newline="") as file,
    ):
        csv.writer(file).writerows([_inert(cell) for cell in row] for row in rows)


def _inert(cell: object) -> object:
    if cell is None or isinstance(cell, numbers.Number):
        return cell
    text = str(cell)
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if is_formula and not _PLAIN_NUMBER.fullmatch(text) else text
