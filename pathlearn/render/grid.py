"""A grid world: dark walls, and a pale wash on the cells that the agent has learned."""

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.terrain import UNMAPPED, cell_kinds
from pathlearn.render import theme
from pathlearn.render.axis import round_numbers
from pathlearn.render.canvas import Box, Canvas
from pathlearn.render.knowledge import CAPTIONS, Knowledge
from pathlearn.render.legend import Key
from pathlearn.render.lines import STALE
from pathlearn.render.placement import Placement, right_of, unit_vectors
from pathlearn.render.scene import Scene
from pathlearn.support.types import Array

# A cell's colour is an index into this: the kinds of `cell_kinds`, two more, and then the washes.
_WALL, _LAND, _WATER, _UNMAPPED, _UNSEEN, _WASH = range(6)
_WASHES = np.linspace(0.1, 0.25, 8)
_PALETTE = np.array(
    [
        *(theme.WALL, theme.PAPER, theme.tint(theme.START, 0.2), theme.UNMAPPED, theme.UNSEEN_WALL),
        *theme.tints(theme.LEARNED, _WASHES).round(),
    ],
    np.uint8,
)
_NAMES = {_WALL: "wall", _WATER: "water", _UNMAPPED: "unmapped", _UNSEEN: "wall not yet seen"}


class GridPainter:
    def __init__(self, graph: Graph) -> None:
        assert graph.terrain is not None and graph.positions is not None
        self._graph, self._kinds = graph, cell_kinds(graph.terrain)
        if graph.frame is not None:
            self._kinds[graph.terrain == UNMAPPED] = _UNMAPPED
        self._cell_of = (graph.positions @ (1, graph.terrain.shape[1])).astype(int)

    def draw(self, canvas: Canvas, place: Placement, scene: Scene, known: Knowledge) -> list[Key]:
        cells, learned = self._walls(scene), []
        if known.has_chart:  # An agent that knew of a wall would assume no way into it.
            unseen = self._graph.targets[known.assumed & ~scene.state.open_edges]
            cells.flat[self._cell_of[unseen[scene.blocked[unseen]]]] = _UNSEEN
        washes = self._washes(scene, known)
        has_lines = known.meaning == "walks" and place.has_edges  # They say all that it would.
        washed = np.flatnonzero((washes > 0) & ~scene.blocked & (not has_lines))
        cells.flat[self._cell_of[washed]] = _WASH + np.ceil(washes[washed] * len(_WASHES)) - 1
        shown = self._paint(canvas, place, _PALETTE, cells)
        if len(washed):
            name = "seen" if known.has_chart else "explored"
            name = "darker: walked more often" if known.meaning == "walks" else name
            learned = [Key(name, "patch", theme.tint(theme.LEARNED, _WASHES[-1]))]
        if place.has_edges:
            learned += _draw_moves(canvas, place, known)
        return [*learned, *_draw_changes(canvas, place, scene, known), *_wall_keys(_PALETTE, shown)]

    def draw_activity(
        self, canvas: Canvas, place: Placement, scene: Scene, activations: Array
    ) -> list[Key]:
        cells, active = self._walls(scene), np.flatnonzero(activations > 0)
        ramp = theme.activity_colours(np.exp(np.linspace(-1, 0, 64))).astype(np.uint8)
        levels = ((np.log(activations[active]) + 1) * 63).clip(0, 63).round()
        cells.flat[self._cell_of[active]] = len(_PALETTE) + levels
        palette = np.vstack([_PALETTE, ramp])
        palette[_WALL] = theme.UNLEARNED  # A dark wall would pass for a far neuron.
        return _wall_keys(palette, self._paint(canvas, place, palette, cells))

    def _walls(self, scene: Scene) -> Array:
        cells = self._kinds.copy()
        cells.flat[self._cell_of[scene.blocked]] = _WALL
        return cells

    def _washes(self, scene: Scene, known: Knowledge) -> Array:
        """From 0 to 1 for each node: how many of its moves are learned, or how much it is used."""
        graph, edges = self._graph, np.flatnonzero(known.learned)
        if known.meaning != "walks":
            ways = np.bincount(graph.sources[scene.state.open_edges], None, graph.num_nodes)
            shares = np.bincount(graph.sources[edges], None, graph.num_nodes) / ways.clip(1)
            # No move is ever made from the goal, so having entered a cell counts a little.
            entered = np.bincount(graph.targets[edges], None, graph.num_nodes) > 0
            return np.array(np.maximum(shares, entered * (not known.has_chart) / len(_WASHES)))
        washes = np.zeros(graph.num_nodes)
        np.maximum.at(washes, graph.targets[edges], known.strengths(edges))
        return washes

    def _paint(self, canvas: Canvas, place: Placement, palette: Array, cells: Array) -> Array:
        """Draw the cells that are in view, and return them."""
        camera, (first, last) = place.camera, place.layout.box + 0.5
        corners = camera.to_world([(0, 0), camera.size]) + 0.5
        x0, y0 = np.floor(corners[0]).clip(first, last).astype(int)
        x1, y1 = np.ceil(corners[1]).clip(first, last).astype(int)
        shown = cells[y0:y1, x0:x1]
        canvas.fill(theme.PAPER)
        if shown.size:
            low, high = camera.to_pixels(np.array([(x0, y0), (x1, y1)]) - 0.5)
            box = Box(*low, *(high - low))
            canvas.cells(box, palette.take(shown, axis=0))
            if place.has_edges:
                canvas.mesh(box, x1 - x0, y1 - y0, 0.35 * place.em, theme.UNMAPPED)
            canvas.outline(box, 1.5 * place.em, theme.MUTED)
            if place.has_rulers:
                _draw_rulers(canvas, place, box, range(x0, x1), range(y0, y1))
        return shown


