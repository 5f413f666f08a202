"""Matrix Market files. Entry (i, j) is an edge from node i to node j, counted from 1."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.numbered import check_count, read_numbered_edges
from pathlearn.formats.numbers import parse_numbers, whole_number
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.table import Row
from pathlearn.formats.text import decode, numbered_lines
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit

_BANNER = (
    ("matrixmarket",),
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern"),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
)


def read_matrix_market(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    lines = numbered_lines(decode(data, options.encoding, has_labels=False))
    line, text = next(lines, (1, ""))
    banner = text.lower().replace("%", "").split()
    if "complex" in banner:
        raise InputError(f"line {line}: the entries are complex, and a cost is a real number")
    if len(banner) != len(_BANNER) or not all(map(tuple.__contains__, _BANNER, banner)):
        expected = " ".join("|".join(words) for words in _BANNER[1:])
        raise InputError(f"line {line}: expected '%%MatrixMarket {expected}'")
    is_sparse, field, symmetry = banner[2] == "coordinate", banner[3], banner[4]
    symmetry = symmetry.replace("hermitian", "symmetric")  # The same, for real numbers.

    rows = ((number, text.split()) for number, text in lines if text.lstrip()[0] not in "%#")
    line, words = next(rows, (line + 1, []))
    if len(words) != 2 + is_sparse:
        raise InputError(f"line {line}: expected 'ROWS COLUMNS{' ENTRIES' * is_sparse}'")
    height, width, *count = (whole_number(word, f"line {line}") for word in words)
    if height != width:
        raise InputError(f"line {line}: a graph's matrix is square, not {height}x{width}")
    if is_sparse:
        fields = "SOURCE TARGET" if field == "pattern" else "SOURCE TARGET COST"
        graph = read_numbered_edges(rows, height, count[0], fields, options)
    else:
        graph = _read_dense(rows, height, symmetry, options)

    if symmetry == "skew-symmetric":
        tails, heads, costs = graph.sources, graph.targets, graph.costs
        graph = graph.with_edges(np.r_[tails, heads], np.r_[heads, tails], np.r_[costs, -costs])
    return EdgeRows(graph, two_way=np.full(graph.num_edges, symmetry == "symmetric"))


def _read_dense(rows: Iterable[Row], size: int, symmetry: str, options: FileOptions) -> Graph:
    """Values run down the columns, and a zero is no edge."""
    check_limit("edges", size * size)
    cells = [(line, word) for line, words in rows for word in words]
    first_diagonal = {"general": -size, "symmetric": 0, "skew-symmetric": 1}[symmetry]
    triangle = (size - first_diagonal) * (size - first_diagonal + 1) // 2
    check_count(size * size if symmetry == "general" else triangle, len(cells), "values")
    targets, sources = np.triu_indices(size, first_diagonal)
    words = [word for _, word in cells]
    costs = parse_numbers(words, lambda i: f"line {cells[i][0]}, column 1", options.decimal)
    return Graph(range(1, size + 1), sources, targets, costs).subset(costs != 0)
