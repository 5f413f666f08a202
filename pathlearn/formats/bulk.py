"""Read a large, regular text table with Arrow. Anything irregular is left to `table.read_rows`."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from pathlearn.formats.dialect import COMMENT_MARKS
from pathlearn.formats.table import EdgeRows, Layout, labelled_graph
from pathlearn.graph import Graph
from pathlearn.support.types import Array

_LINE_END = re.compile(rb"\r\n?|\n")
_PADDED = re.compile(r'^$|^\s|\s$|["\r\n\0]')


def read_in_bulk(data: bytes, layout: Layout, decimal: str) -> EdgeRows | None:
    source, target, weight, probability, direction = layout.columns
    if probability is not None or direction is not None:
        return None
    start = 0
    for _, line_end in zip(range(layout.first_line - 1), _LINE_END.finditer(data), strict=False):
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
        ends: list[list[pa.Array]] = [[], []]
        parts = []
        for batch in batches:
            for side, column in enumerate((source, target)):
                ends[side].append(_as_numbers(batch[str(column)]))
            parts.append(np.ones(len(batch)) if weight is None else batch[str(weight)].to_numpy())
    except pa.ArrowException:
        return None
    costs = np.concatenate(parts)
    del parts
    # Arrow takes "nan", and rounds 1e999 to infinity.
    if not np.isfinite(costs).all():
        return None
    graph = _numbered_graph(ends, costs) or _named_graph(ends, costs)
    return None if graph is None else EdgeRows(graph)


def _as_numbers(labels: pa.Array) -> pa.Array:
    """Numbers are far quicker to index than text, but "007" must stay text."""
    offsets = np.frombuffer(labels.buffers()[1], np.int32, len(labels) + 1)
    lengths = np.diff(offsets)
    if len(labels) and lengths.min() > 0:
        firsts = np.frombuffer(labels.buffers()[2], np.uint8).take(offsets[:-1])
        if firsts.max() <= ord("9") and ((firsts > ord("0")) | (lengths == 1)).all():
            try:
                return labels.cast(pa.uint32())
            except pa.ArrowInvalid:
                pass
    return labels


def _numbered_graph(ends: list[list[pa.Array]], costs: Array) -> Graph | None:
    if any(chunk.type != pa.uint32() for side in ends for chunk in side):
        return None
    sides = [[chunk.to_numpy() for chunk in side] for side in ends]
    highest = max(int(chunk.max()) for side in sides for chunk in side)
    if highest > 4 * len(costs):
        return None
    is_used = np.zeros(highest + 1, bool)
    for chunk in sides[0] + sides[1]:
        is_used[chunk.astype(np.intp)] = True
    rank = np.cumsum(is_used, dtype=np.int32) - 1
    sources, targets = (np.concatenate([rank.take(chunk) for chunk in side]) for side in sides)
    return Graph(tuple(map(str, np.flatnonzero(is_used).tolist())), sources, targets, costs)


def _named_graph(ends: list[list[pa.Array]], costs: Array) -> Graph | None:
    chunks = [chunk.cast(pa.string()) for side in ends for chunk in side]
    encoded = pc.dictionary_encode(pa.chunked_array(chunks))
    labels = encoded.chunks[-1].dictionary.to_pylist()
    if any(map(_PADDED.search, labels)):
        return None
    nodes = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks]).reshape(2, -1)
    del encoded
    first_seen = np.full(len(labels), nodes.size, np.int32)
    for side in (0, 1):
        np.minimum.at(first_seen, nodes[side], np.arange(side, nodes.size, 2, dtype=np.int32))
    order = np.argsort(first_seen)
    rank = np.argsort(order).astype(np.int32)
    return labelled_graph([labels[i] for i in order], rank[nodes[0]], rank[nodes[1]], costs)
