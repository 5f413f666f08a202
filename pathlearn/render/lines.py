"""Edges as lines or arrows: those of the world, those that were learned, and routes."""

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.render import theme
from pathlearn.render.canvas import Canvas
from pathlearn.render.knowledge import CAPTIONS, Knowledge
from pathlearn.render.legend import Key
from pathlearn.render.placement import Placement, right_of, unit_vectors
from pathlearn.render.scene import Scene
from pathlearn.support.types import Array

STALE = "remembered, but now blocked"
_LEVELS = 31  # Of thickness.


def draw_edges(
    canvas: Canvas, place: Placement, edges: Array, widths: ArrayLike, colours: ArrayLike
) -> None:
    starts, ends = place.segments(edges)
    if place.layout.has_arrows:
        spans = np.hypot(*(ends - starts).T)
        lengths = np.minimum(6.5 * place.em + 1.5 * np.asarray(widths), 0.6 * spans)[:, None]
        back = unit_vectors(starts - ends) * lengths
        wing = 0.4 * right_of(back)
        heads = np.stack([ends, ends + back + wing, ends + back - wing], axis=1)
        canvas.strokes(starts, ends + back, widths, colours)
        canvas.shapes([[head] for head in heads], colours)
    else:
        canvas.strokes(starts, ends, widths, colours)


def draw_open_edges(canvas: Canvas, place: Placement, scene: Scene) -> None:
    """The world's own edges, which what was learned then covers."""
    edges = _open_edges(place, scene)
    has_learner = scene.belief.meaning is not None
    colour = theme.UNLEARNED if has_learner else theme.UNMAPPED
    if _is_mesh(place):
        colour = theme.tint(colour, 0.45)
    draw_edges(canvas, place, edges, place.line_width, colour)
    if not place.layout.is_arena:
        shut = ~scene.state.open_edges[place.edges] & np.isfinite(
            scene.map.graph.costs[place.edges]
        )
        canvas.dashes(*place.segments(place.edges[shut]), place.line_width, colour)


def draw_roadworks(canvas: Canvas, place: Placement, scene: Scene) -> list[Key]:
    """Mark the edges that are closed for now, and those whose lengths have changed."""
    costs, is_open, keys = scene.map.graph.costs, scene.state.open_edges, []
    if len(closed := scene.closures()):
        middles = np.mean(place.segments(closed), axis=0)
        canvas.discs(middles, 1.8 * place.route_width, theme.PAPER)
        canvas.crosses(middles, 1.1 * place.route_width, theme.INK)
        keys.append(Key("closed", "cross"))
    if len(scaled := np.flatnonzero(is_open & (scene.lengths != costs))):
        middles = np.mean(place.segments(scaled), axis=0)
        canvas.discs(middles, 1.5 * place.route_width, theme.INK)
        canvas.discs(middles, 1.0 * place.route_width, theme.PAPER)
        keys.append(Key("length has changed", "ring"))
    return keys


def draw_knowledge(canvas: Canvas, place: Placement, scene: Scene, known: Knowledge) -> list[Key]:
    edges, keys = place.edges[known.learned[place.edges]], []
    if len(edges):
        levels = (known.strengths(edges) * _LEVELS).round().astype(np.uint8)
        order = levels.argsort(kind="stable")
        shares = levels[order] / _LEVELS
        # An unlikely action fades away, but a street that was learned never looks unexplored.
        faintest = 0.3 if known.is_policy or scene.map.is_sequence else 0.6
        depth, thickest = (0.5, 1.25) if _is_mesh(place) else (1, 3.2)
        is_map = not (place.names or place.layout.is_arena)
        colours = theme.tints(theme.LEARNED, depth * (faintest + (1 - faintest) * shares))
        thinnest = max(1.25 * place.line_width, min(1.7 * place.em, place.unit / 6) * is_map)
        widths = thinnest + shares * place.line_width * (thickest - 1.25)
        draw_edges(canvas, place, edges[order], widths, colours)
        keys.append(Key(CAPTIONS[str(known.meaning)], "line", theme.tint(theme.LEARNED, depth)))
    is_covered = np.zeros(len(known.learned), bool)
    is_covered[place.layout.line_of[edges]] = True
    if known.meaning and not is_covered[place.layout.line_of[_open_edges(place, scene)]].all():
        name = "assumed from the chart" if known.has_chart else "not learned"
        keys.append(
            Key("not walked" if known.meaning == "walks" else name, "line", theme.UNLEARNED)
        )
    for marks, name, colour, boldness in (
        (known.assumed & ~scene.state.open_edges, "assumed, but blocked", theme.UNLEARNED, 1),
        (known.stale, STALE, theme.STALE, 1.8),
    ):
        if len(edges := place.edges[marks[place.edges]]):
            canvas.dashes(*place.segments(edges), place.line_width * boldness, colour)
            keys.append(Key(name, "dashes", colour))
    return keys


