"""A contact sheet, as in the paper's Figure 6: a row for each run and a column for each moment."""

from collections.abc import Sequence

from pathlearn.player.arrangement import LEGEND_HEIGHT
from pathlearn.player.board import Board
from pathlearn.player.panel import MARGIN, verdict
from pathlearn.render import theme
from pathlearn.render.canvas import Box, Canvas, Size
from pathlearn.render.fonts import size_to_fit
from pathlearn.render.legend import Key, draw_legend

_SIDE, _CAPTION = 320, 48


def sheet_size(board: Board, columns: int) -> Size:
    tile = _SIDE / min(max(board.aspect, 0.8), 1.8) + _CAPTION
    height = tile * len(board.recordings) + LEGEND_HEIGHT * board.options.panel
    return board.options.size or (_SIDE * max(columns, 2), round(height))


def draw_sheet(canvas: Canvas, board: Board, moments: Sequence[int]) -> None:
    """The `moments` are steps, or sweeps if the board shows waves."""
    rows, footer = len(board.recordings), LEGEND_HEIGHT * board.options.panel
    width = canvas.width / len(moments)
    zoom = min((width / _SIDE) ** 0.6, canvas.height / (rows * (_CAPTION + _SIDE / 2) + footer))
    height = (canvas.height - footer * zoom) / rows
    keys: list[list[Key]] = [[] for _ in board.stories]
    canvas.fill(theme.PAPER)
    board.shows_walker = False
    for row, story in enumerate(board.stories):
        for column, moment in enumerate(moments):
            caption = Box(column * width, row * height, width, _CAPTION * zoom)
            tile = caption._replace(top=caption.bottom, height=height - caption.height)
            step = board.go_to(moment)
            scene, own_keys = board.draw_world(canvas.part(tile), row, step)
            keys[row] += own_keys
            when, outcome = f"step {scene.step:,}", verdict(scene)
            if board.waves:
                when, outcome = f"sweep {moment}", when
            elif step in story.trajectories.changes:
                outcome = f"after a change: {outcome}"
            lines = canvas.part(caption, zoom)
            middle, room = lines.width / 2, lines.width - 8
            title = f"{story.title}, {when}"
            size = size_to_fit(title, room, 10, 15, bold=True)
            lines.text(title, (middle, 19), size, align="center", bold=True, most_width=room)
            size = size_to_fit(outcome, room, 9, 13)
            lines.text(outcome, (middle, 38), size, theme.MUTED, align="center", most_width=room)
    if footer:
        top, margin = rows * height + 7 * zoom, MARGIN * zoom
        box = Box(margin, top, canvas.width - 2 * margin, (footer - 12) * zoom)
        draw_legend(canvas.part(box, zoom), board.one_legend(keys))
