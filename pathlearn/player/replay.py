"""The interactive player: events change its state, and `frame` draws that state."""

from collections.abc import Callable, Sequence
from pathlib import Path

import pygame

from pathlearn.player import overlays, pace
from pathlearn.player.board import Board
from pathlearn.player.export import save_png
from pathlearn.player.panel import Fact
from pathlearn.records.recording import Recording
from pathlearn.render import raster, theme
from pathlearn.render.camera import Lens
from pathlearn.render.wave import Wave
from pathlearn.render.window import open_window
from pathlearn.support.errors import InputError
from pathlearn.support.files import unused_name

_LEAST_SIZE = (480, 360)


class Player:
    keys: tuple[tuple[str, str], ...] = (
        ("Space", "play or pause"),
        ("← →", "a step back or on; with Shift, many"),
        ("↑ ↓", "faster or slower"),
        ("Home, End", "the first or the last step"),
        ("O", "show the optimum"),
        ("A", "NN-BF's activity, sweep by sweep"),
        ("wheel, + −", "zoom; 0 shows all"),
        ("drag", "pan, or move along the timeline"),
        ("S", "save a screenshot"),
        ("H", "this help"),
        ("Esc, Q", "quit"),
    )
    hint = "Space: pause    O: optimum    A: activity    H: help"

    def __init__(self, recordings: Sequence[Recording]) -> None:
        self.board = Board(recordings)
        width, height = self.board.natural_size(720)
        self.size = width, height + overlays.BAR_HEIGHT
        self.position, self.speed, self.sweep = 0.0, 1.0, 0.0
        self.is_open, self.is_playing, self.shows_help = True, True, False
        self.waves: list[Wave] = []
        self.message = ""
        self.mouse: tuple[int, int] | None = None
        self._dragging: str | None = None

    @property
    def step(self) -> int:
        return int(self.position)

    def play(self, advice: str, until: Callable[[], bool] = bool) -> None:
        """Open a window, and play until it is closed."""
        open_window(self.size, self.board.recordings[0].map.title, advice)
        try:
            pygame.key.set_repeat(300, 40)
            clock = pygame.time.Clock()
            while self.is_open and not until():
                self.tick(min(clock.tick(60) / 1000, 0.1))
        finally:
            pygame.display.quit()

    def tick(self, seconds: float) -> None:
        for event in pygame.event.get():
            self.handle(event)
        if self.is_open and (window := pygame.display.get_surface()) is not None:
            if self.is_playing and self._dragging != "timeline":
                self._spread(seconds) if self.waves else self.advance(seconds)
            window.blit(self.frame(), (0, 0))
            pygame.display.flip()

    def advance(self, seconds: float) -> None:
        self.seek(
            self.position
            + seconds * self.speed * pace.steps_per_second(self.position, self.board.steps)
        )
        self.is_playing = self.step < self.board.steps

    def seek(self, step: float) -> None:
        self.position, self.waves = min(max(step, 0), self.board.steps), []

    def facts(self) -> list[Fact]:
        return [("sweep", f"{int(self.sweep)} of {self.waves[0].last_sweep}")] if self.waves else []

    def frame(self) -> pygame.Surface:
        board, (width, height) = self.board, self.size
        surface = raster.blank(self.size, theme.PANEL)
        upper = width, height - overlays.BAR_HEIGHT
        surface.blit(
            board.draw(
                upper, self.step, waves=self.waves, sweep=int(self.sweep), extra=self.facts()
            )
        )
        hint = self.message or f"speed ×{self.speed:g}    {self.hint}"
        if self.waves:
            hint = (
                f"Activity spreads through the {self.waves[0].medium}: yellow is strong.    A: back"
            )
        changes = board.recordings[0].phase_starts[1:]
        bar = overlays.draw_bar(
            self.size, self.step, board.steps, changes, playing=self.is_playing, hint=hint
        )
        surface.blit(bar, (0, upper[1]))
        if self.shows_help:
            overlays.draw_help(surface, self.keys)
        elif self.mouse is not None and (lines := self.hovered()):
            overlays.draw_tooltip(surface, lines, self.mouse)
        return surface

    def hovered(self) -> list[str]:
        found = None if self.mouse is None or self._dragging else self.board.under(self.mouse)
        if found is None:
            return []
        i, pixel = found
        wave = self.waves[i] if self.waves else None
        activations = None if wave is None else wave.after(int(self.sweep))[0]
        return overlays.describe(self.board.painters[i], self.board.scenes[i], pixel, activations)

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.QUIT:
            self.is_open = False
        elif event.type == pygame.VIDEORESIZE:
            self.size = max(event.w, _LEAST_SIZE[0]), max(event.h, _LEAST_SIZE[1])
        elif event.type == pygame.KEYDOWN:
            self.message = ""
            self.press(event.key, shift=bool(getattr(event, "mod", 0) & pygame.KMOD_SHIFT))
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button <= pygame.BUTTON_RIGHT:
            self.mouse = event.pos
            self.click(event.pos, event.button)
        elif event.type == pygame.MOUSEBUTTONUP:
            self._dragging = None
        elif event.type == pygame.MOUSEMOTION:
            self._move_mouse(event.pos)
        elif event.type == pygame.MOUSEWHEEL:
            self._zoom(1.25**event.y)
        elif event.type == pygame.WINDOWLEAVE:
            self.mouse = None

    def press(self, key: int, *, shift: bool) -> None:
        match key:
            case pygame.K_ESCAPE if self.shows_help:
                self.shows_help = False
            case pygame.K_ESCAPE | pygame.K_q:
                self.is_open = False
            case pygame.K_SPACE:
                self.toggle()
            case pygame.K_LEFT | pygame.K_RIGHT:
                self._nudge(
                    (1 if key == pygame.K_RIGHT else -1)
                    * (max(10, self.step // 10) if shift else 1)
                )
            case pygame.K_UP | pygame.K_DOWN:
                self.speed = min(max(self.speed * (2 if key == pygame.K_UP else 0.5), 1 / 16), 4096)
            case pygame.K_HOME | pygame.K_END:
                self.seek(0 if key == pygame.K_HOME else self.board.steps)
            case pygame.K_o:
                self.board.shows_optimum = not self.board.shows_optimum
            case pygame.K_a:
                scenes = (
                    []
                    if self.waves
                    else [each.scene_at(self.step) for each in self.board.recordings]
                )
                self.waves, self.sweep, self.is_playing = [*map(Wave, scenes)], 0, bool(scenes)
            case pygame.K_PLUS | pygame.K_EQUALS | pygame.K_MINUS:
                self._zoom(0.8 if key == pygame.K_MINUS else 1.25)
            case pygame.K_0:
                self.board.lens = Lens()
            case pygame.K_s:
                self._screenshot()
            case pygame.K_h | pygame.K_F1 | pygame.K_SLASH:
                self.shows_help = not self.shows_help

    def click(self, pixel: tuple[int, int], button: int) -> None:
        box = overlays.timeline_box(self.size)
        if box.inflate(20, 8).collidepoint(pixel):
            self._dragging = "timeline"
            self._move_mouse(pixel)
        elif pixel[1] >= box.top and pixel[0] < box.left:
            self.toggle()
        elif self.board.under(pixel):
            self._dragging = "world"

    def toggle(self) -> None:
        self.is_playing = not self.is_playing
        if self.is_playing and self.waves:
            self.sweep *= self.sweep < self._last_sweep
        elif self.is_playing and self.has_ended:
            self.seek(0)

    @property
    def has_ended(self) -> bool:
        return self.step == self.board.steps

    @property
    def _last_sweep(self) -> int:
        return max(wave.last_sweep for wave in self.waves)

    def _spread(self, seconds: float) -> None:
        last = self._last_sweep
        self.sweep = min(self.sweep + seconds * self.speed * max(2, last / 8), last)
        self.is_playing = self.sweep < last

    def _nudge(self, by: int) -> None:
        self.is_playing = False
        if self.waves:
            self.sweep = min(max(int(self.sweep) + by, 0), self._last_sweep)
        else:
            self.seek(self.step + by)

    def _move_mouse(self, pixel: tuple[int, int]) -> None:
        if self._dragging == "timeline":
            box = overlays.timeline_box(self.size)
            self.seek(pace.step_at((pixel[0] - box.left) / box.width, self.board.steps))
        elif self._dragging == "world" and self.mouse is not None:
            moved = pixel[0] - self.mouse[0], pixel[1] - self.mouse[1]
            self.board.lens = self.board.lens.panned(moved, self.board.viewports[0].size)
        self.mouse = pixel

    def _zoom(self, factor: float) -> None:
        if self.board.viewports:
            view, found = self.board.viewports[0], self.mouse and self.board.under(self.mouse)
            self.board.lens = self.board.lens.zoomed(
                factor, found[1] if found else view.center, view.size
            )

    def _screenshot(self) -> None:
        path = unused_name(Path(f"pathlearn-step-{self.step}.png"))
        try:
            save_png(self.frame(), path, overwrite=False)
            self.message = f"Saved {path}"
        except InputError as error:
            self.message = str(error)
