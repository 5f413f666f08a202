"""A tune as a piano roll: a column for each position, and a row for each letter.

The nodes stand above it. The cells of the column between two nodes are the edges that join them.
"""

import numpy as np

from pathlearn.render import theme
from pathlearn.render.axis import round_numbers
from pathlearn.render.canvas import Box, Canvas
from pathlearn.render.fonts import size_to_fit, text_width
from pathlearn.render.knowledge import CAPTIONS, Knowledge
from pathlearn.render.legend import Key
from pathlearn.render.nodes import draw_places
from pathlearn.render.placement import Placement
from pathlearn.render.scene import Scene
from pathlearn.support.types import Array

_DEEPEST = 0.7  # Of the learned blue, so that notes stand out on any cell.
_LEAST_LETTERED_RADIUS, _LEAST_RULED_CELL = 5.5, 6


class Roll:
    def __init__(self, canvas: Canvas, place: Placement, scene: Scene) -> None:
        assert place.roll is not None and scene.map.letters is not None
        self._canvas, self._place, self._scene = canvas, place, scene
        self._box, self._letters = place.roll, scene.map.letters
        self._shape = scene.map.graph.num_nodes - 1, len(self._letters)
        self._cell = np.divide(self._box[2:], self._shape)
        self._radius = float(np.clip(0.29 * self._cell.min(), 1.5, 15 * place.em))

    def draw(self, with_optimum: bool) -> list[Key]:
        canvas, scene, radius, keys = self._canvas, self._scene, self._radius, []
        learned = self.draw_cells()
        if with_optimum and scene.state.optimum is not None:
            for size, colour in ((1.7, theme.PAPER), (1.58, theme.OPTIMUM), (1.25, theme.PAPER)):
                canvas.discs(self._centres(scene.state.optimum), size * radius, colour)
            keys.append(Key("target", "ring", theme.OPTIMUM))
        self._draw_notes(scene.played, 1.3 * radius, theme.AGENT, theme.INK)
        if scene.belief.plan is not None:
            width = min(self._place.route_width, radius) * 0.7
            canvas.polyline(self._centres(scene.belief.plan), width, theme.PLAN)
            self._draw_notes(scene.belief.plan, radius, theme.PLAN, theme.PAPER)
            name = "latest episode" if scene.belief.is_episode else "plan"
            keys.insert(0, Key(name, "line", theme.PLAN))
        return keys + learned

    def draw_cells(self) -> list[Key]:
        """The roll itself, shaded by what was learned of each edge."""
        canvas, box, known = self._canvas, self._box, Knowledge(self._scene)
        edges, depths = np.flatnonzero(known.learned), np.zeros(len(known.learned))
        depths[edges] = _DEEPEST * known.strengths(edges)
        canvas.fill(theme.PAPER)
        colours = theme.tints(theme.LEARNED, depths.reshape(self._shape).T)
        canvas.cells(box, colours.round().astype(np.uint8))
        if self._cell.min() >= _LEAST_RULED_CELL:
            canvas.mesh(box, *self._shape, 0.6 * self._place.em, theme.UNMAPPED)
        canvas.outline(box, 1.5 * self._place.em, theme.MUTED)
        canvas.polyline(self._place.pixels[[0, -1]], 1.5 * self._place.em, theme.UNMAPPED)
        draw_places(canvas, self._place, self._scene)
        self._draw_rulers()
        if not len(edges):
            return []
        name = CAPTIONS[str(known.meaning)].replace("thicker", "darker")
        return [Key(name, "patch", theme.tint(theme.LEARNED, _DEEPEST))]

    def draw_numbers(self, texts: dict[int, str]) -> None:
        """Each stands at the foot of its cell, clear of the note."""
        widest = max((text_width(text, 1) for text in texts.values()), default=1)
        size = min(13 * self._place.em, self._cell[0] / (widest + 0.4), self._cell[1] / 4.5)
        below = min(self._cell[1] / 2 - 0.6 * size, 1.7 * self._radius + size)
        spots = self._centres(np.array(list(texts), int))
        for (x, y), text in zip(spots, texts.values(), strict=True):
            self._canvas.text(text, (x, y + below), size, align="center")

    def _centres(self, edges: Array) -> Array:
        cells = np.column_stack(np.divmod(edges, len(self._letters)))
        return np.array(self._box[:2] + (cells + 0.5) * self._cell)

    def _draw_notes(
        self, edges: Array, radius: float, colour: theme.Colour, ink: theme.Colour
    ) -> None:
        canvas, centres = self._canvas, self._centres(edges)
        canvas.discs(centres, radius, colour)
        if self._radius < _LEAST_LETTERED_RADIUS:
            return
        in_view = Box(0, 0, canvas.width, canvas.height)
        for centre, letter in zip(centres, self._scene.map.labels_along(edges), strict=True):
            if in_view.contains(centre):
                size = self._radius * size_to_fit(f"{letter}", 1.7, 0, 1.25, bold=True)
                canvas.text(f"{letter}", tuple(centre), size, ink, align="center", bold=True)

    def _draw_rulers(self) -> None:
        """Name the rows, and number the nodes if they do not show their own numbers."""
        canvas, box, place = self._canvas, self._box, self._place
        size, gap = min(16 * place.em, 0.8 * self._cell[1]), 7 * place.em
        for row, letter in enumerate(self._letters if size >= _LEAST_LETTERED_RADIUS else ()):
            at = box.left - gap, box.top + (row + 0.5) * self._cell[1]
            canvas.text(letter, at, size, align="right", bold=True, most_width=max(at[0], size))
        if not place.names:
            size = 11 * place.em
            every = int(next(each for each in round_numbers(1) if each * place.unit >= 3 * size))
            for node in range(0, len(place.pixels), every):
                at = place.pixels[node, 0], box.bottom + size
                canvas.text(str(node), at, size, theme.MUTED, align="center")
