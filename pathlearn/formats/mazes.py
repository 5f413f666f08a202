"""Mazes drawn in text, and what every grid of walls shares."""

import re
import textwrap
from collections import Counter
from pathlib import Path

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode
from pathlearn.graph.terrain import array_graph
from pathlearn.support.errors import InputError, note
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array

Cell = tuple[int, int]

_LINES = "+-|" + "".join(map(chr, range(0x2500, 0x2580)))
_WALLS = "#█▓▒■⬛%@Xx*1WwH" + _LINES
_FLOORS = " .·░□⬜0F\xa0"
_STARTS, _GOALS = "SsAP", "GgEeB"
_PARTED = re.compile(r"[^\s,;](?:[ ,;\t]+[^\s,;]){2,}+[,;]*")  # One character to a cell.
_KNOWN = frozenset(_WALLS + _FLOORS + _STARTS + _GOALS)


def grid_rows(walls: Array, options: FileOptions) -> EdgeRows:
    """Make a grid's graph. If its outer wall has just two openings, they are its ends."""
    graph = array_graph(walls, 4 if options.moves is None else options.moves)
    graph.ends = _openings(np.asarray(walls) != 0)
    return EdgeRows(graph)


def is_maze(opening: str) -> bool:
    """Is this text nearly all walls and floors, and not a table of numbers or of edges?"""
    rows = [row.strip() for _, row in _drawing(opening) if row.strip()]
    if not rows or 2 * len(rows) < sum(bool(line.strip()) for line in opening.split("\n")):
        return False
    counts = Counter("".join(rows).replace(" ", ""))
    is_block = len(rows) > 2 and len({*map(len, rows)}) == 1 and len(rows[0]) > 2
    if is_block and len(counts) <= 6 and not re.search(r"[\s,;|]", "".join(rows)):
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
    text = decode(data, options.encoding)
    numbers, rows = _rows(text)
    if any("o-" in row for row in rows):  # Micromouse mazes draw their posts so.
        rows = [row.replace("o", "+") for row in rows]
    for number, row in zip(numbers, rows, strict=True):
        if not _KNOWN.issuperset(row):
            odd = next(mark for mark in row if mark not in _KNOWN)
            raise InputError(
                f"line {number}: a maze has no {odd!r}; "
                "write # for a wall, a blank or a dot for a floor, and S and G for the ends"
            )
    codes = np.array(rows).view(np.uint32).reshape(len(rows), -1)

    def cells_of(marks: str) -> Array:
        return np.isin(codes, [*map(ord, marks)])

    used = {mark for row in rows for mark in set(row)}
    if len(walls := sorted(used.intersection(_WALLS).difference(_LINES))) > 1:
        note(f"took {' and '.join(walls)} alike as walls")
    if not used.isdisjoint(_LINES):
        note("took each character of the drawing as a cell")
    if "1" in used:
        note("took 1 as a wall and 0 as free")
    edges = grid_rows(cells_of(_WALLS), options)
    goals = _GOALS
    if {"P", "%"} <= used:  # Pacman makes for the one dot.
        goals = "."
    elif used.isdisjoint(_GOALS) and "H" not in used:  # F is a finish, but not on a frozen lake.
        goals = "F"
    start, goal = _marked(cells_of(_STARTS), "start"), _marked(cells_of(goals), "goal")
    if start or goal:
        edges.graph.ends = start, goal
    return edges


def _drawing(text: str) -> list[tuple[int, str]]:
    """Return the numbered lines from the maze's first to its last, without a title or a size."""
    lines = [
        (number, re.sub("[,;\t]", " ", line) if _PARTED.fullmatch(line.strip()) else line)
        for number, line in enumerate(text.split("\n"), 1)
    ]
    drawn = [at for at, (_, line) in enumerate(lines) if line.strip() and not _is_caption(line)]
    return lines[drawn[0] : drawn[-1] + 1] if drawn else []


def _is_caption(line: str) -> bool:
    words = re.findall(r"[^\W\d_]{3,}|[2-9]\d*", line)
    is_size = re.fullmatch(r"\s*[1-9]\d?([ x,]+[1-9]\d?)?\s*", line)
    return bool(is_size) or any(len(set(word) - _KNOWN) > (not word.isdigit()) for word in words)


def _rows(text: str) -> tuple[list[int], list[str]]:
    """Return the lines' numbers, and the maze as rows of one width."""
    lines = _drawing(text)
    if not lines:
        raise InputError("there is no maze; write # for a wall, and a blank or a dot for a floor")
    check_limit("map_cells", len(lines) * max(len(line) for _, line in lines))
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
    return not (has_floor_mark and (is_spaced or not any(" " in row for row in rows)))


def _marked(cells: Array, role: str) -> Cell | None:
    ys, xs = np.nonzero(cells)
    if len(xs) > 1:
        note(f"the maze marks {len(xs)} cells as the {role}, so took none of them")
    return (int(xs[0]), int(ys[0])) if len(xs) == 1 else None


def _openings(walls: Array) -> tuple[Cell | None, Cell | None]:
    """Return the middles of the outer wall's two gaps, the upper or the left one first."""
    rim = ~walls
    rim[1:-1, 1:-1] = False
    if min(walls.shape) < 3 or rim.sum() > sum(walls.shape) / 2:
        return None, None
    from scipy import ndimage

    gaps, count = ndimage.label(rim)
    if count != 2:
        return None, None
    start, goal = (cells[len(cells) // 2] for cells in (np.argwhere(gaps == n) for n in (1, 2)))
    return (int(start[1]), int(start[0])), (int(goal[1]), int(goal[0]))
