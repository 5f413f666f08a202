"""Activity spreading through a network that grows and changes, compiled.

A neuron's activation is the largest of its inputs' activations times their weights. As in the
planners, the network runs on logarithms: a synapse's *cost* is −log(weight), a neuron's *level* is
−log(activation), and so a level is the least of its inputs' levels plus their costs.
"""

import heapq
import math
from array import array
from typing import NamedTuple, TypeAlias

from pathlearn.support.jit import jit

Ints: TypeAlias = "array[int]"
Floats: TypeAlias = "array[float]"
NONE = -1
# Of a synapse's cost: far above rounding, and far below any real difference between two routes.
_HAIR = 1e-10
_WIDE = 0  # Adding it gives a stored neuron the type of those in a queue.


class Fan(NamedTuple):
    """The synapses on one side of each neuron: `first[neuron]`, then `next[synapse]` until NONE.

    `far` is the neuron at a synapse's other end.
    """

    first: Ints
    next: Ints
    far: Ints


class Trail(NamedTuple):
    """A search's notes, kept between searches so that none costs more than the neurons it reaches.

    A neuron was reached by the synapse `via`, at `cost`, if its `mark` is the search's own.
    """

    mark: Ints
    via: Ints
    cost: Floats


@jit
def chain(first: Ints, following: Ints, owners: Ints) -> None:
    """Fill in a `Fan` from each synapse's neuron, in the order of the synapses."""
    for synapse in range(len(owners) - 1, -1, -1):
        if owners[synapse] != NONE:
            following[synapse], first[owners[synapse]] = first[owners[synapse]], synapse


@jit
def excite(levels: Floats, costs: Floats, onwards: Fan, neuron: int, level: float) -> None:
    """Give a neuron a lower level, and let that spread as far as it wins."""
    levels[neuron] = level
    _spread(levels, costs, onwards, [(level, neuron)])


@jit
def _spread(levels: Floats, costs: Floats, onwards: Fan, firing: list[tuple[float, int]]) -> None:
    """The most active neuron fires first."""
    first, following, far = onwards
    while firing:
        level, neuron = heapq.heappop(firing)
        synapse = first[neuron] if level == levels[neuron] else NONE
        while synapse != NONE:
            if costs[synapse] < math.inf and level + costs[synapse] < levels[far[synapse]]:
                levels[far[synapse]] = level + costs[synapse]
                heapq.heappush(firing, (level + costs[synapse], far[synapse] + _WIDE))
            synapse = following[synapse]


@jit
def trace(
    levels: Floats,
    costs: Floats,
    onwards: Fan,
    back: Fan,
    trail: Trail,
    mark: int,
    neuron: int,
    source: int,
    is_unseen: Ints,
    aversion: float,
    salt: int,
) -> bool:
    """Follow a neuron's activity back to the source, leaving the way in `trail`, if there is one.

    Activity that came through a synapse which has since weakened is too high. So the winning inputs
    are followed best first, as in A*, and the neurons that this passes are then repaired. Ties go
    against unseen neurons if `aversion` is 1 and to them if it is −1, and otherwise by `salt`.
    """
    (first, following, far), (marks, via, so_far) = back, trail
    marks[neuron], so_far[neuron], via[neuron] = mark, 0.0, NONE
    frontier, passed = [(levels[neuron], neuron)], [neuron][:0]
    while frontier:
        level, here = heapq.heappop(frontier)
        if here == source or level == math.inf:
            break
        if marks[here] != mark:
            continue
        marks[here], synapse, bias = -mark, first[here], aversion * is_unseen[here]
        passed.append(here)
        while synapse != NONE:
            other = far[synapse] + _WIDE
            if costs[synapse] < math.inf and marks[other] != -mark:
                cost = so_far[here] + costs[synapse] * (1 + _HAIR * (bias - _luck(synapse, salt)))
                if marks[other] != mark or cost < so_far[other]:
                    marks[other], so_far[other], via[other] = mark, cost, synapse
                    heapq.heappush(frontier, (cost + levels[other], other))
            synapse = following[synapse]
    is_found = marks[source] == mark
    if not is_found or so_far[source] > levels[neuron] * (1 + 2 * _HAIR):
        _repair(levels, costs, onwards, back, passed)
    return is_found


@jit
def _luck(synapse: int, salt: int) -> float:
    """A hash, from 0 to a quarter."""
    return ((synapse * 0x9E3779B1 ^ salt * 0x85EBCA6B) * 0x2545F491 >> 24 & 255) / 1024


@jit
def _repair(levels: Floats, costs: Floats, onwards: Fan, back: Fan, neurons: list[int]) -> None:
    """Silence some neurons, and let activity spread back into them from their inputs."""
    for neuron in neurons:
        levels[neuron] = math.inf
    firing = [(0.0, 0)][:0]
    for neuron in neurons:
        level, synapse = math.inf, back.first[neuron]
        while synapse != NONE:
            if costs[synapse] < math.inf:
                level = min(level, levels[back.far[synapse]] + costs[synapse])
            synapse = back.next[synapse]
        if level < math.inf:
            firing.append((level, neuron))
    for level, neuron in firing:
        levels[neuron] = level
    heapq.heapify(firing)
    _spread(levels, costs, onwards, firing)


@jit
def nearest(
    out: Fan,
    is_live: Ints,
    trail: Trail,
    mark: int,
    origin: int,
    is_wanted: Ints,
    levels: Floats,
    bound: float,
    goal: int,
    restart: int,
) -> tuple[int, int]:
    """Search breadth first for a wanted neuron whose level is at most `bound`.

    Return it or NONE, and the wanted neuron of lowest level that was reached. No way leads on from
    `goal` but to `restart`, where a walk that ends there begins again; either may be NONE.
    """
    trail.mark[origin], trail.via[origin] = mark, NONE
    queue, lowest = [origin], NONE
    for neuron in queue:
        if is_wanted[neuron] and neuron != goal:
            if bound == math.inf or levels[neuron] <= bound:
                return neuron, neuron
            if lowest == NONE or levels[neuron] < levels[lowest]:
                lowest = neuron
        synapse = out.first[neuron]
        while synapse != NONE:
            other = out.far[synapse] + _WIDE
            other = restart if other == goal else other
            if other != NONE and is_live[synapse] and trail.mark[other] != mark:
                trail.mark[other], trail.via[other] = mark, synapse
                queue.append(other)
            synapse = out.next[synapse]
    return NONE, lowest
