"""An NN-BF agent's network: one synapse for each action that it has seen allowed."""

from array import array
from typing import Any

import numpy as np

from pathlearn.support.types import Array

UNKNOWN = -1
_COLUMNS = {
    "pre": "i",
    "post": "i",
    "action": "i",
    "weight": "d",
    "visits": "q",
    "is_live": "b",
    "round": "q",
}


class Synapses:
    """Synapse s is action `action[s]` of node `pre[s]`; `post[s]` is UNKNOWN until it is tried.

    `at[node]` maps a node's actions to their synapses. A synapse whose edge has vanished keeps
    its weight, but is not live. Exploration goes in rounds, and a live synapse is *due* until it
    has been tried in the current one.
    """

    pre: "array[int]"
    post: "array[int]"
    action: "array[int]"
    weight: "array[float]"
    visits: "array[int]"
    is_live: "array[int]"
    round: "array[int]"

    def __init__(self) -> None:
        for name, code in _COLUMNS.items():
            setattr(self, name, array(code))
        self.at: dict[int, dict[int, int]] = {}
        self.current_round = 1
        self._masks: dict[int, bytes] = {}
        self._due: dict[int, list[int]] = {}

    def add(self, pre: int, action: int, post: int = UNKNOWN, weight: float = 0.0) -> None:
        self.at.setdefault(pre, {})[action] = len(self.pre)
        for name, value in zip(_COLUMNS, (pre, post, action, weight, 0, True, 0), strict=True):
            getattr(self, name).append(value)

    def notice(self, node: int, mask: Array, rng: np.random.Generator) -> None:
        """Take in which of a node's edges are there now."""
        seen = mask.tobytes()
        seen = seen[: seen.rfind(1) + 1]
        if self._masks.get(node) == seen:
            return
        self._masks[node] = seen
        self._due.pop(node, None)
        known = self.at.setdefault(node, {})
        for action, synapse in known.items():
            self.is_live[synapse] = int(mask[action])
        new = [action for action, allowed in enumerate(seen) if allowed and action not in known]
        rng.shuffle(new)
        for action in new:
            self.add(node, action)

    def walked(self, synapse: int, post: int) -> None:
        self.post[synapse], self.round[synapse] = post, self.current_round
        self.visits[synapse] += 1

    def next_due(self, node: int) -> int | None:
        if (due := self._due.get(node)) is None:
            due = self._due[node] = [s for s in self.at.get(node, {}).values() if self.is_live[s]]
        while due and self.round[due[-1]] == self.current_round:
            due.pop()
        return due[-1] if due else None

    def begin_round(self) -> None:
        self.current_round += 1
        self._due.clear()

    def raise_weights(self, power: float) -> None:
        self.weight = array("d", (np.array(self.weight) ** power).tobytes())

    def learned(self) -> tuple[Array, Array, Array, Array]:
        """The pre, post, weight and action of every live synapse that leads somewhere known."""
        keep = np.array(self.is_live, bool) & (np.array(self.post) != UNKNOWN)
        pre, post, weight, action = (
            np.array(column)[keep] for column in (self.pre, self.post, self.weight, self.action)
        )
        return pre, post, weight, action

    def to_plain(self) -> dict[str, Any]:
        columns = {name: np.array(getattr(self, name)) for name in _COLUMNS}
        return columns | {"current_round": self.current_round}

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Synapses":
        synapses = cls()
        for name, code in _COLUMNS.items():
            setattr(synapses, name, array(code, plain[name].astype(code).tobytes()))
        for synapse, (pre, action) in enumerate(zip(synapses.pre, synapses.action, strict=True)):
            synapses.at.setdefault(pre, {})[action] = synapse
        synapses.current_round = plain["current_round"]
        return synapses
