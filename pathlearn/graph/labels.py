"""Find a node by its label, or by the label's text."""

import numbers
import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pathlearn.support.errors import InputError, listing, suggestion
from pathlearn.support.text import label_text
from pathlearn.support.types import Array, Label


class LabelIndex:
    """Its tables are slow to build, so graphs of the same nodes share one."""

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
        node = self._by_label.get(label)
        return self._by_text.get(_spelling(label)) if node is None else node

    def no_such_node(self, label: Label, terrain: Array | None) -> InputError:
        text = _spelling(_hashable(label))
        if terrain is not None:
            height, width = terrain.shape
            if not (cell := re.fullmatch(r"(-?\d{1,9}),(-?\d{1,9})", text)):
                return InputError(f"{text!r} is not a map cell; write x,y with x the column")
            if 0 <= int(cell[1]) < width and 0 <= int(cell[2]) < height:
                return InputError(f"cell {text} is on a wall")
            return InputError(f"cell {text} is outside the {width}x{height} map")
        hint = suggestion(text, map(label_text, self._labels))
        known = f" (the nodes are {listing(map(label_text, self._labels))})"
        return InputError(f"unknown node {text!r}{hint or known}")

    @cached_property
    def _by_label(self) -> dict[Label, int]:
        return {label: node for node, label in enumerate(self._labels)}

    @cached_property
    def _by_text(self) -> dict[str, int]:
        return {_spelling(label): node for node, label in enumerate(self._labels)}


def _hashable(label: Label) -> Label:
    return tuple(np.asarray(label).tolist()) if isinstance(label, (list, np.ndarray)) else label


def _spelling(label: Label) -> str:
    """A label's text, less the differences that do not show: padding and composed accents."""
    text = unicodedata.normalize("NFC", label_text(label)).strip()
    if not isinstance(label, tuple | numbers.Number) and "," in text:
        text = re.sub(r"^\(?(-?\d+)\s*,\s*(-?\d+)\)?$", r"\1,\2", text)
    return text
