"""Edit an arena or a map while an agent learns it."""

import sys
from collections.abc import Callable
from typing import Literal

import numpy as np
import pygame

from pathlearn.player.editors import editor_for
from pathlearn.player.live import LivePlayer
from pathlearn.player.replay import Player
from pathlearn.records.recorder import core_of
from pathlearn.records.training import Training
from pathlearn.render import theme
from pathlearn.render.canvas import Box, Canvas, Point
from pathlearn.support.errors import InputError, note
from pathlearn.support.types import Array, Env, Options

Tool = Literal["start", "goal", "block", "clear"]
_GRAB_PIXELS, _THINNEST_WALL = 16, 4


class SandboxPlayer(LivePlayer):
    keys = (
        ("drag", "draw a wall, or move the start or the goal"),
        ("right drag", "clear walls away"),
        ("G", "move the goal to the mouse"),
        ("W", "write the world to a file"),
        ("middle drag", "pan"),
        *(row for row in Player.keys if row[0] != "drag"),
    )
    hint = "drag: draw    right drag: clear    G: goal here    W: save    H: help"

    def __init__(self, world: Env, agent: str, seed: int, settings: Options) -> None:
        self._editor = editor_for(world)
        self.env = self._editor.env
        if not core_of(world).task.is_still:
            note("the sandbox takes this world as it begins: only you will change it or its ends")
        self.run = Training.begin(self.env, agent, seed, settings)
        super().__init__(self.run, sys.maxsize)
        self._grabbed: tuple[Tool, Point] | None = None

    def steps_per_second(self) -> float:
        return max(25, self.env.graph.num_edges / 5)

    def click(self, pixel: Point, button: int) -> None:
        if not self.board.under(pixel) or button == pygame.BUTTON_MIDDLE:
            super().click(pixel, button)
        elif button == pygame.BUTTON_RIGHT:
            self._grabbed = "clear", pixel
        else:
            task, place = self.env.task, self.board.painters[0].place
            gaps = np.hypot(*(place.pixels[[task.start, task.goal]] - pixel).T)
            nearest: Tool = "goal" if gaps.argmin() else "start"
            self._grabbed = nearest if gaps.min() <= _GRAB_PIXELS * place.em else "block", pixel

    def handle(self, event: pygame.Event) -> None:
        super().handle(event)
        if event.type == pygame.MOUSEBUTTONUP and self._grabbed is not None:
            (tool, first), self._grabbed = self._grabbed, None
            self._use(tool, first, event.pos)

    def press(self, key: int, *, shift: bool) -> None:
        if key == pygame.K_g and self.mouse is not None:
            self._use("goal", self.mouse, self.mouse)
        elif key == pygame.K_w:
            self._attempt(self._save)
        else:
            super().press(key, shift=shift)

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        if self._grabbed is not None and self.mouse is not None:
            tool, first = self._grabbed
            if tool in ("start", "goal"):
                canvas.polyline([first, self.mouse], 2, theme.INK)
            else:
                canvas.outline(Box(*first, *np.subtract(self.mouse, first)), 2, theme.INK)

    def hovered(self) -> list[str]:
        return [] if self._grabbed else super().hovered()

    def _use(self, tool: Tool, first: Point, last: Point) -> None:
        editor, place = self._editor, self.board.painters[0].place
        corners: Array = np.sort([first, last], axis=0)
        if not place.layout.is_grid:
            if tool == "block" and np.ptp(corners, axis=0).max() <= _THINNEST_WALL:
                return  # A stray click.
            corners = corners + np.array([[-0.5], [0.5]]) * _THINNEST_WALL

        def edit() -> None:
            if tool in ("start", "goal"):
                self.run.move_ends(**{tool: editor.end_at(place.camera.to_world(last))})
            else:
                change = editor.block if tool == "block" else editor.clear
                with self.run.editing():
                    change(place.camera.to_world(corners))

        self._attempt(edit)
        self.seek(self.board.steps)

    def _save(self) -> None:
        if self.env.optimal_path() is None:
            raise InputError("Not saved: open a way to the goal first")
        self.message = f"Saved. To use it: pathlearn run {self._editor.save()}"

    def _attempt(self, action: Callable[[], None]) -> None:
        self.message = ""
        try:
            action()
        except InputError as error:
            self.message = str(error)
