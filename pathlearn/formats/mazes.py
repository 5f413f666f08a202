"""Mazes drawn in text."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.grids import grid_rows
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode, numbered_lines
from pathlearn.graph.cells import Cell
from pathlearn.support.errors import InputError, listing, note
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array

_LINES = "+-|" + "".join(map(chr, range(0x2500, 0x2580)))
_WALLS = "#█▓▒■⬛%@Xx*1WwH" + _LINES
_FLOORS = " .·░□⬜0F\xa0"
_RARE_FLOORS = "-_Oo"  # These are the floor only in a maze that has no other.
_STARTS, _GOALS = "SsAP", "GgEeB"
_ADVICE = "name the characters that are walls with --walls, and all others are free"
_PARTED = re.compile(r"[^\s,;](?:[ ,;\t]+[^\s,;]){2,}+[,;]*")  # One character to a cell.
_KNOWN = frozenset(_WALLS + _FLOORS + _STARTS + _GOALS)


def is_maze(opening: str, options: FileOptions) -> bool:
    """Is this text nearly all walls and floors, and not a table of numbers or of edges?"""
    if options.walls is not None and not re.fullmatch(r"-?\d[-\d.,]*", str(options.walls)):
        return True
    rows = [row.strip() for _, row in _drawing(opening) if row.strip()]
    if not rows or 2 * len(rows) < sum(bool(line.strip()) for line in opening.split("\n")):
        return False
    counts = Counter("".join(rows).replace(" ", ""))
    is_block = len(rows) > 2 and len({*map(len, rows)}) == 1 and len(rows[0]) > 2
    if is_block and len(counts) <= 6 and not re.search(r"[\s,;|]", "".join(rows)):
        return True
    if is_block and counts["#"] > len(rows) and all(map(_PARTED.fullmatch, rows)):
        return True
    ends = sum(any(counts[mark] for mark in marks) for marks in (_STARTS, _GOALS))
    if digits := counts["0"] + counts["1"]:  # Rows such as 0110 or 0 S 1, and not 0 1 1 0.
        is_packed = len(rows) > 1 and all(re.fullmatch(r"\w{3,}", row) for row in rows)
        is_marked = ends > 0 and len(rows) > 2 and all(map(_PARTED.fullmatch, rows))
        return (is_packed or is_marked) and counts.total() == digits + ends
    drawn = [mark for mark in counts if mark in _WALLS + _FLOORS + "_o"]
    if all(map(str.isalpha, drawn)) and all(len(row.split()) == 2 for row in rows):
        return False  # Edges between W, X and F.
    cells = sum(counts[mark] for mark in drawn)
    return cells >= 2 and counts.total() - cells - ends <= cells / 4


def read_maze(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    numbers, rows = _rows(decode(data, options.encoding))
    if options.walls is None and any("o-" in row and "-o" in row for row in rows):
        rows = [row.replace("o", "+") for row in rows]  # Micromouse mazes draw their posts so.
    counts = Counter("".join(rows))
    if options.walls is None:
        walls, *marks = _guess_marks(counts, dict(zip(numbers, rows, strict=True)))
    else:
        walls, marks = _named_walls(counts, options), [*_end_marks(counts)]
    codes = np.array(rows).view(np.uint32).reshape(len(rows), -1)

    def cells_of(marks: Iterable[str]) -> Array:
        return np.isin(codes, [*map(ord, marks)])

    edges = grid_rows(cells_of(walls), options)
    start, goal = (
        _marked(cells_of(set(mark) - walls), role)
        for mark, role in zip(marks, ("start", "goal"), strict=True)
    )
    if start or goal:
        edges.graph.ends = start, goal
    return edges


def _named_walls(counts: Counter[str], options: FileOptions) -> set[str]:
    if not (walls := counts.keys() & set(str(options.walls))):
        raise InputError(f"the maze has no {options.walls!r}; it has {listing(map(repr, counts))}")
    return walls


def _end_marks(counts: Counter[str]) -> tuple[str, str]:
    """Return the characters that mark the start and the goal, or "". S goes before A or P."""
    start, goal = (next(filter(counts.get, marks), "") for marks in (_STARTS, _GOALS))
    if counts["P"] and counts["%"]:  # Pacman makes for the one dot.
        return start, "."
    # F is a finish, but not on a frozen lake.
    return start, goal or "F" * (counts["F"] > 0 and not counts["H"])


def _guess_marks(counts: Counter[str], rows: dict[int, str]) -> tuple[set[str], str, str]:
    """Return the characters of the walls, the start and the goal. `rows` go by line number."""
    walls, odd = counts.keys() & set(_WALLS), counts.keys() - _KNOWN
    solid = walls - set(_LINES)
    floors = [mark for mark in _RARE_FLOORS if counts[mark] > 1]
    if solid and len(floors) == 1 and counts.keys().isdisjoint(_FLOORS.replace("F", "|")):
        note(f"took {floors[0]} as the floor (change with --walls)")
        walls, odd = walls - {*floors}, odd - {*floors}

    ends = [*_end_marks(counts)]
    doubtful = odd | (walls & set("Xx@*+") if any(counts[mark] > 1 for mark in solid) else set())
    lone = [mark for mark in counts if mark in doubtful and counts[mark] == 1]
    lone.sort(key=lambda mark: mark not in "@Oo")
    if len(lone) <= ends.count(""):  # Marks that occur once stand for the ends that are lacking.
        for mark in lone:
            ends[role := ends.index("")] = mark
            note(f"took {mark} as the {('start', 'goal')[role]} (change with --from and --to)")
        walls, odd = walls - {*lone}, odd - {*lone}

    for number, row in rows.items():
        if strange := [mark for mark in row if mark in odd] if odd else None:
            raise InputError(f"line {number}: a maze has no {strange[0]!r}; {_ADVICE}")
    if len(solid := walls - set(_LINES)) > 1:
        note(f"took {' and '.join(sorted(solid))} alike as walls (change with --walls)")
    elif "1" in walls:
        note("took 1 as a wall and 0 as free (change with --walls 0)")
    if walls != solid:
        note("took each character of the drawing as a cell")
    return walls, ends[0], ends[1]


def _drawing(text: str) -> list[tuple[int, str]]:
    """Return the numbered lines from the maze's first to its last, without a title or a size."""
    lines = [
        (number, re.sub("[,;\t]", " ", line) if _PARTED.fullmatch(line.strip()) else line)
        for number, line in enumerate(text.split("\n"), 1)
    ]
    drawn = [at for at, (_, line) in enumerate(lines) if line.strip() and not _is_caption(line)]
    return lines[drawn[0] : drawn[-1] + 1] if drawn else []


