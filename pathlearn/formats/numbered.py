"""What DIMACS and Matrix Market files share: a count, then lines of edges between 1 and n."""

from collections.abc import Iterable

import numpy as np

from pathlearn.formats.numbers import parse_numbers, whole_number
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.table import Row
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit


def read_numbered_edges(
    rows: Iterable[Row],
    num_nodes: int,
    num_edges: int,
    fields: str,
    options: FileOptions,
    lowest: int = 1,
) -> Graph:
    """Read rows whose words are those of `fields`, such as "a SOURCE TARGET COST"."""
    check_limit("nodes", num_nodes)
    check_limit("edges", num_edges)
    names = fields.split()
    first, weighted = names.index("SOURCE"), "COST" in names
    nodes, lines, ends, cells = range(lowest, num_nodes + lowest), [], [], []
    for line, words in rows:
        if len(words) != len(names) or (first and words[0].lower() != names[0]):
            column = min(len(words), len(names)) + 1 if len(words) != len(names) else 1
            raise InputError(f"line {line}, column {column}: expected {fields!r}")
        for column in (first, first + 1):
            node = whole_number(words[column], f"line {line}, column {column + 1}")
            if node not in nodes:
                raise InputError(
                    f"line {line}, column {column + 1}: "
                    f"node {node} is outside {lowest} to {nodes.stop - 1}"
                )
            ends.append(node - lowest)
        lines.append(line)
        cells.append(words[-1] if weighted else "1")
    check_count(num_edges, len(lines), "edges")
    costs = parse_numbers(cells, lambda i: f"line {lines[i]}, column {len(names)}", options.decimal)
    return Graph(nodes, np.array(ends[::2]), np.array(ends[1::2]), costs)


def check_count(promised: int, found: int, things: str) -> None:
    if found != promised:
        hint = "; is the file cut short?" if found < promised else ""
        raise InputError(f"the header promises {promised} {things}, but there are {found}{hint}")
