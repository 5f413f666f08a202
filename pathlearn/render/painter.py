"""Draw a scene. Layers that have not changed since the last frame are not drawn again."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pygame

from pathlearn.graph.adjacency import pair_keys
from pathlearn.render import ground, raster, theme
from pathlearn.render.camera import Camera, Lens
from pathlearn.render.fonts import write
from pathlearn.render.layout import offsets_from, positions_of
from pathlearn.render.scene import Scene
from pathlearn.render.strength import strengths
from pathlearn.support.types import Array
from pathlearn.worlds.state import WorldMap

_MOST_LABELLED, _MOST_ARROWS = 60, 400
_MOST_EDGES = 300_000  # Beyond this a sample looks the same.
_LEAST_CELL_FOR_EDGES = 7  # Pixels. Below it, a map's cells are shaded in place of its edges.


class Painter:
    def __init__(self, world_map: WorldMap) -> None:
        self.map, graph, places = world_map, world_map.graph, positions_of(world_map)
        is_spatial = world_map.kind == "arena" or graph.terrain is not None
        self._is_small = not is_spatial and graph.num_nodes <= _MOST_LABELLED
        self._has_arrows = (
            self._is_small and graph.num_edges <= _MOST_ARROWS
        ) or world_map.kind == "sequence"
        some = slice(None, None, 1 + graph.num_edges // 2000)
        spans = np.hypot(*(places[graph.targets[some]] - places[graph.sources[some]]).T)
        crowding = np.ptp(places, axis=0).max() / graph.num_nodes**0.5
        self._spacing = float(min(np.median(np.append(spans, crowding)), crowding) or crowding or 1)
        if graph.terrain is not None:
            self._spacing, self._cells = 1.0, ground.terrain_colours(graph.terrain)
            self._cell_of = (places @ (1, graph.terrain.shape[1])).astype(int)
        self._is_paired = np.zeros(graph.num_edges, bool)
        if self._has_arrows:
            there, back = (
                pair_keys(graph.sources, graph.targets),
                pair_keys(graph.targets, graph.sources),
            )
            self._is_paired = np.isin(there, back)
        self._layers: dict[str, tuple[tuple[Any, ...], pygame.Surface]] = {}
        self._view: tuple[tuple[int, int], Lens] | None = None

    def draw(
        self,
        scene: Scene,
        size: tuple[int, int],
        lens: Lens = Lens(),  # noqa: B008 (it is frozen)
        *,
        optimum: bool = False,
        activity: tuple[Array, Array] | None = None,
    ) -> pygame.Surface:
        self._aim(size, lens)
        floor = self._layer("ground", (scene.state,), lambda: self._ground(scene))
        surface = self._layer(
            "edges", (floor, scene.belief.values), lambda: self._edges(scene, floor)
        ).copy()
        if activity is None:
            if optimum and scene.state.optimum is not None:
                self._route(surface, scene.state.optimum, theme.OPTIMUM, 2.1)
            self._trail(surface, scene)
            if scene.belief.plan is not None:
                self._route(surface, scene.belief.plan, theme.PLAN, 1.0)
        else:
            self._activity(surface, *activity)
        self._marks(surface, scene, activity)
        return surface

    def node_at(self, pixel: tuple[float, float], within: float | None = None) -> int | None:
        gaps = ((self.pixels - pixel) ** 2).sum(axis=1)
        node = int(gaps.argmin())
        return node if gaps[node] <= (within or self.radius + 4) ** 2 else None

    def edges_at(self, pixel: tuple[float, float]) -> list[int]:
        """The edges under a pixel, nearest first."""
        if self.is_shaded:
            return []
        gaps = np.hypot(*offsets_from(np.array(pixel), *self._segments(self._visible)).T)
        near = np.flatnonzero(gaps <= min(gaps.min(initial=9) + 0.5, 6))
        return list(self._visible[near[gaps[near].argsort()]].tolist())

    def _aim(self, size: tuple[int, int], lens: Lens) -> None:
        if self._view == (size, lens):
            return
        self._view, self._layers, graph = (size, lens), {}, self.map.graph
        self.camera = Camera(self.map, size, lens)
        self.pixels = self.camera.to_pixels(positions_of(self.map))
        # Every size is a share of the pixels between neighbours.
        self._unit = min(self._spacing * self.camera.scale, min(size) / 5)
        self.radius = max(self._unit * 0.16, 9) if self._is_small else self._unit * 0.06
        self._plan_width = max(self._unit * 0.05, min(size) / 150)
        # A crowd of dark edges would hide the obstacles.
        self.ink = theme.mix(theme.CROWDED_WEIGHT, theme.WEIGHT, min(self._unit / 60, 1))
        self.is_shaded = graph.terrain is not None and self._unit < _LEAST_CELL_FOR_EDGES
        if not self.is_shaded:
            x, y = self.pixels.T
            sides = np.packbits([x < 0, x > size[0], y < 0, y > size[1]], axis=0)[0]
            self._visible = np.flatnonzero(sides[graph.sources] & sides[graph.targets] == 0)
            self._visible = self._visible[:: 1 + len(self._visible) // _MOST_EDGES]
            self._shown_nodes = np.flatnonzero(sides == 0)

    def _layer(
        self, name: str, inputs: tuple[Any, ...], paint: Callable[[], pygame.Surface]
    ) -> pygame.Surface:
        kept = self._layers.get(name)
        if kept is None or any(old is not new for old, new in zip(kept[0], inputs, strict=True)):
            kept = self._layers[name] = inputs, paint()
        return kept[1]

    def _ground(self, scene: Scene) -> pygame.Surface:
        surface = raster.blank(self.camera.size, theme.PAPER)
        if self.map.graph.terrain is not None:
            ground.draw_cells(surface, self.camera, self._cells)
        elif self.map.kind == "arena":
            ground.draw_obstacles(surface, self.camera, scene.state.obstacles)
        if not self.is_shaded:
            edges = self._visible[scene.state.open_edges[self._visible]]
            colour = theme.UNLEARNED if scene.belief.quantity else theme.OBSTACLE
            self._lines(surface, edges, min(1.2, self._unit / 6), colour)
        return surface

    def _edges(self, scene: Scene, floor: pygame.Surface) -> pygame.Surface:
        surface, graph = floor.copy(), self.map.graph
        if scene.belief.values is not None and self.is_shaded:
            shades = np.bincount(graph.sources, ~np.isnan(scene.belief.values), graph.num_nodes)
            ramp = np.linspace(theme.PAPER, theme.LEARNED_CELL, 9).astype(np.uint8)
            colours = self._cells.copy()
            colours.reshape(-1, 3)[self._cell_of] = ramp[shades.astype(int)]
            ground.draw_cells(surface, self.camera, colours)
        elif scene.belief.values is not None:
            shares = strengths(graph, scene.belief, self._visible)
            known = np.flatnonzero(shares > 0.004)
            known = known[shares[known].argsort()] if len(known) < 5000 else known
            colours = theme.PAPER + (0.35 + 0.65 * shares[known, None]) * np.subtract(
                self.ink, theme.PAPER
            )
            thickest = max(self._unit * 0.04, min(self._unit * 0.1, 2))
            widths = min(0.8, self._unit / 12) + shares[known] * thickest
            self._lines(surface, self._visible[known], widths, colours)
        if not (self._is_small or self.is_shaded) and self.radius >= 1.2:
            raster.discs(surface, self.pixels[self._shown_nodes], self.radius, theme.PLACE)
        return surface

    def _segments(self, edges: Array) -> tuple[Array, Array]:
        """Arrows stop short of their nodes, and opposite ones keep to their own sides."""
        graph = self.map.graph
        starts, ends = (
            self.pixels.take(each.take(edges), axis=0) for each in (graph.sources, graph.targets)
        )
        if not self._has_arrows:
            return starts, ends
        forwards = _unit_vectors(ends - starts)
        aside = forwards[:, ::-1] * (-1, 1) * self._is_paired[edges, None] * self.radius * 0.3
        return starts + aside + forwards * self.radius * 0.8, ends + aside - forwards * (
            self.radius + 5
        )

    def _lines(self, surface: pygame.Surface, edges: Array, widths: Any, colours: Any) -> None:
        starts, ends = self._segments(edges)
        raster.strokes(surface, starts, ends, widths, colours)
        if self._has_arrows:
            back = _unit_vectors(starts - ends) * (5 + 1.3 * np.reshape(widths, (-1, 1)))
            for side in (-0.5, 0.5):
                raster.strokes(
                    surface, ends, ends + back + back[:, ::-1] * (-side, side), widths, colours
                )

    def _route(
        self, surface: pygame.Surface, edges: Array, colour: theme.Colour, boldness: float
    ) -> None:
        self._lines(surface, edges, self._plan_width * boldness, colour)
        if not self._is_small and self.radius > self._plan_width:
            stops = self.pixels[self.map.graph.targets[edges]]
            raster.discs(
                surface, stops, max(self.radius, self._plan_width * boldness / 2) + 0.5, colour
            )

    def _trail(self, surface: pygame.Surface, scene: Scene) -> None:
        points = self.pixels[scene.trail[-(30 if self._unit < 40 else 6) :]]
        freshness = np.linspace(0.3, 1, len(points))[1:]
        colours = theme.PAPER + (0.2 + 0.55 * freshness[:, None]) * np.subtract(
            theme.AGENT, theme.PAPER
        )
        raster.polyline(surface, points, self._plan_width * (0.5 + 1.2 * freshness), colours)

    def _activity(self, surface: pygame.Surface, activations: Array, changed: Array) -> None:
        radius = max(self.radius * (1.3 if self._is_small else 2.2), min(self._unit * 0.5, 4), 0.9)
        active = np.flatnonzero(activations > 0)
        levels = np.linspace(-1, 0, len(theme.ACTIVITY))  # The farthest neuron's activation is 1/e.
        colours = [
            np.interp(np.log(activations[active]), levels, each)
            for each in np.transpose(theme.ACTIVITY)
        ]
        raster.discs(surface, self.pixels[changed], radius * 1.25 + 1, theme.PLAN)
        raster.discs(surface, self.pixels[active], radius, np.transpose(colours))

    def _marks(self, surface: pygame.Surface, scene: Scene, activity: Any) -> None:
        ends = {scene.state.start: theme.START, scene.state.goal: theme.GOAL}
        radius = (
            self.radius if self._is_small else max(self.radius * 2, min(self.camera.size) / 70, 6)
        )
        if scene.walker is not None and activity is None:
            is_ringed = self._is_small or scene.walker in ends
            size = radius + 5 if is_ringed else radius * 0.75
            raster.discs(
                surface,
                [self.pixels[scene.walker]] * 2,
                [size + 1.2, size],
                [theme.INK, theme.AGENT],
            )
        names = {scene.state.start: "S", scene.state.goal: "G"}
        if self._is_small:
            names = {node: self.map.graph.node_text(node) for node in range(len(self.pixels))}
        for node, name in names.items():
            fill, centre = ends.get(node, theme.PAPER), self.pixels[node]
            raster.discs(
                surface, [centre] * 2, [radius, radius - 1.8], [ends.get(node, theme.PLACE), fill]
            )
            if len(name) <= 3:
                ink = theme.PAPER if node in ends else theme.INK
                write(
                    surface,
                    name,
                    round(radius * (1.25 - 0.18 * len(name))),
                    ink,
                    bold=True,
                    center=centre.tolist(),
                )
            else:
                below = (centre + np.array([0, radius + 3])).tolist()
                write(surface, name, 13, most_width=150, backing=theme.PAPER, midtop=below)


def _unit_vectors(steps: Array) -> Array:
    units: Array = steps / np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
    return units
