"""Read a large, regular text table with Arrow. Anything irregular is left to `read_rows`."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.csv

from pathlearn.formats.edges import EdgeRows, labelled_graph
from pathlearn.formats.tables.dialect import COMMENT_MARKS
from pathlearn.formats.tables.edge_table import TableLayout
from pathlearn.formats.tables.interning import Numbering, hash_texts
from pathlearn.graph import Graph
from pathlearn.support.types import Array

_LINE_END = re.compile(rb"\r\n?|\n")
_PADDED = re.compile(r'^$|^\s|\s$|["\r\n\0]')


def read_in_bulk(
    data: bytes, layout: TableLayout, first_line: int, decimal: str
) -> EdgeRows | None:
    """Read a table whose only columns that matter are its ends and a column of numbers."""
    source, target = (each.number for each in layout.ends)
    weight = layout.traffic.cost.column.number if layout.traffic.cost else None
    start = 0
    for _, line_end in zip(range(first_line - 1), _LINE_END.finditer(data), strict=False):
        start = line_end.end()
    if any(data.find(mark[:1].encode(), start) >= 0 for mark in COMMENT_MARKS):
        commented = re.compile(rb"[\r\n][ \t]*(?:#|%|//)")
        if commented.search(data, start):
            return None
    types = {str(source): pa.string(), str(target): pa.string()}
    if weight is not None:
        types[str(weight)] = pa.float64()
    if start == 0 and data.startswith(b"\xef\xbb\xbf"):
        start = 3
    try:
        batches = pa.csv.open_csv(
            pa.BufferReader(pa.py_buffer(data)[start:]),
            pa.csv.ReadOptions(column_names=[str(i) for i in range(layout.width)]),
            pa.csv.ParseOptions(delimiter=layout.delimiter, newlines_in_values=b'"' in data),
            pa.csv.ConvertOptions(
                column_types=types,
                include_columns=list(types),
                null_values=[],
                decimal_point=decimal,
            ),
        )
        nodes, parts = _Nodes(), []
        for batch in batches:
            nodes.add(batch[str(source)], batch[str(target)])
            parts.append(np.ones(len(batch)) if weight is None else batch[str(weight)].to_numpy())
    except pa.ArrowException:
        return None
    costs = np.concatenate(parts)
    del parts
    pa.default_memory_pool().release_unused()
    # Arrow takes "nan", and rounds 1e999 to infinity.
    if not np.isfinite(costs).all():
        return None
    graph = nodes.graph(costs)
    return None if graph is None else EdgeRows(graph)


class _Nodes:
    """The ends of the rows so far. Names are numbered as they come, so their text is not kept."""

    def __init__(self) -> None:
        self._waiting: list[list[pa.Array]] = []
        self._numbering = Numbering()
        self._labels: list[str] = []
        self._parts: list[Array] = []

    def add(self, *ends: pa.Array) -> None:
        self._waiting.append([*ends] if self._parts else [*map(_as_numbers, ends)])
        if any(side.type != pa.uint32() for side in self._waiting[-1]):
            self._number_as_names()

    def graph(self, costs: Array) -> Graph | None:
        if self._waiting and (graph := _numbered_graph(self._waiting, costs)):
            return graph
        self._number_as_names()
        if any(map(_PADDED.search, self._labels)):
            return None
        del self._numbering
        sources, targets = (
            np.concatenate([part[side::2] for part in self._parts]) for side in (0, 1)
        )
        del self._parts
        return labelled_graph(self._labels, sources, targets, costs)

    def _number_as_names(self) -> None:
        while self._waiting:
            texts = pa.concat_arrays([side.cast(pa.string()) for side in self._waiting.pop(0)])
            hashes = np.empty((len(texts), 2), np.uint64)
            hash_texts(*_buffers(texts), hashes)
            by_row = np.arange(len(texts)).reshape(2, -1).T.ravel()
            numbers, is_new = self._numbering.add(hashes.take(by_row, axis=0))
            self._labels += texts.take(by_row[is_new]).to_pylist()
            self._parts.append(numbers)


def _numbered_graph(batches: list[list[pa.Array]], costs: Array) -> Graph | None:
    sides = [[batch[side].to_numpy() for batch in batches] for side in (0, 1)]
    highest = max(int(chunk.max()) for side in sides for chunk in side)
    if highest > 4 * len(costs):
        return None
    is_used = np.zeros(highest + 1, bool)
    for chunk in sides[0] + sides[1]:
        is_used[chunk.astype(np.intp)] = True
    rank = np.cumsum(is_used, dtype=np.int32) - 1
    sources, targets = (np.concatenate([rank.take(chunk) for chunk in side]) for side in sides)
    return Graph(tuple(map(str, np.flatnonzero(is_used).tolist())), sources, targets, costs)


def _as_numbers(labels: pa.Array) -> pa.Array:
    """Numbers are far quicker to index than text, but "007" must stay text."""
    offsets, text = _buffers(labels)
    lengths = np.diff(offsets)
    if len(labels) and lengths.min() > 0:
        firsts = text.take(offsets[:-1])
        if firsts.max() <= ord("9") and ((firsts > ord("0")) | (lengths == 1)).all():
            try:
                return labels.cast(pa.uint32())
            except pa.ArrowInvalid:
                pass
    return labels


def _buffers(texts: pa.Array) -> tuple[Array, Array]:
    """Text i is the bytes from offset i to offset i + 1."""
    _, offsets, text = texts.buffers()
    return np.frombuffer(offsets, np.int32, len(texts) + 1), np.frombuffer(text or b"", np.uint8)
