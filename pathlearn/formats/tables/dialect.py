"""Split a text table into rows: find its delimiter, and leave out its comments."""

import csv
import itertools
import re
import statistics
from collections.abc import Iterator

from pathlearn.formats.numbers import is_number
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import SAMPLE_ROWS
from pathlearn.formats.tables.headings import names_the_ends
from pathlearn.formats.tables.table import Row
from pathlearn.formats.text import numbered_lines
from pathlearn.support.errors import InputError

WHITESPACE = " "
COMMENT_MARKS = ("#", "%", "//")
_NAMED = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "whitespace": WHITESPACE}
# An open quote swallows this last line. (The reader's `strict` mode would refuse padding too.)
_END_MARK = "\uffff"
_SEP_LINE = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)
_SAYS_UNDIRECTED = re.compile(r"[#%]\s*(undirected\b|sym\b)", re.IGNORECASE)


def says_undirected(text: str) -> bool:
    """SNAP and KONECT files say so in their opening comments."""
    lines = (line for _, line in itertools.islice(numbered_lines(text), SAMPLE_ROWS))
    comments = itertools.takewhile(lambda line: line.startswith(COMMENT_MARKS), lines)
    return any(map(_SAYS_UNDIRECTED.match, comments))


def find_delimiter(text: str, options: FileOptions) -> str:
    if options.delimiter is not None:
        delimiter = _NAMED.get(options.delimiter.lower(), options.delimiter)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise InputError(
                f"the delimiter must be one character, tab or space, not {delimiter!r}"
            )
        return delimiter
    lines = [line[:10_000] for _, line in itertools.islice(numbered_lines(text), SAMPLE_ROWS)]
    if lines and (declared := _SEP_LINE.fullmatch(lines[0])) and declared[1] != '"':
        return declared[1]
    lines = [line for line in lines if not line.lstrip().startswith(COMMENT_MARKS)] or lines

    widths = {}
    for delimiter in "\t;|,":
        rows = [
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines
        ]
        if any(names_the_ends([cell.strip() for cell in row], options) for row in rows[:20]):
            return delimiter
        widths[delimiter] = statistics.median_high(map(len, rows)) if rows else 0
    words = [line.split() for line in lines]
    if all(map(_is_blank_separated, words[1:] or words)):
        widths[","] = 0  # Any comma is part of a number.
        if widths["\t"] < 3 and all(is_number(row[0]) for row in words[1:]):
            return WHITESPACE
    wide_first = (each for enough in (3, 2) for each in widths if widths[each] >= enough)
    return next(wide_first, WHITESPACE)


def _is_blank_separated(words: list[str]) -> bool:
    """Two plain words, then numbers."""
    has_plain_ends = not re.search("[,;|]", "".join(words[:2]))
    return len(words) > 2 and has_plain_ends and all(map(is_number, words[2:]))


def split_rows(text: str, delimiter: str, options: FileOptions) -> Iterator[Row]:
    """Yield the rows that hold something. A header behind a comment mark counts as a row."""
    first_line, in_table = 0, False  # `first_line` is 0 between rows, and set within one.

    def table_lines() -> Iterator[str]:
        nonlocal first_line
        for number, line in numbered_lines(text):
            if not first_line:
                if not in_table and _SEP_LINE.fullmatch(line):
                    continue
                if options.comments is not False and line.lstrip().startswith(COMMENT_MARKS):
                    bare = line.lstrip("#%/ \t")
                    cells = bare.split() if delimiter == WHITESPACE else bare.split(delimiter)
                    if in_table or not _is_commented_header(cells):
                        _refuse_if_ambiguous(number, line, cells, options)
                        continue
                    line = bare
                first_line = number
            yield (line.replace("\t", " ").strip() if delimiter == WHITESPACE else line) + "\n"

    try:
        for cells in csv.reader(
            itertools.chain(table_lines(), [_END_MARK]), delimiter=delimiter, skipinitialspace=True
        ):
            if cells and _END_MARK in cells[-1]:
                if len(cells) > 1 or cells[0] != _END_MARK:
                    raise InputError(f"line {first_line}: a quote is opened and never closed")
                return
            number, first_line = first_line, 0
            cells = [cell.strip() for cell in cells]
            if any(cells):
                in_table = in_table or sum(map(bool, cells)) > 1
                yield number, cells
    except csv.Error as error:
        raise InputError(f"line {first_line}: {error}; is a quote left open?") from None


def _is_commented_header(cells: list[str]) -> bool:
    return names_the_ends([cell.strip() for cell in cells[:2]], FileOptions())


def _refuse_if_ambiguous(number: int, line: str, cells: list[str], options: FileOptions) -> None:
    """A label can begin with "#" too."""
    mark = re.match(r"\s*([#%])[^\s#%]", line)
    has_cost = any(is_number(cell.strip()) for cell in cells[2:])
    is_edge = has_cost or (len(cells) == 2 and cells[1].strip().startswith("#"))
    if options.comments is None and mark and is_edge:
        raise InputError(
            f"line {number} could be a comment, or an edge from {mark[1]}{cells[0][:40]}; "
            "set --comments or --no-comments"
        )
