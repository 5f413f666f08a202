"""All that a network of automata knows, in arrays that compiled code can work on."""

import math
from typing import Literal, NamedTuple, Self, get_args

import numpy as np

from pathlearn.agents.sampling.checks import fill_fields
from pathlearn.agents.sampling.routes import topology_of
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Saved
from pathlearn.task import Task

Threshold = Literal["record-low", "moving-average", "mean"]
RECORD_LOW, MOVING_AVERAGE, MEAN = range(3)
Update = Literal["reward-inaction", "reward-penalty", "pursuit"]
REWARD_INACTION, REWARD_PENALTY, PURSUIT = range(3)
STUCK = -1

# Each type lists what the task and the settings fix, and then what is learned and saved.
_SETTINGS = [
    *((name, "i8") for name in ("threshold_rule", "update_rule", "start", "goal", "can_change")),
    *((name, "f8") for name in ("a", "b", "eta", "stop_at")),
    ("chosen", "i8"),  # The edge of the step under way.
]
_PROGRESS = [
    ("state", "u8"),  # The random stream.
    ("k", "i8"),  # The paper's iteration number, from 2.
    ("warm_up", "i8"),
    ("arrivals", "i8"),  # Walks that were held against a mean.
    ("mean", "f8"),  # L̄
    ("threshold", "f8"),  # T
    ("longest", "f8"),  # Of all the samples so far.
    ("converged", "i8"),
    ("is_walking", "i8"),
    ("walk", "i8"),
    ("hops", "i8"),
    ("length", "f8"),
]
_ENDS = [("tail", "i8"), ("head", "i8"), ("action", "i8")]
# `closed` is 1 on seeing the edge closed, and fades until it is next seen.
_ESTIMATES = [("p", "f8"), ("mean", "f8"), ("samples", "f8"), ("closed", "f8")]
# A node was reached after `hops` edges, and the `length`, of walk number `walk`. Row i's `path` is
# that walk's edge i.
_VISITS = [("walk", "i8"), ("hops", "i8"), ("length", "f8"), ("path", "i8"), ("to_go", "f8")]


class Automata(NamedTuple):
    """`states` has one row. The edges of node u are `edges[offsets[u] : offsets[u + 1]]`."""

    states: Array
    offsets: Array
    edges: Array
    nodes: Array

    @classmethod
    def fresh(
        cls,
        task: Task,
        offered: Array,
        stream: np.uint64,
        update: Update,
        threshold: Threshold,
        numbers: dict[str, float],
    ) -> Self:
        """Each node shares its probability equally among those of its edges that are `offered`."""
        states, topology = np.zeros(1, _SETTINGS + _PROGRESS), topology_of(task)
        rules = {
            "update_rule": get_args(Update).index(update),
            "threshold_rule": get_args(Threshold).index(threshold),
        }
        world = {"start": task.start, "goal": task.goal, "can_change": task.can_change}
        for name, value in {**numbers, **rules, **world}.items():
            states[name] = value
        states["state"], states["k"], states["threshold"] = stream, 2, math.inf

        edges, tails = np.zeros(len(topology.tails), _ENDS + _ESTIMATES), topology.tails[offered]
        edges["tail"], edges["head"], edges["action"] = topology[1:4]
        edges["p"][offered] = 1 / np.bincount(tails)[tails]
        offsets = topology.offsets.astype(np.int64)
        return cls(states, offsets, edges, np.zeros(len(task.labels), _VISITS))

    def saved_state(self) -> Saved:
        return {
            key: records[[name for name, _ in fields]].astype(fields)
            for key, records, fields in self._parts()
        }

    def restore(self, saved: Saved) -> None:
        """Take only what is learned, and only if every index in it is safe to follow."""
        for key, records, fields in self._parts():
            names = [name for name, _ in fields if name in saved[key].dtype.names]
            fill_fields(records, {name: saved[key][name] for name in names})
        if "_is_walking" in saved:  # Format 1.
            self.states["is_walking"] = bool(saved["_is_walking"])
        hops = (self.states["hops"] + self.states["is_walking"].astype(bool)).astype(np.uint64)
        if hops.item() > len(self.nodes) or self.nodes["path"].max() >= len(self.edges):
            raise InputError("the saved walk does not fit this world")

    def _parts(self) -> list[tuple[str, Array, list[tuple[str, str]]]]:
        return [
            ("_state", self.states, _PROGRESS),
            ("_edges", self.edges, _ESTIMATES),
            ("_nodes", self.nodes, _VISITS),
        ]
