"""What the player draws over the board: the timeline, tooltips and help."""

import math
from collections.abc import Sequence

import numpy as np

from pathlearn.player import pace
from pathlearn.player.chart import MOST_CHANGES
from pathlearn.player.story import Story, estimate_name
from pathlearn.render import theme
from pathlearn.render.canvas import Box, Canvas, Point
from pathlearn.render.fonts import text_width
from pathlearn.render.placement import Placement
from pathlearn.render.scene import Scene
from pathlearn.support.text import number_text
from pathlearn.support.types import Array

BAR_HEIGHT = 52


def timeline_box(width: float) -> Box:
    """Where the timeline lies within a bar of this width."""
    return Box(52, 5, max(width - 74, 1), 22)


def draw_bar(
    canvas: Canvas, step: int, steps: int, changes: Sequence[int], *, playing: bool, hint: str
) -> None:
    box = timeline_box(canvas.width)
    y = box.top + box.height / 2
    canvas.fill(theme.PANEL)
    canvas.polyline([(0, 0), (canvas.width, 0)], 2, theme.RULE)
    if playing:
        canvas.strokes([(22, y - 6), (30, y - 6)], [(22, y + 6), (30, y + 6)], 4, theme.INK)
    else:
        canvas.shapes([[np.array([(20, y - 8), (20, y + 8), (34, y)])]], theme.INK)
    x = box.left + box.width * pace.share_of(step, steps)
    canvas.strokes([(box.left, y)] * 2, [(box.right, y), (x, y)], 5, [theme.RULE, theme.LEARNED])
    for change in changes if len(changes) <= MOST_CHANGES else ():
        at = box.left + box.width * pace.share_of(change, steps)
        canvas.polyline([(at, y - 6), (at, y + 6)], 1.5, theme.MUTED)
    canvas.discs([(x, y)], 8, theme.LEARNED)
    canvas.text(hint, (box.left - 2, BAR_HEIGHT - 13), 13, theme.MUTED, most_width=box.width)


def describe(
    story: Story, scene: Scene, place: Placement, pixel: Point, activations: Array | None
) -> list[str]:
    """The values of the node, or else the edges, under a pixel."""
    graph, node = scene.map.graph, place.node_at(pixel)
    if node is None:
        return _edge_lines(story, scene, place.edges_at(pixel))[:4]
    title = f"{'cell' if place.layout.is_grid else 'node'} {graph.node_text(node)}"
    if scene.blocked[node]:
        return [f"{title}   blocked"]
    if activations is not None:
        title += f"   activation {activations[node]:.4g}"
    return [title, *_edge_lines(story, scene, np.flatnonzero(graph.sources == node).tolist())[:8]]


def _edge_lines(story: Story, scene: Scene, edges: Sequence[int]) -> list[str]:
    """A closed edge is left out, unless the agent still counts on it."""
    belief, is_random, lines = scene.belief, scene.map.kind == "stochastic", []
    for edge in edges:
        value = math.nan if belief.values is None else belief.values[edge]
        parts = [scene.map.graph.edge_text(edge).replace("->", "→")]
        if scene.map.kind == "tune":
            parts.append(f"plays {scene.map.labels_along(np.array([edge]))[0]}")
        if not scene.state.open_edges[edge]:
            if not value > 0:
                continue
            parts.append("blocked")
        elif not scene.map.is_sequence:
            name = "true mean" if is_random else "length"
            parts.append(f"{name} {number_text(scene.lengths[edge], 5)}")
        if not math.isnan(value):
            parts.append(f"{estimate_name(scene)} {value:.4g}")
            parts += ["assumed"] * bool(belief.assumed is not None and belief.assumed[edge])
        if is_random and belief.meaning != "walks":
            count = story.trajectories.walks(scene)[edge]
            parts.append(f"{count:,} sample{'s' * int(count != 1)}")
        lines.append("   ".join(parts))
    return lines


def draw_tooltip(canvas: Canvas, lines: Sequence[str], at: Point) -> None:
    width = min(max(text_width(line[:200], 13) for line in lines) + 17, canvas.width)
    height = 18 * len(lines) + 10
    left, top = min(at[0] + 14, canvas.width - width), min(at[1] + 16, canvas.height - height)
    canvas.fill(theme.INK, Box(left, top, width, height))
    for row, line in enumerate(lines):
        canvas.text(line, (left + 8, top + 14 + 18 * row), 13, theme.PAPER, most_width=width - 16)


def draw_help(canvas: Canvas, keys: Sequence[tuple[str, str]]) -> None:
    width, height = 540, 24 * len(keys) + 28
    zoom = min(1, canvas.width / width, canvas.height / height)
    box = Box(canvas.width / zoom - width, canvas.height / zoom - height, 2 * width, 2 * height)
    card = canvas.part(box.scaled(zoom / 2), zoom)
    card.fill(theme.INK)
    for row, (key, meaning) in enumerate(keys):
        card.text(key, (160, 26 + 24 * row), 14, theme.AGENT, align="right", bold=True)
        card.text(meaning, (178, 26 + 24 * row), 14, theme.PAPER)
