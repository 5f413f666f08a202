"""A walk in a generated maze."""

from collections.abc import Sequence
from typing import Any

from pathlearn.envs.graph import NetworkEnv
from pathlearn.envs.walk import note_unused_ends
from pathlearn.support.options import checks_options
from pathlearn.support.types import Label
from pathlearn.worlds.layouts import Seeds
from pathlearn.worlds.maze import Mazes, Style
from pathlearn.worlds.schedule import Entry


class MazeEnv(NetworkEnv):
    """A grid of `size` × `size` cells, or of a (width, height), in which all free cells are joined.

    The `style` "perfect" has one route between any two cells. "loops" keeps only the share
    `density` (0.7) of such a maze's inner walls. "obstacles" makes each cell a wall with the chance
    `density` (0.25). `layout_seed` draws the walls, or at each reset one of the seeds in `layouts`.
    `start` and `goal` are cells, by default the top left and the bottom right, and no layout walls
    them in. `moves`, `schedule` and `title` are as for `GraphEnv`. `WalkEnv` has the other options.
    """

    @checks_options
    def __init__(
        self,
        *,
        size: int | Sequence[int] = 11,
        style: Style = "perfect",
        density: float | None = None,
        layout_seed: int = 0,
        layouts: Seeds | None = None,
        start: Label | None = None,
        goal: Label | None = None,
        moves: int = 4,
        schedule: Sequence[Entry] | None = None,
        title: str = "maze",
        **walk: Any,
    ) -> None:
        note_unused_ends(start, goal, walk)
        mazes = Mazes(
            size=size,
            style=style,
            density=density,
            moves=moves,
            start=start,
            goal=goal,
            schedule=schedule,
            title=title,
            layouts=layouts,
            layout_seed=layout_seed,
        )
        self.can_change = len(mazes.first.phases) > 1
        super().__init__(mazes, **walk)
