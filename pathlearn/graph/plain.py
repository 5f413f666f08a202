"""A graph as plain data, for saving it and for telling it from another."""

from typing import Any

import numpy as np

from pathlearn.graph.graph import Graph
from pathlearn.support.text import label_text
from pathlearn.support.types import Label

_FIELDS = ("sources", "targets", "costs", "positions", "terrain", "zones", "undirected")


def graph_to_plain(graph: Graph) -> dict[str, Any]:
    labels: Any
    if isinstance(graph.labels, range):
        labels = {"first": graph.labels.start, "count": len(graph.labels)}
    elif graph.terrain is not None:
        labels = np.array(graph.labels, np.int32)
    else:
        labels = [_plain_label(label) for label in graph.labels]
    return {"labels": labels} | {name: getattr(graph, name) for name in _FIELDS}


def graph_from_plain(plain: dict[str, Any]) -> Graph:
    labels = plain["labels"]
    if isinstance(labels, dict):
        labels = range(labels["first"], labels["first"] + labels["count"])
    elif isinstance(labels, np.ndarray):
        labels = tuple(map(tuple, labels.tolist()))
    return Graph(labels, **{name: plain[name] for name in _FIELDS})


def _plain_label(label: Label) -> Any:
    if isinstance(label, tuple):
        return tuple(map(_plain_label, label))
    return label if isinstance(label, str | int | float | np.number) else label_text(label)
