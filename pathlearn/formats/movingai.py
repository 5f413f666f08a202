"""Moving AI grid maps and their scenarios."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.numbered import check_count
from pathlearn.formats.numbers import parse_numbers, whole_number
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode, numbered_lines, read_bytes, reading
from pathlearn.graph import Graph
from pathlearn.graph.cells import Cell
from pathlearn.graph.terrain import LAND, WALLS, WATER, terrain_graph
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit
from pathlearn.support.types import FilePath

_NOT_TERRAIN = re.compile(f"[^{re.escape((LAND + WATER + WALLS).decode())}]")


class Query(NamedTuple):
    start: Cell
    goal: Cell
    published_cost: float


def read_map(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    lines = _content(decode(data, options.encoding, has_labels=False))
    header: dict[str, tuple[str, str]] = {}
    for number, line in lines:
        key, *value = line.lower().split()
        header[key] = "".join(value), f"line {number}"
        if key == "map":
            break
    if not {"height", "width", "map"} <= header.keys():
        raise InputError(
            "a Moving AI map begins with the lines 'type octile', 'height H', 'width W', 'map'"
        )
    if header.get("type", ("octile",))[0] != "octile":
        raise InputError(f"{header['type'][1]}: only maps of the type octile are read")
    height, width = whole_number(*header["height"]), whole_number(*header["width"])
    check_limit("map_cells", max(height, 1) * max(width, 1))
    rows = []
    for number, line in lines:
        if odd := _NOT_TERRAIN.search(line):
            raise InputError(f"line {number}, column {odd.end()}: {odd[0]!r} is not a terrain")
        if len(line) != width:
            raise InputError(f"line {number}: the row has {len(line)} cells, not {width}")
        rows.append(line)
    check_count(height, len(rows), "rows")
    terrain = np.frombuffer("".join(rows).encode(), np.uint8).reshape(height, width)
    return EdgeRows(terrain_graph(terrain, 8 if options.moves is None else options.moves))


def read_scenario(path: FilePath, graph: Graph) -> list[Query]:
    """Read a `.scen` file's queries, and check that they fit the map."""
    if graph.terrain is None:
        raise InputError("a scenario needs a Moving AI .map file")
    with reading(Path(path)):
        lines = _content(decode(read_bytes(Path(path)), has_labels=False))
        rows = [(n, line.split()) for n, line in lines if not line.lower().startswith("version")]
        if not rows:
            raise InputError("there are no queries")
        ends = [_checked_ends(number, words, graph, graph.terrain.shape) for number, words in rows]
        costs = parse_numbers([w[-1] for _, w in rows], lambda i: f"line {rows[i][0]}, column 9")
    return [Query(*pair, cost) for pair, cost in zip(ends, costs.tolist(), strict=True)]


def _checked_ends(
    line: int, words: list[str], graph: Graph, shape: tuple[int, ...]
) -> tuple[Cell, Cell]:
    if len(words) < 9:
        raise InputError(f"line {line}, column {len(words) + 1}: a query has 9 columns")
    # The map's name may hold spaces, so count from the end.
    width, height, x0, y0, x1, y1 = (
        whole_number(word, f"line {line}, column {i}") for i, word in enumerate(words[-7:-1], 3)
    )
    try:
        if (height, width) != shape:
            raise InputError(f"the query is for a {width}x{height} map, not {shape[1]}x{shape[0]}")
        graph.index((x0, y0))
        graph.index((x1, y1))
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None
    return (x0, y0), (x1, y1)


def _content(text: str) -> Iterator[tuple[int, str]]:
    stripped = ((number, line.strip()) for number, line in numbered_lines(text))
    return ((number, line) for number, line in stripped if not re.match(r"#\s+\w", line))
