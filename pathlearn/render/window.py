"""The window, and an environment's view of itself."""

import contextlib
import os
import sys
import warnings

import pygame

from pathlearn.render.canvas import Size
from pathlearn.render.painter import Look, Painter
from pathlearn.render.raster import RasterCanvas
from pathlearn.render.scene import Scene
from pathlearn.support.errors import InputError
from pathlearn.support.text import printable
from pathlearn.support.types import Array
from pathlearn.worlds.state import WorldMap

_ENV_SIZE = (512, 512)
_DESKTOP_FURNITURE = (40, 100)  # Pixels, for the window's frame and the desktop's bars.


def has_display() -> bool:
    """Is there a screen to open a window on, or a driver that the user chose in place of one?"""
    chosen = os.environ.get("SDL_VIDEODRIVER")
    if sys.platform == "linux" and not (chosen or {"DISPLAY", "WAYLAND_DISPLAY"} & {*os.environ}):
        return False
    try:
        pygame.display.init()
    except pygame.error:
        return False
    # With no screen to be had, SDL falls back in silence to a window that nobody sees.
    return bool(chosen) or pygame.display.get_driver() not in ("offscreen", "dummy")


def open_window(size: Size, title: str, advice: str) -> pygame.Surface:
    """Open the window, no larger than the screen, or raise an error that ends with `advice`."""
    if has_display():
        pygame.display.set_caption(f"pathlearn: {printable(title)}")
        sides = zip(size, pygame.display.get_desktop_sizes()[0], _DESKTOP_FURNITURE, strict=True)
        fitted = [min(wanted, screen - furniture) for wanted, screen, furniture in sides]
        with contextlib.suppress(pygame.error):
            return pygame.display.set_mode(fitted, pygame.RESIZABLE)
    raise InputError(f"there is no display to open a window on; {advice}")


class Viewer:
    def __init__(self, world_map: WorldMap) -> None:
        self._title = world_map.title
        self._painter, self._clock = Painter(), pygame.time.Clock()
        self._has_window = self._was_dismissed = False

    def frame(self, scene: Scene) -> Array:
        return self._draw(scene, _ENV_SIZE).to_array()

    def show(self, scene: Scene, fps: int) -> None:
        """With no display, warn once and draw nothing."""
        if self._was_dismissed:
            return
        window = pygame.display.get_surface()
        if window is None:
            try:
                window = open_window(_ENV_SIZE, self._title, 'use render_mode="rgb_array"')
            except InputError as error:
                self._was_dismissed = True
                warnings.warn(f'render_mode="human" draws nothing: {error}', stacklevel=3)
                return
            self._has_window = True
        window.blit(self._draw(scene, window.get_size()).surface)
        pygame.display.flip()
        if any(event.type == pygame.QUIT for event in pygame.event.get()):
            self._has_window = self._was_dismissed = True
            self.close()
        self._clock.tick(fps)

    def close(self) -> None:
        if self._has_window:
            pygame.display.quit()
        self._has_window = False

    def _draw(self, scene: Scene, size: Size) -> RasterCanvas:
        canvas = RasterCanvas(size)
        self._painter.draw(canvas, scene, Look())
        return canvas
