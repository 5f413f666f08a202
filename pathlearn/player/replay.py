"""The interactive player: events change its state, and `frame` draws that state."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal

import pygame

from pathlearn.player import overlays, pace
from pathlearn.player.arrangement import zoom_for
from pathlearn.player.board import Board
from pathlearn.player.export import DEFAULTS, image_of, save_png
from pathlearn.player.options import PictureOptions
from pathlearn.player.panel import Fact
from pathlearn.records.recording import Recording
from pathlearn.render.camera import Lens
from pathlearn.render.canvas import Box, Canvas, Point
from pathlearn.render.raster import RasterCanvas
from pathlearn.render.window import open_window
from pathlearn.support.errors import InputError
from pathlearn.support.files import unused_name

_LEAST_SIDE = 120


class Player:
    keys: tuple[tuple[str, str], ...] = (
        ("Space", "play or pause"),
        ("← →", "a step back or on; with Shift, many"),
        ("↑ ↓", "faster or slower"),
        ("Home, End", "the first or the last step"),
        ("O", "show the optimum"),
        ("N, L", "name the nodes; label the edges"),
        ("A", "NN-BF's activity, sweep by sweep"),
        ("wheel, + −", "zoom; 0 shows all"),
        ("drag", "pan, or move along the timeline"),
        ("S", "save a screenshot"),
        ("H", "this help"),
        ("Esc, Q", "quit"),
    )
    hint = "speed ×{speed:g}    Space: play, pause    O: optimum    A: activity    H: help"
    repeats_keys = True

    def __init__(self, recordings: Sequence[Recording], options: PictureOptions = DEFAULTS) -> None:
        self.board = Board(recordings, options)
        width, height = self.board.size(720)
        self.size = options.size or (width, height + overlays.BAR_HEIGHT)
        is_one_step = options.wave or options.step is not None
        self.position: float = self.board.chosen_step if is_one_step else self.board.span[0]
        self.speed, self.sweep = 1.0, 0.0
        self.is_open, self.shows_help = True, False
        self.is_playing = options.wave or not is_one_step
        self.message = ""
        self.mouse: Point | None = None
        self._dragging: Literal["timeline", "world", None] = None

    @property
    def step(self) -> int:
        return int(self.position)

    def play(self, advice: str, until: Callable[[], bool] = lambda: False) -> None:
        """Play in a window until it is closed, or `until()`. `advice` is for when none opens."""
        self.size = open_window(self.size, self.board.recordings[0].map.title, advice).get_size()
        try:
            if self.repeats_keys:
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
                move_on = self._spread if self.board.waves else self.advance
                move_on(seconds)
            window.blit(self.frame(), (0, 0))
            pygame.display.flip()

    def advance(self, seconds: float) -> None:
        self.seek(
            self.position
            + seconds * self.speed * pace.steps_per_second(self.position, self.board.steps)
        )
        self.is_playing = not self.has_ended

    def seek(self, step: float) -> None:
        first, last = self.board.span
        self.position, self.board.waves = min(max(step, first), last), []

    def facts(self) -> list[Fact]:
        """Rows to add to the panel."""
        return []

    def frame(self) -> pygame.Surface:
        canvas = RasterCanvas(self.size)
        self.draw(canvas)
        return canvas.surface

    def draw(self, canvas: Canvas) -> None:
        board, bar, zoom = self.board, self.bar, zoom_for(self.size)
        board.sweep = int(self.sweep)
        board.draw(canvas.part(Box(0, 0, bar.width, bar.top)), self.step, self.facts())
        hint = self.message or self.hint.format(speed=self.speed)
        if board.waves:
            hint = (
                f"Activity spreads through the {board.waves[0].medium}.    ← →: sweeps    A: back"
            )
        changes = board.stories[0].trajectories.changes
        overlays.draw_bar(
            canvas.part(bar, zoom),
            self.step,
            board.steps,
            changes,
            playing=self.is_playing,
            hint=hint,
        )
        overlay = canvas.part(Box(0, 0, *self.size), zoom)
        if self.shows_help:
            overlays.draw_help(overlay, self.keys)
        elif self.mouse is not None and (lines := self.hovered()):
            overlays.draw_tooltip(overlay, lines, (self.mouse[0] / zoom, self.mouse[1] / zoom))

    @property
    def bar(self) -> Box:
        height = round(overlays.BAR_HEIGHT * zoom_for(self.size))
        return Box(0, self.size[1] - height, self.size[0], height)

    @property
    def timeline(self) -> Box:
        zoom = zoom_for(self.size)
        box = overlays.timeline_box(self.size[0] / zoom).scaled(zoom)
        return box._replace(top=box.top + self.bar.top)

    def hovered(self) -> list[str]:
        board = self.board
        found = None if self.mouse is None or self._dragging else board.under(self.mouse)
        if found is None:
            return []
        run, pixel = found
        levels = board.waves[run].after(board.sweep).levels if board.waves else None
        place = board.painters[run].place
        return overlays.describe(board.stories[run], board.scenes[run], place, pixel, levels)

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.QUIT:
            self.is_open = False
        elif event.type == pygame.VIDEORESIZE:
            self.size = max(event.w, _LEAST_SIDE), max(event.h, _LEAST_SIDE)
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
        board = self.board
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
                board.look = board.look._replace(optimum=not board.look.optimum)
            case pygame.K_n:
                hidden = board.look.node_labels is False
                board.look = board.look._replace(node_labels=None if hidden else False)
            case pygame.K_l:
                self._next_edge_labels()
            case pygame.K_a if board.waves:
                board.waves, self.is_playing = [], False
            case pygame.K_a:
                board.start_waves(self.step)
                self.sweep, self.is_playing = 0, True
            case pygame.K_PLUS | pygame.K_EQUALS | pygame.K_MINUS:
                self._zoom(0.8 if key == pygame.K_MINUS else 1.25)
            case pygame.K_0:
                self._aim(Lens())
            case pygame.K_s:
                self._screenshot()
            case pygame.K_h | pygame.K_F1 | pygame.K_SLASH:
                self.shows_help = not self.shows_help

    def click(self, pixel: Point, button: int) -> None:
        if self.board.under(pixel):
            self._dragging = "world"
        elif self.bar.contains(pixel) and pixel[0] < 0.8 * self.timeline.left:
            self.toggle()
        elif self.bar.contains(pixel):
            self._dragging = "timeline"
            self._move_mouse(pixel)

    def toggle(self) -> None:
        self.is_playing = not self.is_playing
        if self.is_playing and self.board.waves:
            self.sweep *= self.sweep < self.board.last_sweep
        elif self.is_playing and self.has_ended:
            self.seek(0)

    @property
    def has_ended(self) -> bool:
        return self.step == self.board.span[1]

    def _next_edge_labels(self) -> None:
        offered = self.board.offered_edge_labels()
        self.board.edge_labels = offered[(offered.index(self.board.edge_labels) + 1) % len(offered)]
        if len(offered) == 1:
            self.message = "There are too many edges to label. Hover over one to read it."

    def _spread(self, seconds: float) -> None:
        last = self.board.last_sweep
        self.sweep = min(self.sweep + seconds * self.speed * max(2, last / 8), last)
        self.is_playing = self.sweep < last

    def _nudge(self, by: int) -> None:
        self.is_playing = False
        if self.board.waves:
            self.sweep = min(max(int(self.sweep) + by, 0), self.board.last_sweep)
        else:
            self.seek(self.step + by)

    def _move_mouse(self, pixel: Point) -> None:
        board = self.board
        if self._dragging == "timeline":
            box = self.timeline
            self.seek(pace.step_at((pixel[0] - box.left) / box.width, board.steps))
        elif self._dragging == "world" and self.mouse is not None:
            moved = pixel[0] - self.mouse[0], pixel[1] - self.mouse[1]
            self._aim(board.look.lens.panned(moved, board.viewports[0][2:]))
        self.mouse = pixel

    def _zoom(self, factor: float) -> None:
        if self.board.viewports:
            size, found = self.board.viewports[0][2:], self.mouse and self.board.under(self.mouse)
            about = found[1] if found else (size[0] / 2, size[1] / 2)
            self._aim(self.board.look.lens.zoomed(factor, about, size))

    def _aim(self, lens: Lens) -> None:
        self.board.look = self.board.look._replace(lens=lens)

    def _screenshot(self) -> None:
        path = unused_name(Path(f"pathlearn-step-{self.step}.png"))
        try:
            save_png(image_of(self.frame()), path, overwrite=False)
            self.message = f"Saved {path}"
        except InputError as error:
            self.message = str(error)
