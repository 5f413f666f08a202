"""Search from both ends of a route at once, where no cost is negative.

Each side spreads as NN-BF does: it fires the nodes within a rising horizon, and parks the rest.
A node's turn is its distance plus its potential going forwards, and minus it going backwards,
which draws the two sides towards each other.

Once they have met, the forward side goes on to the goal, through only those nodes that may lie on
a best route. The route is read from its distances, so it does not depend on the potentials or on
where the sides met, and its cost is the very sum that a search of the whole graph makes.
"""

import math
import sys

import numpy as np

from pathlearn.planners.landmarks import FARTHEST, potential
from pathlearn.support.jit import leaf_jit, prefetch
from pathlearn.support.types import Array

# The sides, and the columns of `nodes`: a distance for each side, then the rest.
FORWARD, BACKWARD, POTENTIAL, IS_DUE = 0, 1, 2, 3
# The rows of `lists`, after the two sides' parked nodes.
_FIRING, _NEXT, _TOUCHED = 2, 3, 4
_PATH, _EDGES = _FIRING, _NEXT  # Free once the search is over.
_ROUNDING = 4 * sys.float_info.epsilon

Arcs = tuple[Array, Array, Array]  # Offsets, far ends and costs.


class Scratch:
    """The memory of one search. A search clears what it touched, ready for the next.

    It leaves its route in `path` and `edges`, from the goal back to the start.
    """

    def __init__(self, num_nodes: int) -> None:
        nodes = np.tile([math.inf, math.inf, 0, 0], (num_nodes, 1))
        lists = np.empty((5, num_nodes + 1), np.uint32)
        self.arrays = nodes, lists, np.empty((3, 2)), np.empty(2, np.int64)
        # A memoryview is quicker to slice than an array.
        self.path, self.edges = lists[_PATH].data, lists[_EDGES].data


@leaf_jit
def search(
    arcs: tuple[Arcs, Arcs],
    edges: Array,
    first_band: float,
    cheapest: float,
    table: Array,
    unit: float,
    scratch: tuple[Array, ...],
    start: int,
    goal: int,
) -> tuple[float, int, int]:
    """Return the route's cost, its number of arcs, and how many arcs were scanned to find it.

    `arcs` are each side's, and `edges` names the backward ones. `table` and `unit` are those of
    the landmarks; a unit of zero means that there are none.
    """
    nodes, lists, sides, num_parked = scratch
    assert nodes.shape[1] == 4  # Knowing this, the compiler need not multiply to find a row.
    horizons, bands, earliest = sides[0], sides[1], sides[2]  # `earliest` is of the parked turns.
    for side, end in enumerate((start, goal)):
        nodes[end, side] = 0
        nodes[end, POTENTIAL] = potential(table, unit, start, goal, end) if unit else 0.0
        lists[side, 0] = lists[_TOUCHED, side] = end
        horizons[side], bands[side], num_parked[side] = -math.inf, first_band, 1
        earliest[side] = _turn(nodes, end, side)
    num_touched, scanned = 2, 0
    least_step = 0.0 if unit else cheapest  # An arc puts a turn at least this much later.
    # No best route costs more than `limit`, which allows for all rounding.
    limit, rounding = math.inf, _ROUNDING * len(nodes)
    stretch, margin = 1 + rounding, (4 + rounding * FARTHEST) * unit

    has_met = False
    while not has_met:
        has_met = earliest[FORWARD] + earliest[BACKWARD] + least_step >= limit
        if has_met and (nodes[start, BACKWARD] == earliest[BACKWARD] == math.inf):
            break  # Nothing leads from the start to the goal.
        side = FORWARD if has_met or num_parked[FORWARD] <= num_parked[BACKWARD] else BACKWARD
        offsets, ends, costs = arcs[side]
        firing, next_firing, parked = lists[_FIRING], lists[_NEXT], lists[side]
        horizon = math.inf if has_met else earliest[side] + bands[side]
        num_firing, waiting, soonest = _wake(
            nodes, side, parked, num_parked[side], firing, horizons[side], horizon
        )
        # The other side has the true distance of every node whose turn there is before this.
        unknown, scanned_before = earliest[1 - side] + least_step, scanned

        while num_firing:
            num_next = 0
            for i in range(num_firing):
                if i + 8 < num_firing:  # Large graphs wait on memory, not on arithmetic.
                    prefetch(offsets, firing[i + 8])
                    prefetch(ends, offsets[firing[i + 4]])
                    prefetch(costs, offsets[firing[i + 4]])
                u = firing[i]
                here, nodes[u, IS_DUE] = nodes[u, side], 0
                if min(here + nodes[u, 1 - side], _turn(nodes, u, side) + unknown) > limit:
                    continue
                scanned += 1 + offsets[u + 1] - np.int64(offsets[u])
                for arc in range(offsets[u], offsets[u + 1]):
                    v, distance = ends[arc], here + costs[arc]
                    if (distance >= nodes[v, side]) | (distance > limit):
                        continue
                    is_new, rest = nodes[v, side] == math.inf, nodes[v, 1 - side]
                    is_untouched = is_new & (rest == math.inf)
                    if unit and is_untouched:
                        nodes[v, POTENTIAL] = potential(table, unit, start, goal, v)
                    nodes[v, side] = distance
                    limit = min(limit, (distance + rest) * stretch + margin)
                    # Written without branches, which the processor could not predict.
                    turn = _turn(nodes, v, side)
                    is_near = turn <= horizon
                    lists[_TOUCHED, num_touched] = next_firing[num_next] = parked[waiting] = v
                    num_touched += is_untouched
                    num_next += is_near & (nodes[v, IS_DUE] == 0)
                    waiting += is_new & (not is_near)
                    nodes[v, IS_DUE] += is_near
                    soonest = min(soonest, math.inf if is_near else turn)
            firing, next_firing, num_firing = next_firing, firing, num_next

        if scanned - scanned_before < waiting:  # The parked nodes cost more than the firing ones.
            bands[side] *= 2
        horizons[side], earliest[side], num_parked[side] = horizon, soonest, waiting

    cost = nodes[goal, FORWARD]
    length = _trace(arcs[BACKWARD], edges, nodes, lists, start, goal) if cost < math.inf else 0
    for v in lists[_TOUCHED, :num_touched]:
        nodes[v, FORWARD] = nodes[v, BACKWARD] = math.inf
        nodes[v, POTENTIAL] = nodes[v, IS_DUE] = 0
    return cost, length, scanned


