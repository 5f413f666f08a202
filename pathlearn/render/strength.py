"""How strongly to draw an edge, from what the agent has learned about it."""

import numpy as np

from pathlearn.graph import Graph
from pathlearn.render.scene import Belief
from pathlearn.support.types import Array

CAPTIONS = {
    "weight": "thickness: weight",
    "probability": "thickness: action probability",
    "mean length": "thicker: shorter mean",
    "cost to go": "thicker: better action",
}


def strengths(graph: Graph, belief: Belief, edges: Array | slice) -> Array:
    """From 0 to 1 for each of `edges`, and NaN where nothing has been learned."""
    assert belief.values is not None
    values = belief.values[edges]
    with np.errstate(all="ignore"):
        if belief.quantity == "weight":
            values = values / np.fmax.reduce(values, initial=1e-30)
        elif belief.quantity == "mean length":
            values = 1 - 0.9 * values / np.fmax.reduce(values, initial=1e-30)
        elif belief.quantity == "cost to go":
            best = np.full(graph.num_nodes, np.nan, np.float32)
            np.fmin.at(best, graph.sources, belief.values)
            values = np.where(values > 0, best[graph.sources[edges]] / values, 1 + 0 * values) ** 8
    return values.clip(0, 1)
