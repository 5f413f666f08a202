"""A graph as plain data, for saving it and for telling it from another."""

import numpy as np

from pathlearn.graph.cells import cell_labels
from pathlearn.graph.graph import Graph
from pathlearn.support.text import label_text
from pathlearn.support.types import Array, Label, Saved

_FIELDS = ("sources", "targets", "costs", "positions", "terrain", "zones", "undirected")
# These are left out where they have their default, which keeps a graph's fingerprint stable.
_DEFAULTS = {"moves": 8, "ends": (None, None), "frame": None}


def graph_to_plain(graph: Graph) -> Saved:
    labels: dict[str, int] | Array | list[Label]
    if isinstance(graph.labels, range):
        labels = {"first": graph.labels.start, "count": len(graph.labels)}
    elif graph.terrain is not None:
        labels = np.array(graph.labels, np.int32)
    else:
        labels = [_plain_label(label) for label in graph.labels]
    plain = {"labels": labels} | {name: getattr(graph, name) for name in _FIELDS}
    for name, default in _DEFAULTS.items():
        if isinstance(value := getattr(graph, name), np.ndarray) or value != default:
            plain[name] = value
    if "ends" in plain:
        plain["ends"] = tuple(None if end is None else _plain_label(end) for end in graph.ends)
    return plain


def graph_from_plain(plain: Saved) -> Graph:
    labels = plain["labels"]
    if isinstance(labels, dict):
        labels = range(labels["first"], labels["first"] + labels["count"])
    elif isinstance(labels, np.ndarray):
        labels = cell_labels(labels)
    optional = _DEFAULTS.keys() & plain.keys()
    return Graph(labels, **{name: plain[name] for name in (*_FIELDS, *optional)})


def _plain_label(label: Label) -> Label:
    if isinstance(label, tuple):
        return tuple(map(_plain_label, label))
    return label if isinstance(label, str | int | float | np.number) else label_text(label)