def _is_caption(line: str) -> bool:
    words = re.findall(r"[^\W\d_]{3,}" + r"|\b\d{1,4}\b" * ("#" not in line), line)
    is_size = re.fullmatch(r"\s*[1-9]\d?([ x,]+[1-9]\d?)?\s*", line)
    return bool(is_size) or any(len(set(word) - _KNOWN) > (not word.isdigit()) for word in words)


def _rows(text: str) -> tuple[list[int], list[str]]:
    """Return the lines' numbers, and the maze as rows of one width."""
    lines = _drawing(text)
    if not lines:
        raise InputError("there is no maze; write # for a wall, and a blank or a dot for a floor")
    check_limit("map_cells", len(lines) * max(len(line) for _, line in lines))
    drawn = range(lines[0][0], lines[-1][0] + 1)
    if captions := [number for number, _ in numbered_lines(text) if number not in drawn]:
        note(f"took the maze from lines {drawn[0]} to {drawn[-1]}, without {listing(captions)}")
    has_blank_floor = _has_blank_floor([line for _, line in lines])
    top = lines[0][1].strip()
    is_framed = 2 * sum(mark in _WALLS for mark in top) > len(top) > 2
    if is_framed or not has_blank_floor:  # Blanks around the drawing are no part of it.
        lines = [(number, line.rstrip()) for number, line in lines if line.strip()]
        rows = textwrap.dedent("\n".join(line for _, line in lines)).split("\n")
    else:
        rows = [line for _, line in lines]
    if not has_blank_floor:
        rows = ["".join(row.split()) for row in rows]
    width = max(map(len, rows))
    for (number, _), row in zip(lines, rows, strict=True):
        # Editors trim the blanks at the end of a line, but never the dots.
        if len(row) < width and not has_blank_floor:
            raise InputError(f"line {number}: the row has {len(row)} cells, not {width}")
    return [number for number, _ in lines], [row.ljust(width) for row in rows]


def _has_blank_floor(lines: list[str]) -> bool:
    """Blanks are the floor, unless another mark is, and they only stand between the cells."""
    rows = [line.strip() for line in lines if line.strip()]
    has_floor_mark = any(mark in row for row in rows for mark in _FLOORS[1:-1])
    is_spaced = all(len(cell) == 1 for row in rows for cell in row.split())
    if is_spaced and len({len(row.split()) for row in rows}) == 1 and len(rows) > 2:
        has_floor_mark |= len(set("".join(rows))) > 2 and not any("  " in row for row in rows)
    return not (has_floor_mark and (is_spaced or not any(" " in row for row in rows)))


def _marked(cells: Array, role: str) -> Cell | None:
    ys, xs = np.nonzero(cells)
    if len(xs) > 1:
        note(f"the maze marks {len(xs)} cells as the {role}, so took none of them")
    return (int(xs[0]), int(ys[0])) if len(xs) == 1 else None
