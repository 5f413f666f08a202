"""Check the arrays that a graph is given, and keep copies that nobody can change.

Compiled searches index memory by these arrays, and do not check them again.
"""

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.support.errors import InputError
from pathlearn.support.types import Array


class _Seal:
    """Lends an array's memory for reading only. Unlike a flag, this cannot be undone."""

    def __init__(self, array: Array) -> None:
        self._keep_alive = array
        interface = array.__array_interface__
        self.__array_interface__ = interface | {"data": (interface["data"][0], True)}


def sealed(array: Array) -> Array:
    """Make a fresh array read-only for good. Graphs share such arrays without copying them."""
    return np.asarray(_Seal(array))


def column(name: str, values: ArrayLike | None, kinds: str) -> Array:
    """Return `values` as a one-dimensional array, whose dtype must be of one of these `kinds`."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; fill them, or leave them out")
    try:
        array = np.asarray(values)
        if array.ndim == 1 and array.dtype.kind in kinds:
            return array
    except ValueError:  # Rows of different lengths.
        pass
    raise InputError(f"{name} must be a one-dimensional array of real numbers")


def whole_numbers(name: str, values: ArrayLike | None) -> Array:
    nodes = column(name, values, "iuf")
    if nodes.dtype.kind == "f" and (odd := ~np.isfinite(nodes) | (nodes != nodes.round())).any():
        raise InputError(f"edge {odd.argmax()}: {nodes[odd][0]} is not a node's number")
    return nodes


def node_indices(name: str, values: ArrayLike | None, num_nodes: int) -> Array:
    nodes = whole_numbers(name, values)
    if len(nodes) and not _all_below(nodes, num_nodes):
        edge = int(np.argmax((nodes < 0) | (nodes >= num_nodes)))
        raise InputError(f"edge {edge} names node {nodes[edge]}, outside 0 to {num_nodes - 1}")
    return _own(nodes, np.int32)


def edge_costs(values: ArrayLike | None) -> Array:
    costs = column("costs", values, "biufO")
    try:
        return _own(costs, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"costs must be real numbers: {error}") from None


def node_zones(values: ArrayLike, num_nodes: int) -> Array:
    zones = column("zones", values, "biuf")
    if len(zones) != num_nodes:
        raise InputError(f"zones needs a flag for each of {num_nodes} nodes, not {len(zones)}")
    return _own(zones, np.bool_)


def node_positions(values: ArrayLike, num_nodes: int) -> Array:
    try:
        positions = np.array(values, np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"positions must be real numbers: {error}") from None
    if positions.shape != (num_nodes, 2):
        raise InputError(
            f"positions needs an x, y row for each of {num_nodes} nodes, "
            f"not the shape {positions.shape}"
        )
    return positions


def _all_below(nodes: Array, count: int) -> bool:
    if nodes.dtype in (np.int32, np.int64):  # Read as unsigned, a negative index is a huge one.
        return int(nodes.view(f"u{nodes.itemsize}").max()) < count
    return bool(nodes.min() >= 0) and int(nodes.max()) < count


def _own(array: Array, dtype: type[np.generic]) -> Array:
    if isinstance(array.base, _Seal) and array.dtype == dtype:
        return array
    return sealed(array.astype(dtype, order="C"))
