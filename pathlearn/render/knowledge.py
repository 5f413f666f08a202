"""What an agent knows of each edge, and how strongly to draw that."""

from functools import cached_property

import numpy as np

from pathlearn.render.scene import Scene
from pathlearn.support.types import Array

CAPTIONS = {
    "weight": "learned; thicker: more weight",
    "probability": "thicker: likelier action",
    "mean length": "sampled; thicker: shorter",
    "cost to go": "tried; thicker: better action",
    "walks": "thicker: walked more often",
}


class Knowledge:
    """Three marks for each edge, of which at most one is true.

    It is `learned` if the agent has seen it and it is open, `stale` if the agent has seen it and
    it has closed since, and `assumed` if the agent has it only from a chart.
    """

    def __init__(self, scene: Scene) -> None:
        self._graph, belief = scene.map.graph, scene.belief
        self.meaning = belief.meaning
        if belief.values is None:
            self._values: Array = np.full(self._graph.num_edges, np.nan, np.float32)
        else:
            self._values = belief.values
        # A weight or a count of 0 is an edge that the agent does not have.
        is_amount = self.meaning in ("weight", "walks")
        held = self._values > 0 if is_amount else np.isfinite(self._values)
        self.has_chart = belief.assumed is not None
        self.assumed = np.zeros_like(held) if belief.assumed is None else held & belief.assumed
        seen = held & ~self.assumed
        self.learned, self.stale = seen & scene.state.open_edges, seen & ~scene.state.open_edges

    @property
    def is_policy(self) -> bool:
        """Do the values rank the actions of each node?"""
        return self.meaning in ("probability", "cost to go")

    def strengths(self, edges: Array) -> Array:
        """From 0 to 1, for each of some learned `edges`."""
        values: Array = self._values[edges]
        with np.errstate(all="ignore"):
            if self.meaning == "weight":
                values = values / values.max(initial=1e-30)
            elif self.meaning == "walks":
                values = np.sqrt(values / values.max(initial=1))
            elif self.meaning == "mean length":
                values = 1 - 0.9 * values / values.max(initial=1e-30)
            elif self.meaning == "cost to go":
                best = self._best_ranks[self._graph.sources[edges]]
                values = (1 + (values - best) / np.maximum(np.abs(best), 1e-30)) ** -8
        return np.nan_to_num(values).clip(0, 1)

    def best_actions(self, edges: Array) -> Array:
        """Those of the learned `edges` that no other edge from the same node outranks."""
        return edges.compress(self._ranks[edges] == self._best_ranks[self._graph.sources[edges]])

    @cached_property
    def _ranks(self) -> Array:
        return -self._values if self.meaning == "probability" else self._values

    @cached_property
    def _best_ranks(self) -> Array:
        best = np.full(self._graph.num_nodes, np.inf, self._ranks.dtype)
        np.minimum.at(best, self._graph.sources[self.learned], self._ranks[self.learned])
        return best
