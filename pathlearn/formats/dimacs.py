"""The `.gr` files of the 9th DIMACS Challenge."""

from pathlib import Path

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.numbered import read_numbered_edges
from pathlearn.formats.numbers import whole_number
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode, numbered_lines
from pathlearn.support.errors import InputError


def read_dimacs(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    lines = numbered_lines(decode(data, options.encoding, has_labels=False))
    rows = ((number, line.split()) for number, line in lines if line.lstrip()[0] not in "cC#")
    line, words = next(rows, (1, []))
    if len(words) != 4 or [word.lower() for word in words[:2]] != ["p", "sp"]:
        raise InputError(f"line {line}: expected 'p sp NODES ARCS'")
    num_nodes, num_arcs = (whole_number(word, f"line {line}") for word in words[2:])
    return EdgeRows(read_numbered_edges(rows, num_nodes, num_arcs, "a SOURCE TARGET COST", options))
