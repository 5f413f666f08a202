"""What every reader returns, and how labels typed in a file become a graph's nodes."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from pathlearn.graph import Graph
from pathlearn.support.errors import note
from pathlearn.support.types import Array

INTEGER = re.compile(r"0|[1-9]\d{0,17}", re.ASCII)


class EdgeRows(NamedTuple):
    """The edges as the file lists them. `two_way` marks those that still need their reverse."""

    graph: Graph
    probabilities: Array | None = None
    two_way: Array | None = None


def labelled_graph(labels: list[str], sources: Array, targets: Array, costs: Array) -> Graph:
    """Nodes come as they first appear; numbered ones come in the order of their numbers."""
    if all(map(INTEGER.fullmatch, labels)):
        order = np.argsort(np.array(labels, np.int64))
        rank = np.argsort(order).astype(np.int32)
        return Graph(tuple(labels[i] for i in order), rank[sources], rank[targets], costs)
    if not all(map(str.isascii, labels)):
        labels, merged = _merge_unicode_forms(labels)
        sources, targets = merged[sources], merged[targets]
    _note_twins(labels)
    return Graph(tuple(labels), sources, targets, costs)


def _merge_unicode_forms(labels: list[str]) -> tuple[list[str], Array]:
    """An accent typed with its letter, or after it, makes the same name."""
    numbers: dict[str, int] = {}
    forms = (unicodedata.normalize("NFC", label) for label in labels)
    merged = np.array([numbers.setdefault(form, len(numbers)) for form in forms], np.int32)
    return [labels[first] for first in np.unique(merged, return_index=True)[1].tolist()], merged


def _note_twins(labels: list[str]) -> None:
    """Point out labels that differ only in case, in spacing, or by the ".0" that pandas adds."""
    seen: dict[str, str] = {}
    for label in labels:
        twin = seen.setdefault(" ".join(label.casefold().removesuffix(".0").split()), label)
        if twin is not label:
            first, second = sorted((twin, label))
            note(f"labels stay as typed, so {first} and {second} are different nodes")
            return
