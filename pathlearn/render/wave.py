"""NN-BF's activity spreading from the start, sweep by sweep, for one scene."""

from typing import NamedTuple

import numpy as np

from pathlearn.planners import shortest_paths
from pathlearn.planners.nnbf import costs_of_weights
from pathlearn.render.scene import Scene
from pathlearn.support.types import Array


class Activity(NamedTuple):
    """Every neuron's activation after a sweep, and the neurons that the sweep changed."""

    levels: Array
    changed: Array


class Wave:
    """Activity in the agent's weights or mean lengths, or if it has none, in the true lengths."""

    def __init__(self, scene: Scene) -> None:
        graph, belief = scene.map.graph, scene.belief
        costs, self.medium = np.where(scene.state.open_edges, scene.lengths, np.inf), "true lengths"
        if belief.values is not None and belief.quantity in ("weight", "mean length"):
            values, self.medium = belief.values.astype(float), f"learned {belief.quantity}s"
            costs = costs_of_weights(values) if belief.quantity == "weight" else values
        network = graph.with_edges(
            graph.sources, graph.targets, np.where(costs >= 0, costs, np.inf)
        )
        tree = shortest_paths(network, graph.labels[scene.state.start], record_wave=True)
        self._sweeps, self._num_nodes = tree.wave or [], graph.num_nodes
        self.last_sweep = len(self._sweeps) - 1
        self._shown, self._activations = -1, np.zeros(self._num_nodes)

    def after(self, sweep: int) -> Activity:
        sweep = min(sweep, self.last_sweep)
        if sweep < self._shown:
            self._shown, self._activations = -1, np.zeros(self._num_nodes)
        for nodes, activations in self._sweeps[self._shown + 1 : sweep + 1]:
            self._activations[nodes] = activations
        self._shown = sweep
        return Activity(self._activations, self._sweeps[sweep][0])
