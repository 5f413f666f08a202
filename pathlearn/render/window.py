"""The window, and an environment's view of itself."""

import os
import sys

import pygame

from pathlearn.render import raster
from pathlearn.render.painter import Painter
from pathlearn.render.scene import Scene
from pathlearn.support.errors import InputError
from pathlearn.support.text import printable
from pathlearn.support.types import Array
from pathlearn.worlds.state import WorldMap

_ENV_SIZE = (512, 512)


def open_window(size: tuple[int, int], title: str, advice: str) -> pygame.Surface:
    """Open the window, or raise an error that ends with `advice`."""
    has_display = sys.platform != "linux" or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER")
    )
    try:
        if has_display:
            pygame.display.init()
            # With no screen to be had, SDL falls back in silence to a window that nobody sees.
            if pygame.display.get_driver() not in ("offscreen", "dummy") or os.environ.get(
                "SDL_VIDEODRIVER"
            ):
                pygame.display.set_caption(f"pathlearn: {printable(title)}")
                return pygame.display.set_mode(size, pygame.RESIZABLE)
    except pygame.error:
        pass
    raise InputError(f"there is no display to open a window on; {advice}")


class Viewer:
    def __init__(self, world_map: WorldMap) -> None:
        self._painter, self._clock = Painter(world_map), pygame.time.Clock()
        self._has_window = self._was_dismissed = False

    def frame(self, scene: Scene) -> Array:
        return raster.to_array(self._painter.draw(scene, _ENV_SIZE))

    def show(self, scene: Scene, fps: int) -> None:
        if self._was_dismissed:
            return
        window = pygame.display.get_surface()
        if window is None:
            pygame.display.init()
            pygame.display.set_caption(f"pathlearn: {printable(scene.map.title)}")
            window, self._has_window = pygame.display.set_mode(_ENV_SIZE, pygame.RESIZABLE), True
        window.blit(self._painter.draw(scene, window.get_size()), (0, 0))
        pygame.display.flip()
        if any(event.type == pygame.QUIT for event in pygame.event.get()):
            self._has_window = self._was_dismissed = True
            self.close()
        self._clock.tick(fps)

    def close(self) -> None:
        if self._has_window:
            pygame.display.quit()
        self._has_window = False
