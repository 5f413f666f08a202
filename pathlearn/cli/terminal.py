"""Results go to standard output and all else to standard error. No label is read as markup."""

import contextlib
import errno
import json
import logging
import os
import re
import shlex
import shutil
import sys
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import TextIO

from pathlearn.support.errors import InputError, InputWarning
from pathlearn.support.text import printable

INTERRUPTED = 130
_WIDEST_COLUMN, _LONGEST_PATH = 48, 24
_IS_WINDOWS = os.name == "nt"


def say(text: str, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        # Send the rest nowhere, or Python complains again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if not _is_closed_pipe(error):
            raise InputError(f"cannot write the output: {error.strerror}") from None


def _is_closed_pipe(error: OSError) -> bool:
    """Windows calls a write to a closed pipe an invalid argument."""
    return isinstance(error, BrokenPipeError) or (_IS_WINDOWS and error.errno == errno.EINVAL)


def command_line(*words: object) -> str:
    """Join words into a command that can be pasted into this system's shell."""
    quote = _quote_for_windows if _IS_WINDOWS else shlex.quote
    return " ".join(quote(str(word)) for word in words)


def _quote_for_windows(word: str) -> str:
    """cmd.exe takes no single quotes. A backslash is special only before a double quote."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    return '"' + re.sub(r'(\\*)("|\Z)', r"\1\1\2\2", word) + '"'


def tell(message: str) -> None:
    say(printable(message), sys.stderr)


def say_json(document: Mapping[str, object]) -> None:
    say(json.dumps(document, allow_nan=False))


def table(rows: Sequence[Sequence[str]], *, header: bool = True) -> str:
    from rich.cells import cell_len

    cells = [[printable(cell) for cell in row] for row in rows]
    sizes = [[len(cell) if cell.isascii() else cell_len(cell) for cell in row] for row in cells]
    widths = [min(max(column), _WIDEST_COLUMN) for column in zip(*sizes, strict=True)]
    lines = [
        "  ".join(
            cell + " " * (width - size) for cell, size, width in zip(*row, widths, strict=True)
        ).rstrip()
        for row in zip(cells, sizes, strict=True)
    ]
    if header:
        lines.insert(1, "  ".join("-" * width for width in widths))
    return "\n".join(lines)


def fitted_table(rows: Sequence[Sequence[str]]) -> str:
    """A table in as many parts as the terminal's width needs, each led by the first column."""
    from rich.cells import cell_len

    def part(columns: list[int]) -> str:
        return table([[row[i] for i in (0, *columns)] for row in rows])

    parts: list[list[int]] = [[]]
    for i in range(1, len(rows[0])):
        if parts[-1] and max(map(cell_len, part([*parts[-1], i]).splitlines())) > _width():
            parts.append([])
        parts[-1].append(i)
    return "\n\n".join(map(part, parts))


def paragraph(text: str) -> str:
    return textwrap.fill(printable(text), _width())


def _width() -> int:
    return shutil.get_terminal_size().columns


def path_text(labels: Sequence[str] | None) -> str:
    if labels is None:
        return "none"
    if len(labels) > _LONGEST_PATH:
        labels = [*labels[:6], f"({len(labels) - 12} more)", *labels[-6:]]
    return " -> ".join(labels)


@contextlib.contextmanager
def notes() -> Iterator[None]:
    """Show each of the package's warnings and messages once, as a plain line."""
    shown: set[str] = set()

    def show(text: str) -> None:
        if text not in shown:
            shown.add(text)
            tell(text)

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            show(record.getMessage())

    logger, handler = logging.getLogger("pathlearn"), Handler()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = lambda message, *_: show(f"note: {message}")
            yield
    finally:
        logger.removeHandler(handler)
