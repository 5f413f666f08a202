"""Generated grids: perfect mazes, mazes with loops, and scattered obstacles."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from pathlearn.support.archive import digest
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit
from pathlearn.support.options import check_range, is_whole
from pathlearn.support.types import Array, Label
from pathlearn.worlds.carving import RECIPE, draw_walls, lay_mazes
from pathlearn.worlds.closures import Closures
from pathlearn.worlds.grid import open_grid
from pathlearn.worlds.layouts import Layouts, Seeds
from pathlearn.worlds.schedule import Entry, unfold
from pathlearn.worlds.state import WorldMap
from pathlearn.worlds.tables import Tables
from pathlearn.worlds.world import World

Style = Literal["perfect", "loops", "obstacles"]

_DENSITIES = {"perfect": 1.0, "loops": 0.7, "obstacles": 0.25}


class Mazes(Layouts):
    """The layouts of a `MazeEnv`. They share one grid, and differ in which cells are blocked."""

    def __init__(
        self,
        *,
        size: int | Sequence[int],
        style: Style,
        density: float | None,
        moves: int,
        start: Label | None,
        goal: Label | None,
        schedule: Sequence[Entry] | None,
        title: str,
        layouts: Seeds | None,
        layout_seed: int,
    ) -> None:
        width, height = _sides(size)
        if density is not None and style == "perfect":
            raise InputError('a perfect maze has no density; use style="loops" or "obstacles"')
        density = _DENSITIES[style] if density is None else density
        check_range("density", density, 0, 1)
        self._empty = empty = World(
            WorldMap("graph", title, open_grid(width, height, moves)),
            (0, 0) if start is None else start,
            (width - 1, height - 1) if goal is None else goal,
            num_actions=moves,
        )
        recipe = width, height, empty.start, empty.goal, style == "obstacles", density, 0
        self._recipes = np.array([recipe], RECIPE)
        self._schedule, self.is_compiled = [] if schedule is None else schedule, not schedule
        super().__init__(layouts, layout_seed)
        self.first.check_ends(0)

    def world(self, seed: int) -> World:
        empty, walls = self._empty, draw_walls(np.array(self._recipes), seed)
        closures = Closures(empty.map.graph, empty.phases[0]._replace(blocked=walls))
        return empty.with_phases(unfold(self._schedule, closures))

    def lay(self, walkers: Array, chosen: Array, tables: Tables) -> None:
        slots = tables.slots[: tables.offsets[-1]]
        lay_mazes(np.array(self._recipes), walkers, chosen, slots, tables.flags)

    @property
    def fingerprint(self) -> str:
        walls = self._recipes[["is_scattered", "density"]].item()
        changes = [phase.since for phase in self.first.phases]
        return digest(["mazes", self._empty.fingerprint, walls, changes])


def _sides(size: object) -> tuple[int, int]:
    sides: list[Any] = list(size) if isinstance(size, list | tuple) else [size, size]
    if len(sides) != 2 or not all(map(is_whole, sides)):
        raise InputError(f"size must be a whole number, or a (width, height) pair, not {size!r}")
    width, height = map(int, sides)
    check_range("size", min(width, height), 2)
    check_limit("map_cells", width * height)
    return width, height
