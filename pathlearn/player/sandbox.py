"""Edit an arena while an agent learns it."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pygame
import shapely

from pathlearn.envs.arena import ArenaEnv, DynamicArenaEnv
from pathlearn.formats.arenas import write_arena
from pathlearn.player.live import LivePlayer
from pathlearn.player.replay import Player
from pathlearn.records.training import Training
from pathlearn.render import theme
from pathlearn.render.canvas import Canvas, Point
from pathlearn.support.errors import InputError
from pathlearn.support.files import unused_name


class SandboxPlayer(LivePlayer):
    keys = (
        ("drag", "draw an obstacle, or move S or G"),
        ("right click", "remove an obstacle"),
        ("G", "move the goal to the mouse"),
        ("W", "write the arena to a TOML file"),
        ("middle drag", "pan"),
        *(row for row in Player.keys if row[0] != "drag"),
    )
    hint = "drag: draw    right click: remove    G: goal here    W: save    H: help"

    def __init__(self, arena: Any, agent: str, seed: int, settings: dict[str, Any]) -> None:
        if not isinstance(arena, ArenaEnv):
            raise InputError("the sandbox needs an arena: arena, or a TOML or GeoJSON file")
        self.env = DynamicArenaEnv(schedule=[], title="sandbox", **arena.options_now())
        self.run = Training.begin(self.env, agent, seed, settings)
        super().__init__(self.run, sys.maxsize)
        self._grabbed: tuple[str, Point] | None = None

    def steps_per_second(self) -> float:
        return max(25, self.env.graph.num_edges / 5)

    def click(self, pixel: Point, button: int) -> None:
        if not self.board.under(pixel) or button == pygame.BUTTON_MIDDLE:
            super().click(pixel, button)
        elif button == pygame.BUTTON_RIGHT:
            point = shapely.Point(self._point(pixel))
            self._edit(
                obstacles=[each for each in self.env.obstacles if not each.intersects(point)]
            )
        else:
            node = self.board.painters[0].place.node_at(pixel, within=16)
            ends: dict[int | None, str] = {self.env.task.start: "start", self.env.task.goal: "goal"}
            self._grabbed = ends.get(node, "box"), pixel

    def handle(self, event: pygame.Event) -> None:
        super().handle(event)
        if event.type == pygame.MOUSEBUTTONUP and self._grabbed is not None:
            (what, first), self._grabbed = self._grabbed, None
            if what != "box":
                self._edit(**{what: tuple(self._point(event.pos))})
            elif np.abs(np.subtract(first, event.pos)).max() > 4:
                # A straight drag makes a thin wall.
                corners = np.sort([first, event.pos], axis=0) + np.array([[-2], [2]])
                self._edit(
                    obstacles=[*self.env.obstacles, shapely.box(*self._point(corners).ravel())]
                )

    def press(self, key: int, *, shift: bool) -> None:
        if key == pygame.K_g and self.mouse is not None:
            self._edit(goal=tuple(self._point(self.mouse)))
        elif key == pygame.K_w:
            self._save()
        else:
            super().press(key, shift=shift)

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        if self._grabbed is not None and self.mouse is not None:
            what, (x0, y0) = self._grabbed
            x1, y1 = self.mouse
            outline = [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]
            canvas.polyline(outline if what == "box" else outline[0:3:2], 2, theme.INK)

    def hovered(self) -> list[str]:
        return [] if self._grabbed else super().hovered()

    def _point(self, pixel: Any) -> Any:
        return self.board.painters[0].place.camera.to_world(pixel)

    def _edit(self, obstacles: Any = None, **ends: Any) -> None:
        run, self.message = self.run, ""
        try:
            if obstacles is None:
                run.move_ends(**ends)
            else:
                with run.editing():
                    self.env.set_obstacles(obstacles)
        except InputError as error:
            self.message = str(error)
        self.seek(self.board.steps)

    def _save(self) -> None:
        path = unused_name(Path("arena.toml"))
        try:
            if self.env.optimal_path() is None:
                raise InputError("Not saved: open a way to the goal first")
            write_arena(path, self.env.options_now())
            self.message = f"Saved {path}"
        except InputError as error:
            self.message = str(error)
