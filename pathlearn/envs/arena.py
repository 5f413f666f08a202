"""The arenas, as environments."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import shapely

from pathlearn.envs.walk import WalkEnv, note_unused_ends
from pathlearn.formats.shapes import ShapeLike
from pathlearn.support.options import check_range, checks_options
from pathlearn.support.types import Label, Options
from pathlearn.worlds.arena import DYNAMIC, STATIC, Arena, ArenaLayouts, describe_arena
from pathlearn.worlds.layouts import Seeds
from pathlearn.worlds.obstacles import Obstacles, as_obstacles
from pathlearn.worlds.schedule import Entry

_PAPER_CHANGE = 300


class ArenaEnv(WalkEnv):
    """Places among obstacles: by default the NN-BF paper's `size` × `size` of them.

    Places lie `spacing` apart, each moved by up to `jitter`. `layout_seed` draws that, or at each
    reset one of the seeds in `layouts`. Places within `threshold` of each other are joined, unless
    one of the `obstacles` is in the way: a shapely polygon, a box (x0, y0, x1, y1), a list of
    corners, or WKT. An arena of your own has `bounds` (x0, y0, x1, y1), or a list of `places`.
    `start` and `goal` are places' numbers, or points, and `title` names the world in pictures.
    `WalkEnv` has the other options.
    """

    _paper = STATIC

    @checks_options
    def __init__(
        self,
        *,
        layout_seed: int = 0,
        layouts: Seeds | None = None,
        size: int | None = None,
        threshold: float | None = None,
        obstacles: Sequence[ShapeLike] | None = None,
        start: Label | None = None,
        goal: Label | None = None,
        bounds: Sequence[float] | None = None,
        spacing: float | None = None,
        jitter: float | None = None,
        places: Sequence[Sequence[float]] | None = None,
        title: str = "arena",
        **walk: Any,
    ) -> None:
        check_range("layout_seed", layout_seed, 0)
        note_unused_ends(start, goal, walk)
        arena = describe_arena(
            self._paper,
            size=size,
            threshold=threshold,
            obstacles=obstacles,
            start=start,
            goal=goal,
            bounds=bounds,
            spacing=spacing,
            jitter=jitter,
            places=places,
        )
        self._arena = dataclasses.replace(
            arena,
            title=title,
            schedule=self._schedule_for(arena),
            keeps_cut_edges=self.can_change or walk.get("chart", False),
        )
        if layouts is None:
            super().__init__(self._arena.world(layout_seed), **walk)
        else:
            super().__init__(ArenaLayouts(self._arena, layouts, layout_seed), **walk)

    def options_now(self) -> Options:
        """The options that build this arena as it stands."""
        world_map = self.world.map
        assert world_map.graph.positions is not None
        return {
            "bounds": world_map.bounds,
            "threshold": self._arena.threshold,
            "start": self.start,
            "goal": self.goal,
            "places": world_map.graph.positions.tolist(),
            "obstacles": self.obstacles,
        } | ({} if self.task.chart is None else {"chart": True})

    def _schedule_for(self, arena: Arena) -> Sequence[Entry]:
        return ()


class DynamicArenaEnv(ArenaEnv):
    """An arena whose obstacles follow a `schedule`; by default the largest goes after 300 moves.

    An entry is {"at": move, "add": shape} or {"at": move, "remove": obstacle's number}. `ArenaEnv`
    has the other options.
    """

    can_change = True
    _paper = DYNAMIC

    @checks_options
    def __init__(self, *, schedule: Sequence[Entry] | None = None, **arena: Any) -> None:
        self._schedule = schedule
        super().__init__(**{"title": "arena-dynamic", **arena})

    def set_obstacles(self, obstacles: Sequence[ShapeLike]) -> None:
        """Put these `obstacles` in place of all others at once, and drop the schedule."""
        self._hold(Obstacles(self.world.map.graph, as_obstacles(obstacles)).phase(0))

    def _schedule_for(self, arena: Arena) -> Sequence[Entry]:
        if self._schedule is None and arena.obstacles:
            return [{"at": _PAPER_CHANGE, "remove": int(shapely.area(arena.obstacles).argmax())}]
        return () if self._schedule is None else self._schedule
