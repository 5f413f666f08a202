"""What an agent may know of its world without taking a step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from pathlearn.support.types import Array, Env, Label, Observation, Saved

NO_NODE = -1


class Topology(NamedTuple):
    """The edges that exist, by node: edge i is action `actions[i]` of node `tails[i]`."""

    offsets: Array
    tails: Array
    heads: Array
    actions: Array


class Chart(NamedTuple):
    """The world as it would be with no obstacles or closures.

    Edge i of `edges` has the length `lengths[i]`. It is blocked if either of its ends is, or one
    of the two places `corners[i]` that a diagonal move brushes past (NO_NODE where there is none).
    It may also be blocked for another reason, which only the mask at its tail shows.
    """

    edges: Topology
    lengths: Array
    corners: Array


@dataclass(frozen=True, eq=False)
class Task:
    """`env.unwrapped.task`. Nodes are indices into `labels`.

    `topology` is given for random lengths and for a sequence, and `chart` where it was asked for;
    otherwise the edges must be explored. `index` finds a label's node, and `locate` an
    observation's. A task is replaced, never changed: where `ends_vary` or `layouts_vary`, a reset
    may bring another, and `layout` then tells one arrangement of the world from the next.

    In a sequence with repeats, a node is a position in it, and action i plays `letters[i]`.
    The task of an env that declares none has the goal NO_NODE: any ending may be the best.
    """

    labels: Sequence[Label]
    start: int
    goal: int
    index: Callable[[Label], int]
    locate: Callable[[Observation], int]
    is_sequence: bool = False
    has_random_lengths: bool = False
    can_change: bool = False
    continuing: bool = False
    zones: Array | None = None
    topology: Topology | None = None
    chart: Chart | None = None
    ends_vary: bool = False
    layouts_vary: bool = False
    layout: int = 0
    letters: Sequence[str] | None = None

    @property
    def is_still(self) -> bool:
        """Do the edges, the start and the goal stay as they are unless the user moves them?"""
        return not (self.can_change or self.ends_vary or self.layouts_vary)


class TaskEnv(Protocol):
    """What an env that declares a `Task` adds to Gymnasium's contract. Learning needs none of it.

    `calls` counts resets and steps, and `last_step` is the latest action, observation and reward
    as the env itself had them. With these an agent can tell what its wrappers change.
    """

    task: Task
    calls: int
    last_step: tuple[int, Observation, float]

    @property
    def fingerprint(self) -> str:
        """The same for two worlds that differ at most in their start and goal."""

    def mask_at(self, observation: Observation) -> Array:
        """The mask that comes with an observation, for `predict`."""

    def rehearsal(self) -> Env:
        """A copy in which time stands still, for `plan` to walk a fixed policy in."""

    def snapshot(self) -> Saved:
        """Where the walk is, for `save`."""

    def restore(self, snapshot: Saved) -> bool:
        """Go on from a snapshot. Return False if this env was given another start or goal."""
