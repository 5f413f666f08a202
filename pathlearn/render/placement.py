"""Where a world's nodes and edges are on a canvas of one size, and how large."""

import numpy as np

from pathlearn.render.camera import Camera, Lens
from pathlearn.render.canvas import Box, Point
from pathlearn.render.embedding import offsets_from
from pathlearn.render.fonts import shortened, text_width
from pathlearn.render.layout import MOST_NAMED_NODES, layout_of
from pathlearn.support.types import Array
from pathlearn.worlds.state import WorldMap

NAME_SIZE = 1.0  # Of a node's radius.
_LEAST_NAMED_RADIUS = 7.5
_LEAST_UNIT_FOR_NAMES, _LEAST_UNIT_FOR_GRID_EDGES, _LEAST_SIDE_FOR_RULERS = 30, 14, 250
_WIDEST_NAMES = (9, 7, 5, 3.5)  # In radii. Each is tried until the names leave each other room.
_MOST_EDGES = 300_000  # Beyond this a sample looks the same.


class Placement:
    """A layout on one canvas. Sizes are in its units, and follow `unit`, a typical edge's span.

    `em` is about 1 on a canvas of the usual size. A node with a name is a capsule around it: a
    disc of `radius`, drawn out by `stretch` to either side. `names` is empty where none are shown.
    """

    def __init__(self, world_map: WorldMap, size: Point, lens: Lens, named: bool | None) -> None:
        self.graph, self.layout = world_map.graph, layout_of(world_map)
        graph, layout, self.size = self.graph, self.layout, size
        self.em = max((size[0] * size[1]) ** 0.5 / 680, 0.7)
        self.has_rulers = layout.is_grid and (
            min(size) >= _LEAST_SIDE_FOR_RULERS if named is None else named
        )
        self._aim(lens, np.full(2, (26 if self.has_rulers else 14) * self.em))
        if named is None:
            named = graph.num_nodes <= MOST_NAMED_NODES and self.unit >= _LEAST_UNIT_FOR_NAMES
        self.names: list[str] = []
        self.radius, self.stretch = min(self.unit * 0.06, 7 * self.em), np.zeros(graph.num_nodes)
        if named and not layout.is_grid:
            self._fit_names(lens)
        self.line_width = float(np.clip(self.unit * 0.012, min(self.unit / 10, 0.9), 1.5 * self.em))
        self.route_width = float(np.clip(self.unit * 0.12, 3.2 * self.em, 5.5 * self.em))
        self.has_edges = not layout.is_grid or self.unit >= _LEAST_UNIT_FOR_GRID_EDGES
        self.edges = self.nodes = np.empty(0, int)
        if self.has_edges:
            x, y = self.pixels.T
            sides = np.packbits([x < 0, x > size[0], y < 0, y > size[1]], axis=0)[0]
            in_view = np.flatnonzero(sides[graph.sources] & sides[graph.targets] == 0)
            self.edges = in_view[:: 1 + len(in_view) // _MOST_EDGES]
            self.nodes = np.flatnonzero(sides == 0)

    def segments(self, edges: Array) -> tuple[Array, Array]:
        """Each edge's ends. An arrow keeps to its lane, and stops short of its nodes."""
        tails, heads = self.graph.sources.take(edges), self.graph.targets.take(edges)
        starts, ends = self.pixels.take(tails, axis=0), self.pixels.take(heads, axis=0)
        if not self.layout.has_arrows:
            return starts, ends
        forwards = unit_vectors(ends - starts)
        lanes = self.layout.lanes[edges, None]
        aside = right_of(forwards) * np.tanh(lanes) * max(self.radius, 5 * self.em) * 0.85
        starts = starts + aside + forwards * self._way_out(tails, aside, forwards)
        return starts, ends + aside - forwards * self._way_out(heads, aside, -forwards)

    @property
    def roll(self) -> Box | None:
        """Where a tune's piano roll is."""
        if self.layout.roll is None:
            return None
        first, last = self.camera.to_pixels(self.layout.roll)
        return Box(*first, *(last - first))

    def node_at(self, pixel: Point, within: float = 0) -> int | None:
        reach = max(within, self.unit * 0.5 if self.layout.is_grid else self.radius + 4)
        gaps = _gaps_to_axis(pixel - self.pixels, self.stretch)
        node = int(gaps.argmin())
        return node if gaps[node] <= reach else None

    def edges_at(self, pixel: Point) -> list[int]:
        """The edges under a pixel, nearest first."""
        if (roll := self.roll) is not None:
            length = self.graph.num_nodes - 1
            letters = self.graph.num_edges // length
            column, row = np.subtract(pixel, roll[:2]) / roll[2:] * (length, letters)
            return [int(column) * letters + int(row)] if roll.contains(pixel) else []
        gaps = np.hypot(*offsets_from(np.array(pixel), *self.segments(self.edges)).T)
        near = np.flatnonzero(gaps <= min(gaps.min(initial=9) + 0.5, 6))
        return list(self.edges[near[gaps[near].argsort()]].tolist())

    def _aim(self, lens: Lens, margin: Array) -> None:
        self.camera = Camera(self.layout, self.size, lens, tuple(margin))
        self.pixels = self.camera.to_pixels(self.layout.positions)
        self.unit = self.layout.spacing * self.camera.scale

    def _fit_names(self, lens: Lens) -> None:
        """Take the largest nodes that leave each other room, and only then cut names short."""
        whole = [self.graph.node_text(node) for node in range(self.graph.num_nodes)]
        share = 0.17 if self.layout.is_diagram else 0.125
        largest = max(min(self.unit * share, 19 * self.em), _LEAST_NAMED_RADIUS)
        trials = [
            (radius, _WIDEST_NAMES[0]) for radius in np.geomspace(largest, _LEAST_NAMED_RADIUS, 7)
        ]
        for radius, widest in [*trials, *((_LEAST_NAMED_RADIUS, w) for w in _WIDEST_NAMES[1:])]:
            self.radius, size = float(radius), NAME_SIZE * radius
            self.names = [shortened(name, size, True, widest * radius) for name in whole]
            widths = np.array([text_width(name, size, True) for name in self.names])
            self.stretch = np.where(widths > 1.5 * radius, widths / 2 - 0.45 * radius, 0)
            rim = 14 * self.em + (0 if self.layout.is_arena else radius + 8 * self.em)
            self._aim(lens, np.array([rim + self.stretch.max(), rim]))
            gaps = _gaps_to_axis(
                self.pixels[:, None] - self.pixels, self.stretch[:, None] + self.stretch
            )
            np.fill_diagonal(gaps, np.inf)
            if gaps.min() >= (3.8 if self.layout.has_arrows else 2.3) * radius:
                return

    def _way_out(self, nodes: Array, offsets: Array, directions: Array) -> Array:
        """How far it is out of each node's capsule, from `offsets` off its centre, by bisection."""
        rim, stretch = self.radius + 2.5 * self.em, self.stretch[nodes]
        reach = (rim + stretch)[:, None]
        distance = np.zeros_like(reach)
        for _ in range(8):
            reach = reach / 2
            tried = offsets + directions * (distance + reach)
            distance += reach * (_gaps_to_axis(tried, stretch) < rim)[:, None]
        return distance


def _gaps_to_axis(offsets: Array, stretch: Array) -> Array:
    """The distance from points to a level line that reaches `stretch` either side of the origin."""
    gaps: Array = np.hypot(np.maximum(np.abs(offsets[..., 0]) - stretch, 0), offsets[..., 1])
    return gaps


def unit_vectors(steps: Array) -> Array:
    units: Array = steps / np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
    return units


def right_of(directions: Array) -> Array:
    turned: Array = directions[:, ::-1] * (-1, 1)
    return turned
