"""What the agents for random lengths share: they know the edges, but not their lengths."""

from typing import ClassVar

import numpy as np

from pathlearn.agents.base import any_allowed
from pathlearn.agents.experience import EdgeValues, Move, View
from pathlearn.agents.planning import KnownEdges, PlanningAgent
from pathlearn.agents.sampling.checks import checked_length, fill_fields, own_arrays
from pathlearn.agents.sampling.routes import RoutePlanner, Walk, topology_of
from pathlearn.agents.sampling.samples import SAMPLES, add_sample, forget_outdated, patrol_urgency
from pathlearn.graph.adjacency import pair_keys
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Env, Saved


class SamplingAgent(PlanningAgent):
    """Walks the ways that `next_walks` chooses, and keeps a record of each edge in `samples`.

    In a world that can change it also notes closures, walks round them, and forgets what is out
    of date.
    """

    saved: ClassVar[tuple[str, ...]] = ("_ahead", "_walks", "_behind")
    uses = ("masks", "edges")

    def __init__(self, env: Env, seed: int = 0) -> None:
        super().__init__(env, seed)
        self._behind: Walk = []
        self._ahead: Walk = []
        self._walks: list[Walk] = []
        self.layout_changed()
        self.ends_moved()

    def __setstate__(self, state: Saved) -> None:
        vars(self).update(own_arrays(state))

    def next_walks(self) -> list[Walk]:
        """Choose the edges of one or more walks, the last first; choose none to stop."""
        raise NotImplementedError

    def estimates(self) -> Array:
        """The mean length of each edge that has been sampled."""
        return self.mean

    @property
    def count(self) -> Array:
        return self.samples["count"]

    @property
    def mean(self) -> Array:
        return self.samples["mean"]

    def begin_episode(self, view: View) -> None:
        if self.task.can_change:
            self._read_mask(view)
        self._walks = self._walks or self.next_walks()
        self.converged, self._behind = not self._walks, []
        self._ahead = self._walks.pop()[::-1] if self._walks else []

    def act(self, view: View) -> int | None:
        if self.converged:
            return None
        if self._ahead and view.mask[action := self.edges.actions.item(self._ahead[-1])]:
            return int(action)
        self._ahead = self.planner.best(self._hopeful_costs(), view.node)[::-1]
        if not self._ahead or self.samples["is_closed"][self._ahead[-1]]:
            action = any_allowed(view.mask, self.rng)  # No way is open, so let time pass.
            self._ahead = self._edges_of(view.node, action)
        return int(self.edges.actions[self._ahead[-1]]) if self._ahead else 0

    def observe(self, move: Move) -> None:
        if self._ahead and move.before.mask[move.action]:
            self._behind.append(edge := self._ahead.pop())
            self._add_sample(edge, checked_length(move.length))
        if self.task.can_change and not move.terminated:
            self._read_mask(move.after)
        if move.truncated and self._ahead and move.after.mask.any():
            self._cut_short()

    def layout_changed(self) -> None:
        self.edges = topology_of(self.task)
        self.samples = np.zeros(len(self.edges.tails), SAMPLES)

    def ends_moved(self) -> None:
        old, self.edges = self.edges, topology_of(self.task)
        self.planner = RoutePlanner(self.task, self.seed)
        self._ahead, self._walks = [], []
        if not np.array_equal(old.heads, self.edges.heads):  # Another zone is the goal.
            before, after = (pair_keys(each.tails, each.actions) for each in (old, self.edges))
            self._renumber(*np.intersect1d(before, after, return_indices=True)[1:])

    def known_edges(self) -> KnownEdges:
        costs = np.where((self.count > 0) & ~self.samples["is_closed"], self.estimates(), np.inf)
        return KnownEdges(self.edges.tails, self.edges.heads, costs, self.edges.actions)

    def edge_values(self) -> EdgeValues:
        seen, edges = self.count > 0, self.edges
        return EdgeValues(
            "mean length", edges.tails[seen], edges.actions[seen], self.estimates()[seen]
        )

    def learned_state(self) -> Saved:
        return super().learned_state() | {name: self.samples[name] for name in SAMPLES.names or ()}

    def restore_learned(self, learned: Saved) -> None:
        fill_fields(self.samples, learned, signed=("cubes",))
        super().restore_learned({"_behind": []} | learned)
        edges, walks = range(len(self.samples)), (self._behind, self._ahead, *self._walks)
        if not all(type(e) is int and e in edges for walk in walks for e in walk):
            raise InputError("the saved walks do not fit this world")

    def _add_sample(self, e: int, length: float) -> None:
        if self.task.can_change and forget_outdated(self.samples, e, length, self.steps):
            self._walks = []
        add_sample(self.samples, e, length)

    def _renumber(self, old: Array, new: Array) -> None:
        """Keep what is known of the edges `old`, which have become the edges `new`."""
        known, self.samples = self.samples, np.zeros(len(self.edges.tails), SAMPLES)
        self.samples[new] = known[old]

    def _hopeful_costs(self) -> Array:
        """Untried edges are all but free, so that a plan takes in as few of them as it can."""
        hair = 1e-9 * (self.mean.max() or 1)
        return self._with_tolls(np.where(self.count > 0, self.mean, hair))

    def _with_tolls(self, costs: Array) -> Array:
        """Make a closed edge dearer than any open way, the less so the older that news is."""
        if not self.task.can_change:
            return costs
        freshness = (1 + self.steps) / (1 + self.steps - self.samples["checked_at"])
        return np.where(self.samples["is_closed"], (costs.sum() or 1) * 2 * freshness, costs)

    def _patrol(self) -> Walk:
        """The cheapest walk through the edge that most needs another look."""
        through = self.planner.through(self.mean)
        costs = self._hopeful_costs()
        detours = through - self.mean[self.planner.best(costs)].sum()
        edge = self.planner.least(-patrol_urgency(self.samples, detours, self.steps))
        self.samples["checked_at"][edge] = self.steps
        return self.planner.best_through(costs, edge)

    def _edges_of(self, node: int, action: int) -> Walk:
        """The edge that the action takes, if there is one."""
        first, last = self.edges.offsets[node : node + 2].tolist()
        return [e for e in range(first, last) if self.edges.actions[e] == action]

    def _read_mask(self, view: View) -> None:
        for e in range(self.edges.offsets.item(view.node), self.edges.offsets.item(view.node + 1)):
            is_closed = not view.mask[self.edges.actions.item(e)]
            if is_closed:
                self.samples["checked_at"][e] = self.steps
            if is_closed != self.samples["is_closed"][e]:
                self.samples["is_closed"][e], self._walks = is_closed, []

    def _cut_short(self) -> None:
        """A time limit ended the walk. If it missed its rarest edge, go there in fewer steps."""
        rarest, ones = min(self._ahead, key=self.count.item), np.ones(len(self.samples))
        if self.count[rarest] + 1 >= self.count[self._behind].min(initial=np.inf):
            return
        if self.planner.to_tails(ones)[rarest] < len(self._behind):
            self._walks.append(self.planner.best_through(self._with_tolls(ones), rarest))
        elif not self.task.can_change:
            raise InputError(
                f"episodes end after {len(self._behind)} steps, too few to reach an edge that "
                "this agent must sample; raise the time limit"
            )


class UniformAgent(SamplingAgent):
    """Each walk takes in the least sampled edge, by the least sampled way there and onwards.

    `env` has random lengths, and `seed` seeds it and the breaking of ties. It never stops.
    """

    def next_walks(self) -> list[Walk]:
        counts, is_closed, useful = self.count, self.samples["is_closed"], self.planner.useful
        if is_closed.any():
            is_barred = np.isinf(self.planner.through(np.where(is_closed, np.inf, 1)))
            counts = np.where(is_barred, counts.max() + 1, counts)
        fewest = counts[useful].min()
        rarest = int(self.rng.choice(useful[counts[useful] == fewest]))
        costs = self._with_tolls(np.maximum(counts - fewest, 0) + 0.01)
        return [self.planner.best_through(costs, rarest)]
