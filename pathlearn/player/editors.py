"""What the sandbox's mouse does to an arena or a grid. Points are in the world's coordinates."""

from pathlib import Path
from typing import Protocol

import numpy as np
import shapely

from pathlearn.envs.arena import ArenaEnv, DynamicArenaEnv
from pathlearn.envs.graph import GraphEnv, NetworkEnv
from pathlearn.envs.walk import WalkEnv
from pathlearn.formats.arenas import write_arena
from pathlearn.support.errors import InputError
from pathlearn.support.files import unused_name, write_text
from pathlearn.support.text import label_text
from pathlearn.support.types import Array, Label


class Editor(Protocol):
    """Edits its own copy of an env. `corners` are two opposite corners of a box."""

    @property
    def env(self) -> WalkEnv: ...

    def block(self, corners: Array) -> None: ...

    def clear(self, corners: Array) -> None: ...

    def end_at(self, point: Array) -> Label:
        """What to give `reset`, for a start or a goal at this point."""

    def save(self) -> str:
        """Write the world as it stands to a new file, and return the arguments that run it."""


class ArenaEditor:
    def __init__(self, arena: ArenaEnv) -> None:
        self.env = DynamicArenaEnv(schedule=[], title="sandbox", **arena.options_now())

    def block(self, corners: Array) -> None:
        self.env.set_obstacles([*self.env.obstacles, shapely.box(*corners.ravel())])

    def clear(self, corners: Array) -> None:
        box = shapely.box(*corners.ravel())
        self.env.set_obstacles([each for each in self.env.obstacles if not each.intersects(box)])

    def end_at(self, point: Array) -> Label:
        return tuple(point)

    def save(self) -> str:
        path = unused_name(Path("arena.toml"))
        write_arena(path, self.env.options_now())
        return str(path)


class GridEditor:
    def __init__(self, grid: NetworkEnv) -> None:
        self.env = GraphEnv(**{**grid.options_now(), "editable": True, "title": "sandbox"})

    def block(self, corners: Array) -> None:
        ends = self.env.start, self.env.goal
        self.env.apply({"block": [cell for cell in self._cells(corners) if cell not in ends]})

    def clear(self, corners: Array) -> None:
        self.env.apply({"unblock": self._cells(corners)})

    def end_at(self, point: Array) -> Label:
        return tuple(point.round().astype(int).tolist())

    def save(self) -> str:
        env, path = self.env, unused_name(Path("sandbox.map"))
        graph, terrain = env.graph, env.graph.terrain
        assert terrain is not None
        header = "type octile\nheight {}\nwidth {}\nmap\n".format(*terrain.shape)
        lines = "".join(f"{row.tobytes().decode()}\n" for row in terrain)
        write_text(path, header + lines, overwrite=False)
        ends = f"--from {label_text(env.start)} --to {label_text(env.goal)}"
        return f"{path} {ends} --set moves={graph.moves}"

    def _cells(self, corners: Array) -> list[Label]:
        graph, (low, high) = self.env.world.map.graph, np.sort(corners, axis=0).round()
        assert graph.positions is not None
        is_within = ((low <= graph.positions) & (graph.positions <= high)).all(axis=1)
        return graph.labels_of(np.flatnonzero(is_within))


def editor_for(env: object) -> Editor:
    if isinstance(env, ArenaEnv):
        return ArenaEditor(env)
    if isinstance(env, NetworkEnv) and env.world.map.graph.terrain is not None:
        return GridEditor(env)
    raise InputError(
        "the sandbox needs an arena or a map with fixed lengths, such as arena, four-rooms, "
        "or a .map file"
    )