def _draw_changes(canvas: Canvas, place: Placement, scene: Scene, known: Knowledge) -> list[Key]:
    """Bar the moves that are closed between free cells, and cross out what is stale."""
    if scene.state.open_edges.all():
        return []
    graph, blocked, keys = scene.map.graph, scene.blocked, []
    starts, ends = place.segments(scene.closures())
    is_straight = (starts == ends).any(axis=1)  # A diagonal also closes beside a wall.
    if is_straight.any():
        middles, half = (starts + ends)[is_straight] / 2, right_of(ends - starts)[is_straight] / 2
        canvas.strokes(middles - half, middles + half, max(place.unit / 7, 1), theme.WALL)
        keys.append(Key("closed", "line", theme.WALL))
    stale = np.flatnonzero(known.stale)
    walls = graph.targets[stale[blocked[graph.targets[stale]] & ~blocked[graph.sources[stale]]]]
    bars = place.segments(np.intersect1d(stale, scene.closures()[is_straight]))
    marks = np.vstack([place.pixels[np.unique(walls)], np.mean(bars, axis=0)])
    canvas.crosses(marks, max(place.unit * 0.2, 1.5), theme.STALE)
    return keys + [Key(STALE, "cross", theme.STALE)] * bool(len(marks))


def _wall_keys(palette: Array, cells: Array) -> list[Key]:
    present = [kind for kind in _NAMES if (cells == kind).any()]
    return [Key(_NAMES[kind], "patch", tuple(palette[kind].tolist())) for kind in present]


def _draw_rulers(canvas: Canvas, place: Placement, box: Box, xs: range, ys: range) -> None:
    """Number the columns and the rows, as a cell is named "x,y"."""
    size = 10.5 * place.em
    every = next(each for each in round_numbers(1) if each * place.unit >= 3.2 * size)
    above, beside = box.top - 0.9 * size, box.left - 0.45 * size
    for x in xs[-xs.start % int(every) :: int(every)]:
        at = box.left + (x - xs.start + 0.5) * place.unit
        canvas.text(str(x), (at, above), size, theme.MUTED, align="center")
    for y in ys[-ys.start % int(every) :: int(every)]:
        at = box.top + (y - ys.start + 0.5) * place.unit
        canvas.text(str(y), (beside, at), size, theme.MUTED, align="right")


def _draw_moves(canvas: Canvas, place: Placement, known: Knowledge) -> list[Key]:
    """A policy is an arrowhead in each cell. Walks are lines, and other values only the wash."""
    edges = place.edges[known.learned[place.edges]]
    if not len(edges):
        return []
    if known.is_policy:
        starts, ends = place.segments(known.best_actions(edges))
        ahead = unit_vectors(ends - starts) * place.unit * 0.32
        neck, wing = starts + 0.62 * ahead, 0.26 * right_of(ahead)
        for tails in (starts, neck + wing, neck - wing):
            canvas.strokes(tails, starts + ahead, place.line_width * 1.3, theme.LEARNED)
        return [Key("best action in a cell", "arrow", theme.LEARNED)]
    if known.meaning != "walks":
        return []
    shares = known.strengths(edges).round(1)
    order, colour = shares.argsort(), theme.tint(theme.LEARNED, 0.6)
    widths = place.line_width * 0.5 + shares[order] * place.unit * 0.16
    canvas.strokes(*place.segments(edges[order]), widths, colour)
    return [Key(CAPTIONS["walks"], "line", colour)]
