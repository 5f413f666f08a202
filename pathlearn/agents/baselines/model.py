"""The map that a model-based agent draws as it walks. A cost is −reward."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import astuple, dataclass

import numpy as np

from pathlearn.agents.experience import Move, View
from pathlearn.agents.links.link import Link
from pathlearn.support.types import Saved
from pathlearn.task import NO_NODE

_LEAST_RATE_UNDER_CHANGE = 0.1


@dataclass(slots=True, eq=False)
class Edge:
    """An allowed action. Until it is tried, it is taken to stay put and to cost nothing.

    `value` is the agent's to use, for its estimate of the cost of going on by this edge.
    """

    tail: int
    action: int
    head: int
    terminated: bool = False
    visits: int = 0
    tried_at: int = 0
    cost: float = 0.0
    value: float = 0.0


def is_noisy(link: Link) -> bool:
    """May the same action cost one thing now, and another the next time, by chance?"""
    return link.task.has_random_lengths or not link.is_repeatable


class Model:
    """`edges[node][action]` is what the node's latest mask allowed, and `seen_at[node]` when."""

    def __init__(self, link: Link) -> None:
        self.link, self.goal = link, link.task.goal
        self.clear()

    def clear(self) -> None:
        self.edges: dict[int, dict[int, Edge]] = {}
        self.seen_at: dict[int, int] = {}
        self.places: list[int] = []
        self.tried: list[Edge] = []
        self.into: defaultdict[int, list[Edge]] = defaultdict(list)

    @property
    def is_noisy(self) -> bool:
        return is_noisy(self.link)

    def out_of(self, node: int) -> Iterator[Edge]:
        return iter(self.edges.get(node, {}).values())

    def choices(self, view: View) -> list[Edge]:
        return [edge for edge in self.out_of(view.node) if view.mask[edge.action]]

    def is_last(self, edge: Edge) -> bool:
        """Does it end a trip? Where the task names no goal, any ending does."""
        return edge.terminated if self.goal == NO_NODE else edge.head == self.goal

    def look(self, view: View, now: int) -> bool:
        """Take in a mask. Say whether it was news."""
        node, allowed = view.node, view.mask.nonzero()[0].tolist()
        self.seen_at[node], known = now, self.edges.get(node)
        if known is None:
            self.places.append(node)
        elif self.link.task.is_sequence:  # A letter that is masked here may come up another time.
            allowed = sorted({*allowed, *known})
        if known is not None and list(known) == allowed:
            return False
        known = known or {}
        self.edges[node] = {a: known.pop(a) if a in known else Edge(node, a, node) for a in allowed}
        for closed in known.values():
            self._detach(closed)
        return True

    def add(self, move: Move, now: int) -> bool:
        """Take in a step and the masks at its ends. Say whether it was news, beyond any noise."""
        is_news = False
        if move.before.mask[move.action]:
            is_news = self._update(self.edges[move.before.node][move.action], move, now)
        else:  # It may have closed after the last look.
            is_news = self.look(move.before, now)
        if not move.terminated or self.goal != NO_NODE:  # Another env's last mask means nothing.
            is_news |= self.look(move.after, now)
        return is_news

    def follow_goal(self) -> bool:
        """Keep what holds for the task's present goal. Say whether that is a new one."""
        task = self.link.task
        old, self.goal = self.goal, task.goal
        if old != self.goal and not self.link.pays_lengths:  # Any reward may depend on the goal.
            self.clear()
        elif old != self.goal and task.zones is not None and task.zones[[old, self.goal]].any():
            self.seen_at.clear()  # Only the goal's zone can be entered, so any mask may differ.
            for edge in list(self.into[old]) if task.zones[old] else ():
                self._detach(self.edges[edge.tail].pop(edge.action))
        return old != self.goal

    def has_unknowns(self, node: int) -> bool:
        return node not in self.seen_at or any(not edge.visits for edge in self.out_of(node))

    def saved_state(self) -> Saved:
        untried = [edge for node in self.places for edge in self.out_of(node) if not edge.visits]
        return {
            "goal": self.goal,
            "places": np.array([(node, self.seen_at.get(node, -1)) for node in self.places], int),
            "edges": np.array([astuple(edge) for edge in self.tried + untried], float),
        }

    def restore(self, saved: Saved) -> None:
        self.clear()
        self.goal, places = saved["goal"], saved["places"].tolist()
        self.places = [node for node, _ in places]
        self.seen_at = {node: when for node, when in places if when >= 0}
        self.edges = {node: {} for node in self.places}
        edges = [
            Edge(int(tail), int(action), int(head), bool(ends), int(visits), int(when), *costs)
            for tail, action, head, ends, visits, when, *costs in saved["edges"].tolist()
        ]
        for edge in sorted(edges, key=lambda edge: edge.action):
            self.edges[edge.tail][edge.action] = edge
        for edge in edges:
            if edge.visits:
                self._attach(edge)

    def _update(self, edge: Edge, move: Move, now: int) -> bool:
        task = self.link.task
        # A right pair of letters is free and a wrong one is not, so the target is the cheapest.
        cost = float(move.length > 0) if task.is_sequence else move.length
        is_news = not edge.visits or edge.head != move.after.node
        if is_news:
            self._detach(edge)
            edge.head, edge.visits, edge.cost = move.after.node, 0, cost
            self._attach(edge)
        edge.terminated, edge.visits, edge.tried_at = move.terminated, edge.visits + 1, now
        if self.is_noisy:
            rate = max(1 / edge.visits, _LEAST_RATE_UNDER_CHANGE * task.can_change)
            edge.cost += rate * (cost - edge.cost)
        elif not math.isclose(cost, edge.cost, rel_tol=1e-12):
            edge.cost, is_news = cost, True
        return is_news

    def _attach(self, edge: Edge) -> None:
        self.tried.append(edge)
        self.into[edge.head].append(edge)

    def _detach(self, edge: Edge) -> None:
        if edge.visits:
            self.tried.remove(edge)
            self.into[edge.head].remove(edge)