def draw_plan(canvas: Canvas, place: Placement, scene: Scene) -> list[Key]:
    """Draw the plan, dashed where the agent has not seen the way, or the way is closed."""
    plan, assumed = scene.belief.plan, None if scene.belief.is_episode else scene.belief.assumed
    if plan is None or not len(plan):
        return []
    is_sure = scene.state.open_edges[plan] & (True if assumed is None else ~assumed[plan])
    width, keys = place.route_width, []
    if scene.belief.is_episode and scene.belief.cost > 2 * scene.state.optimal_cost:
        width /= 2  # It may have wandered over every edge.
    if not place.names:
        canvas.strokes(*place.segments(plan), width + 2 * place.em, theme.PAPER)
    if is_sure.any():
        draw_edges(canvas, place, plan[is_sure], width, theme.PLAN)
        name = "latest episode" if scene.belief.is_episode else "plan"
        keys.append(Key(name, "line", theme.PLAN))
    if not is_sure.all():
        unsure = plan[~is_sure]
        # Where an edge is shorter than a dash, every other stretch of edges is left out.
        per_dash = int(3 * width / place.unit)
        dashed = unsure[np.arange(len(unsure)) % (3 * per_dash) < per_dash] if per_dash else unsure
        if per_dash:
            canvas.strokes(*place.segments(dashed), width * 0.8, theme.PLAN)
        else:
            canvas.dashes(*place.segments(dashed), width * 0.8, theme.PLAN)
        name = "plan, where blocked" if assumed is None else "plan, where unseen"
        keys.append(Key(name, "dashes", theme.PLAN))
    return keys


def draw_optimum(canvas: Canvas, place: Placement, scene: Scene) -> list[Key]:
    if scene.state.optimum is None:
        return []
    for boldness, colour in ((2.6, theme.OPTIMUM), (1.1, theme.PAPER)):
        canvas.strokes(*place.segments(scene.state.optimum), boldness * place.route_width, colour)
    return [Key("target" if scene.map.kind == "sequence" else "optimum", "band", theme.OPTIMUM)]


def draw_trail(canvas: Canvas, place: Placement, scene: Scene) -> None:
    points = place.pixels[scene.trail[-(6 if place.names else 30) :]]
    freshness = np.linspace(0, 1, len(points))[1:]
    widths = place.route_width * (1 + 1.4 * freshness)
    canvas.polyline(points, widths, theme.tints(theme.AGENT, 0.4 + 0.6 * freshness))


def _open_edges(place: Placement, scene: Scene) -> Array:
    """The open edges in view, or none if they are so dense that they would be a grey wash."""
    edges = place.edges[: 0 if place.layout.is_arena and place.unit < 9 else None]
    return np.array(edges[scene.state.open_edges[edges]])


def _is_mesh(place: Placement) -> bool:
    """In a crowded arena, edges are drawn pale, as they would drown the obstacles."""
    return place.layout.is_arena and place.unit < 28
