"""One run beside its panel, or several side by side: what the player shows and a film keeps."""

import dataclasses
import math
from collections.abc import Sequence

import pygame

from pathlearn.player import panel
from pathlearn.records.recording import Recording
from pathlearn.render import raster, theme
from pathlearn.render.camera import Lens
from pathlearn.render.painter import Painter
from pathlearn.render.scene import Scene
from pathlearn.render.wave import Wave


class Board:
    def __init__(self, recordings: Sequence[Recording]) -> None:
        self.recordings = list(recordings)
        self.painters = [Painter(each.map) for each in recordings]
        self.lens, self.shows_optimum = Lens(), False
        # As last drawn:
        self.scenes: list[Scene] = []
        self.viewports: list[pygame.Rect] = []
        self._columns = (
            len(recordings) if len(recordings) <= 3 else math.ceil(len(recordings) ** 0.5)
        )
        self._rows = math.ceil(len(recordings) / self._columns)

    @property
    def steps(self) -> int:
        return max(each.steps for each in self.recordings)

    def natural_size(self, side: int) -> tuple[int, int]:
        if len(self.recordings) == 1:
            return side + panel.WIDTH, side
        side = max(min(side, 2 * side // self._columns), 390 if self._rows == 1 else 260)
        return side * self._columns, (side + panel.STRIP_HEIGHT) * self._rows + panel.LEGEND_HEIGHT

    def draw(
        self,
        size: tuple[int, int],
        step: int,
        *,
        waves: Sequence[Wave] = (),
        sweep: int = 0,
        extra: Sequence[panel.Fact] = (),
        with_walker: bool = True,
    ) -> pygame.Surface:
        surface = raster.blank(size, theme.PANEL)
        is_alone, keys = len(self.recordings) == 1, list[panel.Key]()
        bottom = size[1] if is_alone else size[1] - panel.LEGEND_HEIGHT
        width, height = size[0] // self._columns, bottom // self._rows
        self.scenes, self.viewports = [], []
        for i, (recording, painter) in enumerate(zip(self.recordings, self.painters, strict=True)):
            scene = recording.scene_at(step)
            if not with_walker:
                scene = without_walker(scene)
            room = (
                (width - panel.WIDTH, height)
                if is_alone
                else (width - 2, height - panel.STRIP_HEIGHT)
            )
            corner = i % self._columns * width, i // self._columns * height
            view = pygame.Rect(corner, [max(side, 50) for side in room])
            activity = waves[i].after(sweep) if waves else None
            optimum = self.shows_optimum
            world = painter.draw(scene, view.size, self.lens, activity=activity, optimum=optimum)
            surface.blit(world, view)
            keys += panel.legend(scene, optimum=optimum, shaded=painter.is_shaded, ink=painter.ink)
            if is_alone:
                surface.blit(panel.draw_panel(height, recording, scene, extra, keys), view.topright)
            else:
                surface.blit(panel.draw_strip(width, recording, scene), view.bottomleft)
            self.scenes.append(scene)
            self.viewports.append(view)
        if not is_alone:
            by_name = {key[0]: key for key in keys}
            surface.blit(panel.draw_legend(size[0], list(by_name.values())), (0, bottom))
        return surface

    def under(self, pixel: tuple[int, int]) -> tuple[int, tuple[int, int]] | None:
        """The run whose world is under a pixel, and that pixel within its picture."""
        for i, view in enumerate(self.viewports):
            if view.collidepoint(pixel):
                return i, (pixel[0] - view.left, pixel[1] - view.top)
        return None


def without_walker(scene: Scene) -> Scene:
    return dataclasses.replace(scene, walker=None, trail=scene.trail[:0])
