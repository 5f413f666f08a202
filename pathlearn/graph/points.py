"""Find the node at a point, for ends that are given as coordinates."""

import re
from collections.abc import Sequence

import numpy as np

from pathlearn.support.errors import InputError, note
from pathlearn.support.text import label_text
from pathlearn.support.types import Array, Label

# A point this many times the graph's width away is in other coordinates.
_FARTHEST = 20


def as_point(value: object) -> Array | None:
    """Read (x, y) or "x,y". Anything else is not a point."""
    try:
        point = np.array(
            value.strip("()[] ").split(",") if isinstance(value, str) else value, float
        )
    except (TypeError, ValueError, OverflowError):
        return None
    return point if point.shape == (2,) and (np.abs(point) < 1e15).all() else None


def is_whole_pair(label: Label) -> bool:
    """Is this written as a cell is, like (3, 4) or "3,4", with no decimal point?"""
    text = label_text(tuple(label) if isinstance(label, list | np.ndarray) else label)
    return bool(re.fullmatch(r"[\s(\[]*-?\d+\s*,\s*-?\d+[\s)\]]*", text))


def east_scale(positions: Array) -> float:
    """The length of a unit of x in units of y: less than 1 if they are surely degrees."""
    middle, span = np.abs(positions.mean(axis=0)), np.ptp(positions, axis=0).max()
    is_globe = middle[0] <= 180 and 5 * span < middle[1] < 85
    return float(np.cos(np.radians(middle[1]))) if is_globe else 1.0


def node_near(label: Label, positions: Array, labels: Sequence[Label]) -> int | None:
    """Return the node nearest to `label`, if that is a point."""
    point = as_point(label)
    # Among labels like (3, 4), another such pair is a mistake.
    if point is None or not labels or (is_whole_pair(label) and is_whole_pair(labels[0])):
        return None
    node = _nearest(positions, point)
    if (positions[node] != point).any():
        note(f"took {label_text(labels[node])}, the nearest node to {point_text(point)}")
    return node


def _nearest(positions: Array, point: Array) -> int:
    known = positions[np.isfinite(positions).all(axis=1)]
    if not len(known):
        raise InputError("no node has a position")
    scale = np.array([east_scale(known), 1])
    straight, swapped = (
        np.nan_to_num(np.hypot(*((positions - each) * scale).T), nan=np.inf)
        for each in (point, point[::-1])
    )
    span = np.ptp(known, axis=0).max()
    is_swapped = swapped.min() < span < straight.min() / 2
    if is_swapped or straight.min() > _FARTHEST * span > 0:
        (x0, y0), (x1, y1) = known.min(axis=0), known.max(axis=0)
        raise InputError(
            f"{point_text(point)} is far from every node: x runs from {x0:.7g} to {x1:.7g}, and y "
            f"from {y0:.7g} to {y1:.7g}" + "; write x, or the longitude, first" * bool(is_swapped)
        )
    return int(straight.argmin())


def cell_at(frame: Array | None, point: Array) -> tuple[int, int]:
    """Return the cell that holds a point. `frame` takes a cell's middle to its coordinates."""
    if frame is not None:
        point = np.linalg.solve(frame[:, :2], point - frame[:, 2])
    # A point on a border belongs to the cell to its right or above it, whatever the rounding.
    x, y = np.floor(np.add(point, (0.5 + 1e-9, 0.5 - 1e-9))).clip(-1e8, 1e8)
    return int(x), int(y)


def point_text(point: Array) -> str:
    return f"{point[0]:.12g},{point[1]:.12g}"
