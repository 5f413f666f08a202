"""Nodes: their names, the start and the goal, the agent, and activity."""

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.render import theme
from pathlearn.render.canvas import Canvas
from pathlearn.render.legend import Key
from pathlearn.render.placement import NAME_SIZE, Placement
from pathlearn.render.scene import Scene
from pathlearn.render.wave import Activity
from pathlearn.support.types import Array


def draw_places(canvas: Canvas, place: Placement, scene: Scene) -> None:
    """Nodes with no names are dots, where there is room for dots."""
    if not place.names and place.radius >= 1.8:
        free = place.nodes[~scene.blocked[place.nodes]]
        canvas.discs(place.pixels[free], place.radius, theme.MUTED)


def draw_blocked(canvas: Canvas, place: Placement, scene: Scene) -> list[Key]:
    canvas.discs(
        place.pixels[scene.blocked], max(place.radius, 1.6 * place.route_width), theme.WALL
    )
    return [Key("blocked", "dot", theme.WALL)] * bool(scene.blocked.any())


def draw_activity(canvas: Canvas, place: Placement, activity: Activity) -> None:
    """Colour nodes that have no names, and ring those that the sweep changed."""
    radius = max(2.2 * place.radius, min(place.unit / 2, 4 * place.em), 0.9)
    front, is_grid = place.pixels[activity.changed], place.layout.is_grid
    ring = max(place.unit * 0.2, 0.8) if is_grid else 1.5 * radius
    canvas.discs(front, ring + min(ring / 3, 2.5 * place.em), theme.INK)
    canvas.discs(front, ring, theme.PAPER)
    if not is_grid:  # Its cells are coloured already.
        active = np.flatnonzero(activity.levels > 0)
        canvas.discs(place.pixels[active], radius, theme.activity_colours(activity.levels[active]))


def draw_named_nodes(
    canvas: Canvas, place: Placement, scene: Scene, activity: Activity | None
) -> None:
    nodes, radius, em = np.arange(len(place.names)), place.radius, place.em
    fills = np.full((len(nodes), 3), theme.PAPER, float)
    rims = np.full((len(nodes), 3), theme.MUTED, float)
    fills[scene.blocked], rims[scene.blocked] = theme.WALL, theme.UNMAPPED
    ends = [scene.state.start, scene.state.goal]
    fills[ends] = rims[ends] = theme.START, theme.GOAL
    if activity is not None:
        active = activity.levels > 0
        fills[active] = theme.activity_colours(activity.levels[active])
        _capsules(canvas, place, activity.changed, radius + 5.5 * em, theme.INK)
        _capsules(canvas, place, activity.changed, radius + 2.5 * em, theme.PAPER)
        _capsules(canvas, place, ends, radius + 2 * em, rims[ends])
    elif scene.walker is not None:
        _capsules(canvas, place, [scene.walker], radius + 5.5 * em, theme.INK)
        _capsules(canvas, place, [scene.walker], radius + 4.4 * em, theme.AGENT)
        if scene.walker not in ends:
            fills[scene.walker] = theme.AGENT
    _capsules(canvas, place, nodes, radius, rims)
    _capsules(canvas, place, nodes, radius - 1.3 * em, fills)
    is_dark = fills @ (0.3, 0.6, 0.1) < 125
    for node in place.nodes:
        ink, centre = theme.PAPER if is_dark[node] else theme.INK, tuple(place.pixels[node])
        canvas.text(place.names[node], centre, NAME_SIZE * radius, ink, align="center", bold=True)


def draw_markers(canvas: Canvas, place: Placement, scene: Scene, walker: int | None) -> None:
    """Where nodes have no names, the start and the goal are lettered."""
    state, em = scene.state, place.em
    radius = float(np.clip(place.unit * (0.36 if place.layout.is_grid else 0.1), 9 * em, 17 * em))
    if walker is not None:
        size = radius + 4 * em if walker in (state.start, state.goal) else 0.7 * radius
        canvas.discs([place.pixels[walker]] * 2, [size + 1.2 * em, size], [theme.INK, theme.AGENT])
    for node, letter, colour, ink in (
        (state.start, "S", theme.START, theme.PAPER),
        (state.goal, "G", theme.GOAL, theme.INK),
    ):
        centre = place.pixels[node]
        canvas.discs([centre] * 2, [radius + em, radius], [theme.PAPER, colour])
        canvas.text(letter, tuple(centre), 1.2 * radius, ink, align="center", bold=True)


def marker_keys(walker: int | None) -> list[Key]:
    agent = [] if walker is None else [Key("agent and its trail", "dot", theme.AGENT)]
    return [Key("start", "dot", theme.START), Key("goal", "dot", theme.GOAL), *agent]


def _capsules(
    canvas: Canvas, place: Placement, nodes: Array | list[int], radius: float, colours: ArrayLike
) -> None:
    centres, reach = place.pixels[nodes], place.stretch[nodes, None] * (1, 0)
    canvas.strokes(centres - reach, centres + reach, 2 * radius, colours)
