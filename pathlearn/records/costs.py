"""What a trajectory's steps and episodes cost, beside the least that they could have."""

from typing import NamedTuple

import numpy as np

from pathlearn.planners import shortest_paths
from pathlearn.records.trajectory import Trajectory, Truth
from pathlearn.support.types import Array
from pathlearn.worlds.dynamics import NO_EDGE

_ROUNDING = 1e-12  # Routes that tie add up their lengths in different orders.


class Episodes(NamedTuple):
    """One entry for each finished episode, in the order of the steps at which they `ends`.

    `costs` adds up the true expected lengths of its moves and the penalties for masked ones, and
    `paid` is the same with the lengths as they were drawn. `optima` is the least expected cost
    when the episode began, and `regrets` what its steps cost beyond the progress that they made.
    An episode that has `reached` the goal ends there, even in a continuing world.
    """

    ends: Array
    costs: Array
    paid: Array
    optima: Array
    regrets: Array
    reached: Array


def costs_to_go(truth: Truth) -> Array:
    """Each node's distance to the goal. Being cut off from it costs more than any route."""
    graph, is_open = truth.map.graph, truth.state.open_edges
    if not is_open.all() or truth.state.costs is not None:
        ends = graph.sources[is_open], graph.targets[is_open]
        graph = graph.with_edges(*ends, truth.costs[is_open])
    distances = shortest_paths(graph, graph.labels[truth.state.goal], direction="in").distances
    is_connected = np.isfinite(distances)
    return np.where(is_connected, distances, 2 * distances[is_connected].max() + truth.mask_penalty)


def regrets_of(truth: Truth, to_go: Array, edges: Array) -> Array:
    """What each step cost beyond the progress that it made: c(u, v) + d(v) − d(u).

    Over a whole episode this sums to its expected length less the shortest.
    """
    graph = truth.map.graph
    before = to_go[graph.sources[edges]]
    gaps = truth.costs[edges] + to_go[graph.targets[edges]] - before
    gaps[gaps <= _ROUNDING * before] = 0
    return np.where(edges == NO_EDGE, truth.mask_penalty, gaps)


def finished_episodes(trajectory: Trajectory, regrets: Array) -> Episodes:
    count, nodes = len(trajectory.episode_starts), np.array(trajectory.nodes)
    costs, at_goal = np.empty(trajectory.steps), np.empty(trajectory.steps, bool)
    from_start = np.empty(trajectory.steps, bool)
    for truth, at, edges in trajectory.steps_by_truth():
        is_masked = edges == NO_EDGE
        costs[at] = np.where(is_masked, truth.mask_penalty, truth.costs[edges])
        tails = np.where(is_masked, nodes[at], truth.map.graph.sources[edges])
        at_goal[at], from_start[at] = nodes[at] == truth.state.goal, tails == truth.state.start
    paid = costs
    if trajectory.lengths:
        paid = np.where(np.array(trajectory.edges) == NO_EDGE, costs, trajectory.lengths)

    steps = np.arange(trajectory.steps)
    episodes = trajectory.numbers_of_steps(trajectory.episode_beginnings)
    firsts, lasts = np.full(count, trajectory.steps), np.full(count, -1)
    np.minimum.at(firsts, episodes, steps)
    np.maximum.at(lasts, episodes, steps)
    np.minimum.at(lasts, episodes[at_goal], steps[at_goal])

    chosen = np.flatnonzero(lasts >= 0)
    is_over = at_goal[lasts[chosen]] | ~np.isin(chosen, [*trajectory.open_episodes.values()])
    # A recording may have joined its first episode midway.
    chosen = chosen[is_over & from_start[firsts[chosen]]]
    chosen = chosen[lasts[chosen].argsort()]
    counted = steps <= lasts[episodes]
    costs, paid, regrets = (
        np.bincount(episodes, each * counted, count)[chosen] for each in (costs, paid, regrets)
    )
    phases = trajectory.numbers_of_steps(trajectory.phase_beginnings)[firsts[chosen]]
    optima = np.array([state.optimal_cost for state in trajectory.phases])[phases]
    return Episodes(lasts[chosen] + 1, costs, paid, optima, regrets, at_goal[lasts[chosen]])
