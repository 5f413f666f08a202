"""The side panel: where the run is, how good its plan is, its learning curve, and a legend."""

import math
from collections.abc import Sequence

import numpy as np
import pygame

from pathlearn.records.recording import Recording, cost_ratio
from pathlearn.render import raster, theme
from pathlearn.render.fonts import write
from pathlearn.render.scene import Scene
from pathlearn.render.strength import CAPTIONS
from pathlearn.support.text import number_text
from pathlearn.support.types import Array

WIDTH, STRIP_HEIGHT, LEGEND_HEIGHT = 270, 150, 48
_MARGIN = 18
Fact = tuple[str, str]
# A legend's name, colour and line width; a width of 0 is a dot.
Key = tuple[str, tuple[int, int, int], int]


def verdict(scene: Scene) -> str:
    cost, best = scene.belief.cost, scene.state.optimal_cost
    if best == math.inf:
        return "the goal is cut off"
    if cost == math.inf:
        return "no plan" if scene.belief.plan is None else "the plan is blocked"
    if scene.is_optimal:
        return "optimal"
    if scene.map.kind == "sequence" and scene.belief.plan is not None:
        wrong = (scene.map.graph.costs[scene.belief.plan] > 1).sum()
        return f"{wrong} wrong pair{'s' * int(wrong > 1)}"
    return f"{100 * (cost_ratio(cost, best) - 1):.3g}% over the optimum"


def facts(scene: Scene) -> list[Fact]:
    graph, plan, optimum = scene.map.graph, scene.belief.plan, scene.state.optimum

    def spelt(edges: Array | None) -> str:
        nodes = [] if edges is None else [scene.state.start, *graph.targets[edges]]
        return "".join(map(graph.node_text, nodes)) or "-"

    rows = [("step", f"{scene.step:,}")]
    if scene.map.kind == "sequence":
        return [*rows, ("planned", spelt(plan)), ("target", spelt(optimum))]
    rows += [
        ("plan's cost", number_text(scene.belief.cost, 6)),
        ("optimum", number_text(scene.state.optimal_cost, 6)),
    ]
    if scene.belief.probability is not None:
        rows.append(("plan's probability", f"{scene.belief.probability:.3f}"))
    return rows


def draw_panel(
    height: int,
    recording: Recording,
    scene: Scene,
    extra: Sequence[Fact],
    keys: Sequence[Key],
) -> pygame.Surface:
    surface, inner = raster.blank((WIDTH, height), theme.PANEL), WIDTH - 2 * _MARGIN
    y = _heading(surface, recording, scene, [*facts(scene), *extra], inner)
    legend_height = 7 * 22 + 8
    if (room := min(height - y - legend_height - 70, 150)) > 30:
        draw_curve(surface, pygame.Rect(_MARGIN, y + 34, inner, room), recording, scene.step)
        y += room + 62
    for row, key in enumerate(keys):
        _draw_key(surface, key, _MARGIN, y + 14 + 22 * row)
    return surface


