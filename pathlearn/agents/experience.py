"""What an agent is handed and what it hands back, as plain data. Nodes are indices."""

from typing import NamedTuple

from pathlearn.support.types import Array, Observation, Quantity


class View(NamedTuple):
    """Where the agent is: its `node`, its `observation`, and the `mask` of allowed actions."""

    node: int
    observation: Observation
    mask: Array


class Move(NamedTuple):
    """One step: `action` led from the view `before` to the view `after`, and paid `reward`.

    `length` is what the edge took, which is −reward less any penalty. `terminated` means that the
    task ended, and `truncated` that only the episode did; they are never both true. If the world
    refused the action, `before.mask` shows it as not allowed.
    """

    before: View
    action: int
    reward: float
    length: float
    after: View
    terminated: bool
    truncated: bool


class Route(NamedTuple):
    """`actions[i]` leads from `nodes[i]` to `nodes[i + 1]`; labels cannot tell parallel edges."""

    nodes: list[int]
    actions: list[int]


class EdgeValues(NamedTuple):
    """What the player draws: a value for some of the nodes' actions.

    `assumed`, if given, marks those that come from a chart and have not yet been seen.
    """

    quantity: Quantity
    nodes: Array
    actions: Array
    values: Array
    assumed: Array | None = None
