"""Find a node by its label, or by the label's text."""

import numbers
import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pathlearn.graph.cells import Cells
from pathlearn.graph.points import as_point, cell_at, is_whole_pair, point_text
from pathlearn.support.errors import InputError, listing, note, suggestion
from pathlearn.support.text import label_text
from pathlearn.support.types import Array, Label


class LabelIndex:
    """Finds the place of a label. It is slow to build, so graphs of the same nodes share one."""

    def __init__(self, labels: Sequence[Label]) -> None:
        self._labels = labels
        # How many labels equal their own place, and so need no search.
        self._numbered = (
            len(labels) if type(labels) is range and labels == range(len(labels)) else 0
        )

    def find(self, label: Label) -> int | None:
        if type(label) is int and 0 <= label < self._numbered:
            return label
        labels = self._labels
        if isinstance(labels, range):
            if type(label) is int or isinstance(label, np.integer):
                number = int(label)
            elif re.fullmatch(r"\d{1,18}", text := str(label).strip()):
                number = int(text)
            else:
                return None
            return labels.index(number) if number in labels else None
        label = _hashable(label)
        if isinstance(labels, Cells):
            return labels.find(label) if is_whole_pair(label) else None
        node = self._by_label.get(label)
        return self._by_text.get(spelling(label)) if node is None else node

    def find_cell(self, label: Label, terrain: Array, frame: Array | None) -> int | None:
        """Find a grid's cell by its whole numbers, or else by a point within it."""
        node = self.find(label)
        if node is not None and frame is None:
            return node
        is_whole = is_whole_pair(label)
        if is_whole and (frame is None or (node is not None and not isinstance(label, str))):
            return node
        if (point := as_point(label)) is None:
            return None
        cell, typed = cell_at(frame, point), point_text(point) + " m" * (frame is not None)
        holder = self.find(cell)
        if is_whole and node is not None:
            if holder not in (None, node):
                note(f"took {label} as a cell; for metres, write {point[0]:.1f},{point[1]:.1f}")
            return node
        if holder is not None:
            note(f"took cell {label_text(cell)} for the point {typed}")
        elif not is_whole:
            raise InputError(f"the point {typed}: {self.no_such_node(cell, terrain)}")
        return holder

    def no_such_node(
        self, label: Label, terrain: Array | None, names: Sequence[str] = ()
    ) -> InputError:
        text = spelling(_hashable(label))
        if terrain is not None:
            height, width = terrain.shape
            if not (cell := re.fullmatch(r"(-?\d{1,9}),(-?\d{1,9})", text)):
                return InputError(f"{text!r} is not a map cell; write x,y with x the column")
            if 0 <= int(cell[1]) < width and 0 <= int(cell[2]) < height:
                return InputError(f"cell {text} is on a wall")
            return InputError(f"cell {text} is outside the {width}x{height} map")
        hint = suggestion(text, map(label_text, self._labels)) or suggestion(text, names)
        known = f" (the nodes are {listing(map(label_text, self._labels))})"
        return InputError(f"unknown node {text!r}{hint or known}")

    @cached_property
    def _by_label(self) -> dict[Label, int]:
        return {label: node for node, label in enumerate(self._labels)}

    @cached_property
    def _by_text(self) -> dict[str, int]:
        return {spelling(label): node for node, label in enumerate(self._labels)}


def find_name(names: Sequence[str], label: Label, labels: Sequence[Label]) -> int | None:
    """Return the place of the one node that has this name."""
    text = spelling(_hashable(label))
    found = [node for node, name in enumerate(names) if spelling(name) == text]
    if len(found) > 1:
        which = listing(label_text(labels[node]) for node in found)
        raise InputError(f"{len(found)} nodes are called {text!r}; give one of {which}")
    return found[0] if found else None


def _hashable(label: Label) -> Label:
    return tuple(np.asarray(label).tolist()) if isinstance(label, (list, np.ndarray)) else label


def spelling(label: Label) -> str:
    """A label's text, less the differences that do not show: padding and composed accents."""
    text = unicodedata.normalize("NFC", label_text(label)).strip()
    if not isinstance(label, tuple | numbers.Number) and "," in text:
        text = re.sub(r"^\(?(-?\d+)\s*,\s*(-?\d+)\)?$", r"\1,\2", text)
    return text
