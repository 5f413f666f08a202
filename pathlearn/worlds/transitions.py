"""A world's transition table, as Gymnasium's toy-text environments give theirs."""

from typing import TypeAlias

import numpy as np

from pathlearn.planners import shortest_paths
from pathlearn.support.memory import check_memory
from pathlearn.worlds.tables import dead_ends
from pathlearn.worlds.world import World

Outcome: TypeAlias = tuple[float, int, float, bool]
Transitions: TypeAlias = dict[int, dict[int, list[Outcome]]]

_BYTES_PER_ACTION = 260


def transitions(world: World, phase: int, dead_end_penalty: float) -> Transitions:
    """`[node][action]` is `[(probability, next node, expected reward, terminated)]`.

    A node at which no step is ever taken absorbs, at no cost, so that undiscounted values stay
    finite: the goal, a wall, a node with no way out, and one that is cut off from both ends.
    """
    graph, usable = world.map.graph, np.flatnonzero(world.usable_edges(phase))
    check_memory(graph.num_nodes * world.num_actions * _BYTES_PER_ACTION, "the table P")
    from_start = shortest_paths(world.graph_in(phase), graph.labels[world.start]).distances
    is_left = np.zeros(graph.num_nodes, bool)
    is_left[graph.sources[usable]] = True
    is_left &= np.isfinite(from_start) | np.isfinite(world.costs_to_go(phase))
    is_left[world.start], is_left[world.goal] = True, False
    # A step truncates the episode of one who is shut in. Here that must not be a cheap way out.
    is_dead_end = dead_ends(graph, world.goal)
    penalties = np.where(is_dead_end, dead_end_penalty, world.give_up_cost(phase)) * ~is_left
    penalties[world.goal] = 0

    table = {
        node: {
            action: [(1.0, node, -world.mask_penalty if goes_on else 0.0, not goes_on)]
            for action in range(world.num_actions)
        }
        for node, goes_on in enumerate(is_left.tolist())
    }
    edges = usable[is_left[graph.sources[usable]]]
    heads = graph.targets[edges]
    rewards = -world.costs_in(phase)[edges] - penalties[heads]
    columns = graph.sources[edges], world.actions[edges], heads, rewards, ~is_left[heads]
    for tail, action, head, reward, ends in zip(*(each.tolist() for each in columns), strict=True):
        table[tail][action] = [(1.0, head, reward, ends)]
    return table
