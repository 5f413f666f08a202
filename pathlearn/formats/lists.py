"""The edge lists and adjacency lists that networkx writes."""

import ast
import re
import warnings
from pathlib import Path

import numpy as np

from pathlearn.formats.attributes import Record, edge_costs
from pathlearn.formats.edges import EdgeRows, labelled_graph
from pathlearn.formats.markup import check_nesting
from pathlearn.formats.numbers import parse_numbers
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode, numbered_lines
from pathlearn.support.errors import InputError, note

# A label is a word, or a tuple such as a lattice's (0, 1).
_LABEL = re.compile(r"\([^()]*\)|[^\s,;]+")
_WITH_COSTS = re.compile(r"\w+(\s+\w+,-?[\d.]+)*+")


def read_attribute_list(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    """Read lines such as "a b {'weight': 2}"."""
    text = decode(data, options.encoding)
    check_nesting(text)
    lines, ends, records = [], [], []
    for number, line in _content(text):
        before, brace, after = line.partition("{")
        labels = _LABEL.findall(before)
        if len(labels) != 2:  # A delimiter other than a blank lets labels hold blanks.
            labels = [each.strip() for each in re.split("[\t,;]", before) if each.strip()]
        if len(labels) != 2:
            raise InputError(f"line {number}: expected two nodes, then {{'weight': ...}}")
        lines.append(number)
        ends += labels
        records.append(_attributes(brace + after or "{}", number))
    kept, costs = edge_costs(records, lambda i: f"line {lines[i]}", options)
    index: dict[str, int] = {}
    pairs = np.array([index.setdefault(end, len(index)) for end in ends], int).reshape(-1, 2)
    return EdgeRows(labelled_graph([*index], pairs[kept, 0], pairs[kept, 1], costs))


def read_adjacency_list(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    """Read lines that hold a node, then its neighbours, each alone or as "neighbour,cost"."""
    index: dict[str, int] = {}
    sources, targets, cells, numbers = [], [], [], []
    lines = _content(decode(data, options.encoding))
    has_costs = all(_WITH_COSTS.fullmatch(line) for _, line in lines)
    for number, line in lines:
        labels = _LABEL.findall(re.sub(r"^(\S+?)\s*(:|->)", r"\1 ", line, count=1))
        if has_costs:
            cells += labels[2::2]
            labels = labels[:1] + labels[1::2]
        if "{" in line or not labels:
            raise InputError(
                f"line {number}: expected a node and its neighbours; "
                "save a graph that has weights as an edge list"
            )
        node, *neighbours = (index.setdefault(label, len(index)) for label in labels)
        sources += [node] * len(neighbours)
        targets += neighbours
        numbers += [number] * len(neighbours)
    if not sources:
        raise InputError("there are no edges; each line needs a node, then its neighbours")
    if not (options.directed or options.undirected):
        note(
            "took each line as a node with one-way edges to its neighbours, each "
            f"{'with its cost' if has_costs else 'costing 1'} "
            "(change with --undirected, or --kind edges)"
        )
    costs = np.ones(len(sources))
    if has_costs:
        costs = parse_numbers(cells, lambda i: f"line {numbers[i]}", options.decimal)
    return EdgeRows(labelled_graph([*index], np.array(sources), np.array(targets), costs))


def _content(text: str) -> list[tuple[int, str]]:
    lines = ((number, line.strip()) for number, line in numbered_lines(text))
    return [(number, line) for number, line in lines if not line.startswith("#")]


def _attributes(text: str, line: int) -> Record:
    plain = re.sub(r"\bnp\.\w+\(([^()]*)\)", r"\1", text)  # numpy shows 2.0 as np.float64(2.0).
    plain = re.sub(r"(?<=: )(inf|nan)(?=[,}])", r"'\1'", plain)
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about escapes.
            record = ast.literal_eval(plain) if len(plain) < 100_000 else None
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        record = None
    if not isinstance(record, dict):
        raise InputError(f"line {line}: cannot read the attributes {text[:40]!r}")
    return record
