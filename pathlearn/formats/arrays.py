"""numpy arrays, in memory or in a `.npy` file: a grid, or with `kind="matrix"` a matrix."""

import io
import math
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.grids import grid_rows, wall_values
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.matrix import matrix_edges
from pathlearn.support.errors import InputError, note, unknown
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array


def array_edges(array: ArrayLike, options: FileOptions) -> EdgeRows:
    if options.kind not in (None, "grid", "matrix"):
        raise unknown("kind of array", options.kind, ("grid", "matrix"))
    try:
        values = np.asarray(array)
    except ValueError:
        raise InputError("an array's rows must all have the same length") from None
    is_square = values.ndim == 2 and len(set(values.shape)) == 1 and values.dtype.kind in "biuf"
    if options.kind == "matrix":
        options.refuse_all_but("directed nodes", "a matrix")
        if not is_square:
            raise InputError(f"a matrix is a square array of numbers, not of shape {values.shape}")
        check_limit("edges", values.size)
        entries: Array = np.ma.filled(np.ma.asarray(array, float), np.nan)
        return matrix_edges(entries, range(len(values)), options)
    options.refuse_all_but("moves walls", "a grid")
    could_be_distances = is_square and not options.kind and not values.diagonal().any()
    if options.walls is not None:
        values = np.isin(values, wall_values(options))
    elif could_be_distances and len(np.unique(values[:64])) > 2:
        note("took the array as a grid, in which nonzero is a wall (change with --kind matrix)")
    return grid_rows(values, options)


def read_npy(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    file, npy = io.BytesIO(data), np.lib.format
    try:
        is_first_version = npy.read_magic(file) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        with warnings.catch_warnings(action="ignore"):
            shape, is_fortran, dtype = read_header(file)
        # Unlike numpy.load, this asks for no memory on the header's word alone.
        values = np.frombuffer(data, dtype, math.prod(shape), file.tell())
        values = values.reshape(shape, order="F" if is_fortran else "C")
    except Exception as error:  # The header is Python source, and fails in as many ways.
        raise InputError(f"not a readable .npy array of numbers ({error!s:.200})") from None
    return array_edges(values, options)
