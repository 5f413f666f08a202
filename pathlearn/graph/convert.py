"""Read the graphs of scipy and networkx."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.graph.arrays import sealed
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array, Label

if TYPE_CHECKING:
    import networkx
    from scipy.sparse import sparray, spmatrix


def matrix_edges(matrix: "sparray | spmatrix | ArrayLike") -> tuple[Array, Array, Array, int]:
    """Return a square matrix's rows, columns and values where it has an edge, and its size."""
    import scipy.sparse

    shape = np.shape(matrix)
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"the matrix must be square, not of shape {shape}")
    size = shape[0]
    check_limit("nodes", size)
    if not scipy.sparse.issparse(matrix):
        values = np.asarray(matrix)
        is_edge = ~np.ma.getmaskarray(matrix) if np.ma.isMaskedArray(matrix) else values != 0
        rows, columns = np.nonzero(is_edge)
        return rows, columns, values[rows, columns], size
    sparse: sparray = matrix
    if sparse.format == "csr":  # Spares the passes in which scipy would check a conversion.
        rows = sealed(np.repeat(np.arange(size, dtype=np.int32), np.diff(sparse.indptr)))
        return rows, sparse.indices[: len(rows)], sparse.data[: len(rows)], size
    entries = scipy.sparse.coo_array(sparse)
    return entries.row, entries.col, entries.data, size


def networkx_edges(graph: "networkx.Graph", weight: str | None) -> list[tuple[Label, Label, float]]:
    edges = []
    for source, target, data in graph.edges(data=True):
        if weight is not None and weight not in data:
            raise InputError(
                f"edge {source} -> {target}: {unknown('attribute', weight, map(str, data))}"
            )
        edges.append((source, target, 1 if weight is None else data[weight]))
    return edges


def networkx_positions(graph: "networkx.Graph") -> Array | None:
    nodes = graph.nodes.values()
    try:
        places = [data["pos"] if "pos" in data else (data["x"], data["y"]) for data in nodes]
        return np.array(places, float).reshape(len(nodes), 2)
    except (KeyError, TypeError, ValueError):
        return None


def networkx_zones(graph: "networkx.Graph") -> Array | None:
    zones = np.array([data.get("zone") is True for data in graph.nodes.values()])
    return zones if zones.any() else None
