"""A walk on a graph or a grid."""

from collections.abc import Sequence
from typing import Any

from pathlearn.envs.sources import GraphSource, as_graph, title_of
from pathlearn.envs.walk import WalkEnv, note_unused_ends
from pathlearn.support.errors import InputError
from pathlearn.support.options import checks_options
from pathlearn.support.types import Label, Options
from pathlearn.worlds.closures import Closures
from pathlearn.worlds.network import network_world
from pathlearn.worlds.schedule import Entry
from pathlearn.worlds.textbook import GRIDS

_TEXTBOOK_TIME_LIMIT = 10_000  # The books have none, and a first trip can take thousands of steps.


class NetworkEnv(WalkEnv):
    """A graph or a grid of fixed lengths, which can be changed by hand."""

    def apply(self, change: Entry) -> None:
        """Make a `change`, a schedule's entry without its "at", at once. It drops the schedule."""
        if not self.can_change:
            raise InputError("agents were told that this world stays as it is; use editable=True")
        closures = Closures(self.world.map.graph, self.world.phases[self.phase])
        closures.apply(change, "the change")
        self._hold(closures.phase(0))

    def options_now(self) -> Options:
        """The options that build this world as it stands."""
        options = {"graph": self.graph, "start": self.start, "goal": self.goal}
        return options | {"title": self.world.map.title, "chart": self.task.chart is not None}


class GraphEnv(NetworkEnv):
    """A walk on `graph`: a `Graph`, a networkx graph, an array, a file or a textbook grid's name.

    A `start` or `goal` that is left open is the one that the file marks, or else far from the
    other. A grid has 4 or 8 `moves`. A `schedule` blocks and unblocks nodes, and closes, opens and
    scales edges, as in [{"at": 500, "close": [("a", "b")]}]. If the world is `editable`, `apply`
    does the same at once. `title` names it in pictures. `WalkEnv` has the other options.
    """

    @checks_options
    def __init__(
        self,
        graph: "GraphSource | None" = None,
        start: Label | None = None,
        goal: Label | None = None,
        *,
        moves: int | None = None,
        schedule: Sequence[Entry] | None = None,
        editable: bool = False,
        title: str | None = None,
        **walk: Any,
    ) -> None:
        note_unused_ends(start, goal, walk)
        title = title or title_of(graph)
        if isinstance(graph, str) and graph in GRIDS:
            schedule = GRIDS[graph].schedule if schedule is None else schedule
            graph = GRIDS[graph].graph()
            if walk.get("time_limit") is None:
                walk["time_limit"] = _TEXTBOOK_TIME_LIMIT
        world = network_world(
            as_graph(graph, moves),
            start,
            goal,
            title=title,
            schedule=schedule,
            every_cell=editable or walk.get("chart", False),
        )
        self.can_change = editable or len(world.phases) > 1
        super().__init__(world, **walk)
