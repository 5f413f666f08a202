"""The activity that spreads from one place, kept up to date as the network learns."""

import math
from array import array
from collections.abc import Iterable

import numpy as np

from pathlearn.agents.hebbian import spreading
from pathlearn.agents.hebbian.synapses import Synapses
from pathlearn.support.types import Array

_ROUNDING = 1e-12


class Activity:
    """It spreads from `source` along the synapses, or against them if `backwards`.

    So `levels` are costs from the source, or to it. A synapse that strengthens passes more activity
    on at once. One that weakens leaves levels too low, which is repaired only where `route` needs
    it. Either way the work follows the change, and not the size of the network.

    `salt` decides ties. `costs` stand in for the synapses' own, and `levels` are saved ones.
    """

    def __init__(
        self,
        synapses: Synapses,
        source: int,
        *,
        backwards: bool,
        salt: int = 0,
        costs: "array[float] | None" = None,
        levels: Array | None = None,
    ) -> None:
        self._synapses, self._source, self._salt = synapses, source, salt
        self._costs = synapses.cost if costs is None else costs
        fans = synapses.outputs, synapses.inputs
        self._onwards, self._back = reversed(fans) if backwards else fans
        self.levels = array("d", [math.inf]) * synapses.num_neurons
        if levels is None:
            spreading.excite(self.levels, self._costs, self._onwards, source, 0.0)
        else:
            np.asarray(self.levels)[:] = levels

    def follow(self, changed: Iterable[int]) -> None:
        """Take in the new costs of some synapses."""
        levels, costs = self.levels, self._costs
        for synapse in changed:
            sender, receiver = self._back.far[synapse], self._onwards.far[synapse]
            if (level := levels[sender] + costs[synapse]) < levels[receiver]:
                spreading.excite(levels, costs, self._onwards, receiver, level)

    def route(
        self, neuron: int, *, aversion: float = 1.0, is_a_peek: bool = False
    ) -> list[int] | None:
        """The synapses of the best way between a neuron and the source, from the source's end.

        This makes the neuron's level exact, but a peek changes nothing, so that asking for a plan
        cannot alter a later tie. `aversion` breaks ties; see `trace`.
        """
        synapses = self._synapses
        search = (
            self._onwards,
            self._back,
            synapses.trail,
            synapses.new_mark(),
            neuron,
            self._source,
        )
        levels = self.levels[:] if is_a_peek else self.levels
        ties = synapses.is_pending, aversion, self._salt
        if not spreading.trace(levels, self._costs, *search, *ties):
            return None
        way, here = [], self._source
        while here != neuron:
            way.append(synapses.trail.via[here])
            here = self._onwards.far[way[-1]]
        return way


def waypoint(there: Activity, onwards: Activity, gate: Array) -> int | None:
    """The neuron of `gate` on the best route, given the activities from its start and its goal.

    Every route must pass through the gate. Levels are never too high, so the neuron whose two
    levels have the least sum is the answer if repairing them leaves it so. Ties go to the first.
    """
    levels = np.asarray(there.levels), np.asarray(onwards.levels)
    while len(gate) and (least := (totals := levels[0][gate] + levels[1][gate]).min()) < math.inf:
        limit = least * (1 + _ROUNDING)
        neuron = int(gate[(totals <= limit).argmax()])
        for activity in (onwards, there):
            activity.route(neuron, aversion=-1.0)
            if levels[0][neuron] + levels[1][neuron] > limit:
                break
        else:
            return neuron
    return None
