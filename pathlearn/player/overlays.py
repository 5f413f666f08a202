"""What the player draws over the board: the timeline, tooltips and help."""

import math
from collections.abc import Sequence

import pygame

from pathlearn.player import pace
from pathlearn.render import raster, theme
from pathlearn.render.fonts import lettering, write
from pathlearn.render.painter import Painter
from pathlearn.render.scene import Scene
from pathlearn.support.text import number_text
from pathlearn.support.types import Array

BAR_HEIGHT = 56


def timeline_box(size: tuple[int, int]) -> pygame.Rect:
    return pygame.Rect(56, size[1] - BAR_HEIGHT + 6, max(size[0] - 80, 1), 24)


def draw_bar(
    size: tuple[int, int],
    step: int,
    steps: int,
    changes: Sequence[int],
    *,
    playing: bool,
    hint: str,
) -> pygame.Surface:
    bar, box = raster.blank((size[0], BAR_HEIGHT), theme.PANEL), timeline_box((size[0], BAR_HEIGHT))
    raster.polyline(bar, [(0, 0.5), (size[0], 0.5)], 1, theme.RULE)
    y = box.centery
    if playing:
        raster.strokes(bar, [(23, y - 6), (31, y - 6)], [(23, y + 6), (31, y + 6)], 4, theme.INK)
    else:
        raster.strokes(bar, [(22, y + dy) for dy in range(-6, 7, 2)], [(34, y)] * 7, 3, theme.INK)
        raster.polyline(bar, [(22, y - 6), (22, y + 6)], 3, theme.INK)
    x = box.left + box.width * pace.share_of(step, steps)
    raster.strokes(bar, [box.midleft] * 2, [box.midright, (x, y)], 5, [theme.RULE, theme.PLACE])
    for change in changes:
        at = box.left + box.width * pace.share_of(change, steps)
        raster.polyline(bar, [(at, y - 6), (at, y + 6)], 1.5, theme.MUTED)
    raster.discs(bar, [(x, y)], 8, theme.PLACE)
    write(
        bar, hint, 13, theme.MUTED, most_width=box.width, bottomleft=(box.left - 2, BAR_HEIGHT - 6)
    )
    return bar


def describe(
    painter: Painter, scene: Scene, pixel: tuple[int, int], activations: Array | None
) -> list[str]:
    """The values of the node, or else the edges, under a pixel."""
    graph, belief = scene.map.graph, scene.belief

    def edge_line(edge: int) -> str:
        parts = [graph.edge_text(edge).replace("->", "→")]
        if scene.map.kind != "sequence":
            parts.append(f"length {number_text(graph.costs[edge], 5)}")
        if belief.values is not None and not math.isnan(belief.values[edge]):
            parts.append(f"{belief.quantity} {belief.values[edge]:.4g}")
        return "   ".join(parts)

    node = painter.node_at(pixel)
    if node is None:
        return [edge_line(e) for e in painter.edges_at(pixel) if scene.state.open_edges[e]][:4]
    title = f"node {graph.node_text(node)}"
    if activations is not None:
        title += f"   activation {activations[node]:.4g}"
    leaving = ((graph.sources == node) & scene.state.open_edges).nonzero()[0]
    return [title, *map(edge_line, leaving[:8])]


def draw_tooltip(surface: pygame.Surface, lines: Sequence[str], pixel: tuple[int, int]) -> None:
    images = [lettering(line[:120], 13, theme.PAPER) for line in lines]
    box = pygame.Rect(
        pixel[0] + 14,
        pixel[1] + 16,
        max(each.get_width() for each in images) + 16,
        18 * len(lines) + 10,
    )
    box.clamp_ip(surface.get_rect())
    pygame.draw.rect(surface, theme.INK, box, border_radius=6)
    for row, image in enumerate(images):
        surface.blit(image, (box.left + 8, box.top + 6 + 18 * row))


def draw_help(surface: pygame.Surface, keys: Sequence[tuple[str, str]]) -> None:
    box = pygame.Rect(0, 0, 520, 24 * len(keys) + 32)
    box.center = surface.get_rect().center
    pygame.draw.rect(surface, theme.INK, box, border_radius=10)
    for row, (key, meaning) in enumerate(keys):
        y = box.top + 28 + 24 * row
        write(surface, key, 14, theme.AGENT, bold=True, midright=(box.left + 170, y))
        write(surface, meaning, 14, theme.PAPER, midleft=(box.left + 188, y))