def draw_strip(width: int, recording: Recording, scene: Scene) -> pygame.Surface:
    """The panel, laid on its side to go under one of several runs."""
    surface, has_curve = raster.blank((width, STRIP_HEIGHT), theme.PANEL), width >= 380
    inner = max(width // 2 - _MARGIN, 180) if has_curve else width - 2 * _MARGIN
    _heading(surface, recording, scene, facts(scene)[:3], inner, subtitle=False)
    if has_curve:
        left = inner + 2 * _MARGIN
        draw_curve(
            surface,
            pygame.Rect(left, 36, width - left - _MARGIN, STRIP_HEIGHT - 62),
            recording,
            scene.step,
        )
    return surface


def draw_curve(surface: pygame.Surface, box: pygame.Rect, recording: Recording, step: int) -> None:
    """Optimum over the plan's cost, with a cursor. Steps after the last change are squeezed."""
    steps, ratios = recording.learning_curve()
    span, knee = max(recording.steps, 1), max(steps[-1] / 3, 10)

    def x_of(at: Array | int) -> Array:
        xs: Array = box.left + box.width * np.log1p(np.divide(at, knee)) / math.log1p(span / knee)
        return xs

    write(surface, "optimum ÷ plan's cost", 12, theme.MUTED, bottomleft=(box.left, box.top - 4))
    pygame.draw.rect(surface, theme.PAPER, box)
    pygame.draw.rect(surface, theme.RULE, box, 1)
    top, bottom = box.top + 8, box.bottom - 5
    raster.polyline(surface, [(box.left, top), (box.right, top)], 1.5, theme.OPTIMUM)
    write(surface, "1", 11, theme.MUTED, topleft=(box.left + 3, top + 2))
    room: float = (
        write(surface, f"{span:,}", 11, theme.MUTED, topright=(box.right, box.bottom + 4)).left - 16
    )
    for power in reversed(range(1, len(str(span)))):
        if box.left + 8 < (x := float(x_of(10**power))) < room:
            name, room = f"{10 ** (power % 3)}{' kMGT'[power // 3]}".strip(), x - 28
            raster.polyline(surface, [(x, box.bottom), (x, box.bottom + 3)], 1, theme.MUTED)
            write(surface, name, 11, theme.MUTED, midtop=(x, box.bottom + 4))
    for change in recording.phase_starts[1:]:
        x = float(x_of(change))
        raster.polyline(surface, [(x, box.top), (x, box.bottom)], 1, theme.OBSTACLE_EDGE)

    xs, ys = x_of(np.r_[steps, span]), bottom + (top - bottom) / ratios
    raster.polyline(surface, np.column_stack([xs.repeat(2)[1:-1], ys.repeat(2)]), 2, theme.PLAN)
    x, y = (
        float(x_of(step)),
        bottom + (top - bottom) / ratios[np.searchsorted(steps, step, "right") - 1],
    )
    raster.polyline(surface, [(x, box.top), (x, box.bottom)], 1, theme.INK)
    raster.discs(surface, [(x, y)], 4, theme.INK)


def _heading(
    surface: pygame.Surface,
    recording: Recording,
    scene: Scene,
    rows: list[Fact],
    inner: int,
    *,
    subtitle: bool = True,
) -> int:
    y = write(
        surface, recording.agent, 20, bold=True, most_width=inner, topleft=(_MARGIN, 12)
    ).bottom
    if subtitle:
        where = f"{scene.map.title}, seed {recording.seed}"
        y = (
            write(
                surface, where, 13, theme.MUTED, most_width=inner, topleft=(_MARGIN, y + 2)
            ).bottom
            + 8
        )
    for name, value in rows:
        used = write(surface, name, 14, theme.MUTED, topleft=(_MARGIN, y + 6))
        y = write(
            surface, value, 14, most_width=inner - used.width - 8, topright=(_MARGIN + inner, y + 6)
        ).bottom
    colour = theme.mix(theme.START, theme.INK, 0.25) if scene.is_optimal else theme.INK
    return write(
        surface, verdict(scene), 15, colour, bold=True, most_width=inner, topleft=(_MARGIN, y + 10)
    ).bottom


def legend(scene: Scene, *, optimum: bool, shaded: bool, ink: theme.Colour) -> list[Key]:
    rows = [("start", theme.START, 0), ("goal", theme.GOAL, 0)]
    if scene.walker is not None:
        rows.append(("agent and its trail", theme.AGENT, 0))
    rows.append(("plan", theme.PLAN, 5))
    if optimum:
        rows.append(("target" if scene.map.kind == "sequence" else "optimum", theme.OPTIMUM, 9))
    if scene.belief.quantity and shaded:
        rows.append(("cells with learned edges", theme.LEARNED_CELL, 13))
    elif scene.belief.quantity:
        rows.append((CAPTIONS[scene.belief.quantity], ink, 3))
    if scene.map.kind == "arena" or scene.map.graph.terrain is not None:
        rows.append(("obstacle", theme.OBSTACLE, 13))
    return rows


def draw_legend(width: int, keys: Sequence[Key]) -> pygame.Surface:
    """The legend in two rows, to go under several runs."""
    surface, x = raster.blank((width, LEGEND_HEIGHT), theme.PANEL), _MARGIN
    for first in range(0, len(keys), 2):
        pair = enumerate(keys[first : first + 2])
        x = 20 + max(_draw_key(surface, key, x, 12 + 22 * row).right for row, key in pair)
    return surface


def _draw_key(surface: pygame.Surface, key: Key, x: int, y: int) -> pygame.Rect:
    name, colour, width = key
    half = 9 if width else 0
    raster.polyline(surface, [(x + 13 - half, y), (x + 13 + half, y)], width or 13, colour)
    return write(surface, name, 13, midleft=(x + 36, y))
