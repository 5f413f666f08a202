"""The panel beside a run: its title, where it is, how good its plan is, and its chart."""

import math
from collections.abc import Sequence

from pathlearn.player import chart
from pathlearn.player.story import Story, mistake_name, mistakes
from pathlearn.records.recording import cost_ratio
from pathlearn.render import theme
from pathlearn.render.canvas import Box, Canvas
from pathlearn.render.fonts import size_to_fit, text_width
from pathlearn.render.scene import Scene
from pathlearn.support.text import number_text
from pathlearn.support.types import Array
from pathlearn.worlds.state import WorldMap

MARGIN = 16
LEAST_WIDE = 470  # From this width, the chart stands beside the facts and not under them.
_ROW, _MOST_CHART = 20, 220
Fact = tuple[str, str]


def verdict(scene: Scene) -> str:
    belief, best = scene.belief, scene.state.optimal_cost
    if best == math.inf:
        return "the goal is cut off"
    if belief.cost == math.inf and belief.is_episode:
        return "under way" if belief.plan is None else "the goal was not reached"
    if belief.cost == math.inf:
        return "no plan" if belief.plan is None else "the plan is blocked"
    if scene.is_optimal:
        return "optimal"
    if scene.map.is_sequence and (wrong := mistakes(scene.lengths, belief.plan)):
        return f"{wrong} {mistake_name(scene.map)}{'s' * (wrong > 1)}"
    excess = 100 * (cost_ratio(belief.cost, best) - 1)
    return f"{excess:{',.0f' if excess >= 100 else '.3g'}}% over the optimum"


def spelt(world_map: WorldMap, edges: Array | None) -> str:
    """The letters that these edges of a sequence play, set apart if any is a word."""
    letters = [] if edges is None else [f"{each}" for each in world_map.labels_along(edges)]
    return " ".join(letters) if any(len(each) > 1 for each in letters) else "".join(letters) or "-"


def facts(scene: Scene) -> list[Fact]:
    belief, rows = scene.belief, [("step", f"{scene.step:,}")]
    if scene.map.is_sequence:
        plan, target = (spelt(scene.map, edges) for edges in (belief.plan, scene.state.optimum))
        return [*rows, ("latest" if belief.is_episode else "plan", plan), ("target", target)]
    name = "latest episode" if belief.is_episode else "plan's cost"
    rows += [
        (name, number_text(belief.cost, 6)),
        ("optimum", number_text(scene.state.optimal_cost, 6)),
    ]
    if belief.probability is not None:
        rows.append(("plan's probability", f"{belief.probability:#.3g}"))
    return rows


def draw_panel(
    canvas: Canvas,
    story: Story,
    scene: Scene,
    rows: Sequence[Fact],
    axes: chart.Axes,
    spare: float,
) -> float:
    """Leave the height `spare` free at the bottom, and return how far down the panel reaches."""
    inner, is_wide = canvas.width - 2 * MARGIN, canvas.width >= LEAST_WIDE
    width = min(0.45 * inner, 260) if is_wide else inner
    size = size_to_fit(story.title, width, 12, 19, bold=True)
    canvas.text(story.title, (MARGIN, 21), size, bold=True, most_width=width)
    canvas.text(story.subtitle, (MARGIN, 42), 12, theme.MUTED, most_width=width)
    y = 66
    room = width - max(text_width(name, 13.5) for name, _ in rows) - 8
    size = min(size_to_fit(value, room, 9, 13.5) for _, value in rows)
    for name, value in rows:
        canvas.text(name, (MARGIN, y), 13.5, theme.MUTED)
        canvas.text(value, (MARGIN + width, y), size, align="right", most_width=room)
        y += _ROW
    colour = theme.START if scene.is_optimal else theme.INK
    size = size_to_fit(verdict(scene), width, 10, 14.5, bold=True)
    canvas.text(verdict(scene), (MARGIN, y + 3), size, colour, bold=True, most_width=width)
    y += _ROW
    if is_wide:
        box = Box(width + 2.5 * MARGIN, 10, inner - width - 1.5 * MARGIN, canvas.height - 14)
    else:
        box = Box(MARGIN, y, inner, min(canvas.height - y - spare - 4, _MOST_CHART))
    if box.height < chart.LEAST_HEIGHT:
        return y
    chart.draw_chart(canvas.part(box), story.curve(), axes, scene.step, story.trajectories.changes)
    return box.bottom
