"""What an agent sees. `observe` serves a vector env, and `observe_one` a single one."""

from typing import Any

import numpy as np
from gymnasium import spaces

from pathlearn.graph import Graph
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array
from pathlearn.worlds.tables import Tables
from pathlearn.worlds.world import World


class NodeObserver:
    """The node's index."""

    space: spaces.Space[Any]

    def __init__(self, graph: Graph) -> None:
        self.space = spaces.Discrete(graph.num_nodes)

    def observe(self, nodes: Array, goal: int, masks: Array, played: Array | None) -> Array:
        return nodes.copy()

    def observe_one(self, node: int, goal: int, mask: Array, played: Array | None) -> Any:
        return node

    def locate(self, observation: Any) -> int:
        return int(np.ravel(observation)[0])


class LetterObserver(NodeObserver):
    """The letter's index, then a flag for each letter that has been played."""

    def __init__(self, graph: Graph) -> None:
        self.space = spaces.MultiDiscrete([graph.num_nodes, *[2] * graph.num_nodes])

    def observe(self, nodes: Array, goal: int, masks: Array, played: Array | None) -> Array:
        assert played is not None
        return played.copy()

    def observe_one(self, node: int, goal: int, mask: Array, played: Any) -> Any:
        return played.copy()


class PositionObserver(NodeObserver):
    """The agent's x and y, then the goal's, scaled into [−1, 1]."""

    def __init__(self, graph: Graph) -> None:
        if graph.positions is None:
            raise InputError("this graph has no positions, so the observation must be 'node'")
        low, high = graph.positions.min(axis=0), graph.positions.max(axis=0)
        scaled = (2 * graph.positions - low - high) / ((high - low).max() or 1)
        self.positions = scaled.clip(-1, 1).astype(np.float32)
        self.space = spaces.Box(-1, 1, (4,))

    def observe(self, nodes: Array, goal: int, masks: Array, played: Array | None) -> Array:
        seen = np.empty((len(nodes), 4), np.float32)
        seen[:, :2], seen[:, 2:] = self.positions[nodes], self.positions[goal]
        return seen

    def observe_one(self, node: int, goal: int, mask: Array, played: Array | None) -> Any:
        return self.observe(np.array([node]), goal, mask[None], None)[0]

    def locate(self, observation: Any) -> int:
        return int(np.abs(self.positions - np.ravel(observation)[:2]).sum(axis=1).argmin())


class SensorObserver(PositionObserver):
    """The positions, then for each action: is it open, and if so the unit vector of its edge."""

    def __init__(self, graph: Graph, tables: Tables, num_actions: int) -> None:
        super().__init__(graph)
        self.offsets = tables.offsets
        tails = np.repeat(np.arange(graph.num_nodes), np.diff(tables.offsets))
        steps = self.positions[tables.slots["head"][: len(tails)]] - self.positions[tails]
        units = (steps / np.maximum(np.hypot(*steps.T), 1e-30)[:, None]).clip(-1, 1)
        self.readings = np.column_stack([np.ones(len(units), np.float32), units])
        self.space = spaces.Box(-1, 1, (4 + 3 * num_actions,))

    def observe(self, nodes: Array, goal: int, masks: Array, played: Array | None) -> Array:
        slots = self.offsets[nodes, None] + np.arange(masks.shape[1])
        readings = self.readings.take(slots, axis=0, mode="clip") * masks[:, :, None]
        positions = super().observe(nodes, goal, masks, played)
        return np.concatenate([positions, readings.reshape(len(nodes), -1)], axis=1)


def observer_for(name: str, world: World) -> NodeObserver:
    graph = world.map.graph
    if name == "position":
        return PositionObserver(graph)
    if name == "sensors":
        return SensorObserver(graph, world.tables, world.num_actions)
    return LetterObserver(graph) if world.map.kind == "sequence" else NodeObserver(graph)