@leaf_jit
def _turn(nodes: Array, v: int, side: int) -> float:
    return float(nodes[v, side] + (1 - 2 * side) * nodes[v, POTENTIAL])


@leaf_jit
def _wake(
    nodes: Array,
    side: int,
    parked: Array,
    num_parked: int,
    firing: Array,
    old_horizon: float,
    horizon: float,
) -> tuple[int, int, float]:
    """Move the parked nodes within `horizon` to `firing`, and drop those that have fired.

    Return how many were moved, how many stay, and the earliest turn among those.
    """
    num_firing, kept, soonest = 0, 0, math.inf
    for i in range(num_parked):
        v = parked[i]
        turn = _turn(nodes, v, side)
        firing[num_firing] = parked[kept] = v
        num_firing += (old_horizon < turn) & (turn <= horizon)
        kept += turn > horizon
        soonest = min(soonest, turn if turn > horizon else math.inf)
    for v in firing[:num_firing]:
        nodes[v, IS_DUE] = 1
    return num_firing, kept, soonest


@leaf_jit
def _trace(inputs: Arcs, edges: Array, nodes: Array, lists: Array, start: int, goal: int) -> int:
    """Walk back from the goal by the first arc that gives each node its distance.

    Arcs that cost nothing can lead in circles, so the walk marks nodes and backs out of dead ends.
    """
    offsets, tails, costs = inputs
    path, taken, depth = lists[_PATH], lists[_EDGES], 0
    path[0], taken[0] = goal, offsets[goal]
    while path[depth] != start:
        v = path[depth]
        nodes[v, IS_DUE] = 1
        for arc in range(taken[depth], offsets[v + 1]):
            u = tails[arc]
            if nodes[u, FORWARD] + costs[arc] == nodes[v, FORWARD] and not nodes[u, IS_DUE]:
                taken[depth], depth = arc, depth + 1
                path[depth], taken[depth] = u, offsets[u]
                break
        else:
            depth -= 1
    for i in range(depth):
        taken[i] = edges[taken[i]]
    return depth
