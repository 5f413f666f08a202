"""What an agent may know of its world without taking a step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pathlearn.support.types import Array, Label


class Topology(NamedTuple):
    """The edges that exist, by node: edge i is action `actions[i]` of node `tails[i]`."""

    offsets: Array
    tails: Array
    heads: Array
    actions: Array


@dataclass(frozen=True, eq=False)
class Task:
    """`env.unwrapped.task`. Nodes are indices into `labels`.

    `topology` is given for random lengths and for the sequence task; elsewhere it must be
    explored. `index` finds a label's node, and `locate` an observation's.
    """

    labels: Sequence[Label]
    start: int
    goal: int
    is_sequence: bool
    has_random_lengths: bool
    can_change: bool
    continuing: bool
    zones: Array | None
    topology: Topology | None
    index: Callable[[Label], int]
    locate: Callable[[Any], int]
