"""An NN-BF agent's network: one synapse for each action that it has seen allowed."""

import math
from array import array
from collections.abc import Iterator

import numpy as np

from pathlearn.agents.hebbian import spreading
from pathlearn.agents.hebbian.spreading import NONE, Fan, Trail
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array, Saved
from pathlearn.task import Topology

UNKNOWN = NONE
_NEAR_ONE = 1e-6  # A weight nearer to 1 than this holds under ten digits of its cost.
# A new synapse's values. Python's arrays grow in place, are quick to index, and can be compiled.
_COLUMNS = {
    "pre": ("i", UNKNOWN),
    "post": ("i", UNKNOWN),
    "action": ("i", 0),
    "weight": ("d", 0.0),
    "visits": ("q", 0),
    "is_live": ("b", True),
    "round": ("q", 0),
    "cost": ("d", math.inf),
    "least_cost": ("d", math.inf),
    "fine_cost": ("d", math.nan),
    "ends_at": ("i", NONE),
}


class Synapses:
    """Synapse s is action `action[s]` of neuron `pre[s]`; `post[s]` is UNKNOWN until it is tried.

    `at[neuron]` maps the actions of a place that has been seen to their synapses. A synapse whose
    edge has vanished keeps its weight, but is not live. `cost` is −log(weight) in a unit that
    `raise_weights` leaves alone, or infinite if not live, and `least_cost` is the least it has
    been. Beside a vastly longer edge, a weight rounds to nearly 1. Its cost then comes from
    `fine_cost`, which is the same logarithm taken before the rounding, or NaN if none was given.

    In an env that names no goal, a move that ends the episode leads nowhere: its `post` is its
    `pre`, and `ends_at` has the node where it ended.

    Exploration goes in rounds. A live synapse is *due* until it has been tried in the current one,
    and a neuron is *pending* while it has a due synapse, or is otherwise worth a look.
    """

    pre: "array[int]"
    post: "array[int]"
    action: "array[int]"
    weight: "array[float]"
    visits: "array[int]"
    is_live: "array[int]"
    round: "array[int]"
    cost: "array[float]"
    least_cost: "array[float]"
    fine_cost: "array[float]"
    ends_at: "array[int]"

    def __init__(self, num_neurons: int) -> None:
        for name, (code, _) in _COLUMNS.items():
            setattr(self, name, array(code))
        self.at: dict[int, dict[int, int]] = {}
        self.current_round, self.unit = 1, 1.0
        self.outputs = Fan(array("i"), array("i"), self.post)
        self.inputs = Fan(array("i"), array("i"), self.pre)
        self.is_pending = array("b")
        self.trail, self._searches = Trail(array("q"), array("i"), array("d")), 0
        # The synapses whose costs have changed, for activity to catch up with.
        self.changed: list[int] = []
        self._masks: dict[int, bytes] = {}
        self._due: dict[int, list[int]] = {}
        self._make_room(num_neurons)

    @property
    def num_neurons(self) -> int:
        return len(self.is_pending)

    def wire(self, edges: Topology, weights: Array, log_weights: Array | float = math.nan) -> None:
        """Begin with a synapse for each of the edges. None of them is due."""
        given = {"pre": edges.tails, "post": edges.heads, "action": edges.actions}
        given["fine_cost"] = np.negative(log_weights)
        self._load(given | {"weight": weights, "round": np.full(len(weights), self.current_round)})
        for synapse in np.flatnonzero(self.has_fine_cost()).tolist():
            self.cost[synapse] = self.least_cost[synapse] = self.fine_cost[synapse]

    def leaving(self, neuron: int) -> dict[int, int]:
        """A neuron's synapses, by action."""
        if neuron not in self.at:
            self._make_room(neuron + 1)
            self.at[neuron] = {self.action[s]: s for s in _members(self.outputs, neuron)}
        return self.at[neuron]

    def entering(self, neuron: int) -> list[int]:
        """The synapses that are known to lead to a neuron."""
        return list(_members(self.inputs, neuron))

    def notice(self, neuron: int, mask: Array, rng: np.random.Generator) -> bool:
        """Take in which of a place's edges are there now. Say whether that was a surprise."""
        seen = mask.tobytes()
        seen, is_surprise = seen[: seen.rfind(1) + 1], False
        if self._masks.get(neuron) != seen:
            self._masks[neuron] = seen
            known = self.leaving(neuron)
            for action, synapse in known.items():
                is_surprise |= self.set_live(synapse, bool(mask[action]))
            new = [action for action, allowed in enumerate(seen) if allowed and action not in known]
            is_surprise |= bool(new and known)
            rng.shuffle(new)
            for action in new:
                self._add(neuron, action)
            self._due.pop(neuron, None)
        self.is_pending[neuron] = self.next_due(neuron) is not None
        return is_surprise

    def walked(self, synapse: int, post: int) -> None:
        if self.post[synapse] == UNKNOWN:
            self._make_room(post + 1)
            self.inputs.next[synapse], self.inputs.first[post] = self.inputs.first[post], synapse
        self.post[synapse], self.round[synapse] = post, self.current_round
        self.visits[synapse] += 1
        self.is_pending[self.pre[synapse]] = self.next_due(self.pre[synapse]) is not None

    def set_weight(self, synapse: int, weight: float, log_weight: float = math.nan) -> None:
        old, new = self.fine_cost[synapse], -log_weight / self.unit
        self.fine_cost[synapse] = new
        differs_finely = abs(weight - 1) < _NEAR_ONE and abs(new - old) > 1e-12 * abs(new)
        if weight != self.weight[synapse] or differs_finely:
            self.weight[synapse] = weight
            self._reprice(synapse)

    def set_live(self, synapse: int, is_live: bool) -> bool:
        """Say whether that was a change."""
        if is_change := is_live != self.is_live[synapse]:
            self.is_live[synapse] = is_live
            self._reprice(synapse)
        return is_change

    def raise_weights(self, power: float) -> None:
        np.asarray(self.weight)[:] **= power
        self.unit *= power

    def due(self, neuron: int) -> list[int]:
        """The neuron's due synapses, in the random order in which they were made."""
        waiting = self.leaving(neuron).values()
        return [s for s in waiting if self.is_live[s] and self.round[s] != self.current_round]

    def next_due(self, neuron: int) -> int | None:
        """The last of `due`, without a look at the others."""
        if (due := self._due.get(neuron)) is None:
            due = self._due[neuron] = self.due(neuron)
        while due and self.round[due[-1]] == self.current_round:
            due.pop()
        return due[-1] if due else None

    def make_due(self, synapse: int) -> None:
        self.round[synapse], self.is_pending[self.pre[synapse]] = 0, True
        self._due.pop(self.pre[synapse], None)

    def forget(self, synapse: int) -> None:
        """Its length must be learned again."""
        self.visits[synapse] = 0
        self.set_weight(synapse, 0.0)
        self.make_due(synapse)

    def begin_round(self) -> None:
        self.current_round += 1
        self._due.clear()
        self._mark_pending()

    def new_mark(self) -> int:
        """Begin a search on `trail`."""
        self._searches += 1
        return self._searches

    def nearest(
        self,
        origin: int,
        goal: int,
        restart: int = NONE,
        *,
        is_wanted: "array[int] | None" = None,
        levels: "array[float] | None" = None,
        bound: float = math.inf,
    ) -> tuple[int, int]:
        """`spreading.nearest`, by default for any pending neuron. `way_to` then gives the way."""
        wanted = is_wanted or self.is_pending, levels or self.trail.cost, bound
        search = self.outputs, self.is_live, self.trail, self.new_mark(), origin
        return spreading.nearest(*search, *wanted, goal, restart)

    def was_reached(self, neuron: int) -> bool:
        """By the latest `nearest`."""
        return self.trail.mark[neuron] == self._searches

    def way_to(self, neuron: int) -> list[int]:
        """The synapses, last first, by which the latest `nearest` reached a neuron."""
        assert self.was_reached(neuron)  # Another search's trail may go round for ever.
        way = []
        while (synapse := self.trail.via[neuron]) != NONE:
            way.append(synapse)
            neuron = self.pre[synapse]
        return way

    def learned(self) -> Array:
        """The live synapses that lead somewhere known."""
        return np.flatnonzero(np.array(self.is_live, bool) & (np.array(self.post) != UNKNOWN))

    def has_fine_cost(self) -> Array:
        """Marks the synapses whose `fine_cost` says more than their weight."""
        is_near_one: Array = np.abs(np.asarray(self.weight) - 1) < _NEAR_ONE
        return is_near_one & ~np.isnan(self.fine_cost)

    def to_plain(self) -> Saved:
        columns = {name: np.array(getattr(self, name)) for name in (*_COLUMNS, "is_pending")}
        return columns | {"current_round": self.current_round, "unit": self.unit}

    def restore(self, plain: Saved) -> None:
        """Fill a new network from `to_plain`. Format 1 lacks what `_load` can work out."""
        self.current_round, self.unit = plain["current_round"], plain.get("unit", 1.0)
        self._load(plain)
        if "is_pending" in plain:
            np.asarray(self.is_pending)[:] = plain["is_pending"]
        else:
            self._mark_pending()

    def _load(self, given: Saved) -> None:
        count = len(given["pre"])
        with np.errstate(divide="ignore"):
            costs = np.maximum(-np.log(given["weight"]) / self.unit, 0)
        given = {
            "cost": np.where(given.get("is_live", 1), costs, np.inf),
            "least_cost": costs,
        } | given
        for name, (code, blank) in _COLUMNS.items():
            column = np.broadcast_to(given.get(name, blank), count).astype(code)
            getattr(self, name).frombytes(column.data.cast("B") if count else b"")
        self._make_room(len(given.get("is_pending", ())))
        pre, post = np.asarray(self.pre), np.asarray(self.post)
        is_inside = (pre >= 0) & (post >= UNKNOWN) & (np.maximum(pre, post) < self.num_neurons)
        is_priced = (np.asarray(self.cost) >= 0) & ((post >= 0) | np.isinf(self.cost))
        if not (is_inside & is_priced).all():
            raise InputError("the saved synapses do not fit this world")
        for fan, owners in ((self.outputs, self.pre), (self.inputs, self.post)):
            fan.next.extend(array("i", [NONE]) * count)
            spreading.chain(fan.first, fan.next, owners)

    def _add(self, pre: int, action: int) -> None:
        synapse, known = len(self.pre), self.at[pre]
        for name, (_, blank) in _COLUMNS.items():
            getattr(self, name).append(blank)
        self.pre[synapse], self.action[synapse] = pre, action
        self.outputs.next.append(NONE)
        self.inputs.next.append(NONE)
        if known:
            self.outputs.next[next(reversed(known.values()))] = synapse
        else:
            self.outputs.first[pre] = synapse
        known[action] = synapse

    def _reprice(self, synapse: int) -> None:
        weight, cost = self.weight[synapse], math.inf
        if weight and self.is_live[synapse]:
            cost = self.fine_cost[synapse]
            if abs(weight - 1) >= _NEAR_ONE or math.isnan(cost):
                cost = -math.log(weight) / self.unit
            cost = max(cost, 0.0)
        self.cost[synapse], self.least_cost[synapse] = cost, min(cost, self.least_cost[synapse])
        self.changed.append(synapse)

    def _mark_pending(self) -> None:
        is_due = np.array(self.is_live, bool) & (np.array(self.round) != self.current_round)
        np.asarray(self.is_pending)[np.array(self.pre)[is_due]] = True

    def _make_room(self, num_neurons: int) -> None:
        if (more := num_neurons - self.num_neurons) > 0:
            check_limit("nodes", num_neurons)
            for first in (self.outputs.first, self.inputs.first):
                first.extend(array("i", [NONE]) * more)
            for column in (self.is_pending, *self.trail):
                column.frombytes(bytes(more * column.itemsize))


def _members(fan: Fan, neuron: int) -> Iterator[int]:
    synapse = fan.first[neuron]
    while synapse != NONE:
        yield synapse
        synapse = fan.next[synapse]
