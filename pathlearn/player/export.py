"""Pictures, figures and films of runs. None of them needs a display."""

import io
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pygame
from PIL import Image

from pathlearn.graph import Graph
from pathlearn.player import films, moments
from pathlearn.player.board import Board
from pathlearn.player.options import PictureOptions
from pathlearn.player.sheet import draw_sheet, sheet_size
from pathlearn.records.recording import Recording
from pathlearn.render.canvas import Canvas, Size
from pathlearn.render.painter import Look, Painter
from pathlearn.render.raster import RasterCanvas
from pathlearn.render.scene import Belief, Scene
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.files import replacing
from pathlearn.support.progress import progress
from pathlearn.support.types import FilePath
from pathlearn.worlds.state import WorldMap, WorldState

FORMATS = (".gif", ".mp4", ".png", ".svg", ".pdf")
DEFAULTS = PictureOptions()
_GIF_FRAMES, _MP4_FRAMES, _SHEET_COLUMNS = 150, 600, 5
_FILM_SECONDS, _LEAST_FPS, _MOST_FPS = 15, 3, 24
# A picture's size, and what draws it on a canvas of that size.
Drawing = tuple[Size, Callable[[Canvas], object]]


def export(
    recordings: Sequence[Recording],
    path: FilePath,
    options: PictureOptions = DEFAULTS,
    *,
    overwrite: bool = False,
) -> None:
    """Write a film, a picture or a figure, as the extension of `path` says.

    A PNG is a contact sheet unless `options` give one step. An SVG or a PDF is a contact sheet
    only if they give a range of steps.
    """
    suffix, board = Path(path).suffix.lower(), Board(recordings, options)
    if suffix not in FORMATS:
        raise unknown("film format", Path(path).suffix, FORMATS)
    with replacing(path, overwrite=overwrite) as draft:
        if suffix == ".gif":
            frames = [frame for _, frame in film(recordings, options)]
            films.write_gif(frames, _fps(len(frames)), draft)
        elif suffix == ".mp4":
            chosen, size = _film_moments(board, _MP4_FRAMES), board.size(720)
            films.write_mp4(_frames(board, chosen, size), size, _fps(len(chosen)), draft)
        elif suffix == ".png":
            _to_image(_still(board) if options.step is not None else _sheet(board)).save(draft)
        else:
            from pathlearn.render.vector import VectorCanvas

            size, draw = _sheet(board) if options.steps else _still(board)
            draw(canvas := VectorCanvas(size))
            canvas.save(draft)


def picture(recordings: Sequence[Recording], options: PictureOptions = DEFAULTS) -> Image.Image:
    """One moment, or a contact sheet if `options` give a range of steps."""
    board = Board(recordings, options)
    return _to_image(_sheet(board) if options.steps else _still(board))


def contact_sheet(recordings: Sequence[Recording], steps: Sequence[int]) -> Image.Image:
    return _to_image(_sheet(Board(recordings, DEFAULTS), steps))


def film(
    recordings: Sequence[Recording], options: PictureOptions = DEFAULTS, most: int = _GIF_FRAMES
) -> Iterator[tuple[int, Image.Image]]:
    """At most `most` frames, each with its step, or with its sweep in a film of the wave."""
    board = Board(recordings, options)
    chosen = _film_moments(board, most)
    return zip(chosen, _frames(board, chosen, board.size(540)), strict=True)


def scene_picture(scene: Scene, size: Size, *, optimum: bool = False) -> Image.Image:
    return _to_image((size, lambda canvas: Painter().draw(canvas, scene, Look(optimum=optimum))))


def path_picture(graph: Graph, start: int, goal: int, edges: list[int] | None) -> Image.Image:
    state = WorldState(np.isfinite(graph.costs), start, goal, None, np.inf)
    belief = Belief(plan=np.array(edges) if edges else None)
    return scene_picture(Scene(WorldMap("graph", "", graph), state, belief), (1000, 1000))


def image_of(surface: pygame.Surface) -> Image.Image:
    return Image.frombytes("RGB", surface.get_size(), pygame.image.tobytes(surface, "RGB"))


def save_png(image: Image.Image, path: Path, *, overwrite: bool) -> None:
    with replacing(path, overwrite=overwrite) as draft:
        image.save(draft, "PNG")


def png_bytes(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "PNG")
    return buffer.getvalue()


def _to_image(drawing: Drawing) -> Image.Image:
    size, draw = drawing
    draw(canvas := RasterCanvas(size))
    return image_of(canvas.surface)


def _still(board: Board) -> Drawing:
    """Unless a step was chosen, it shows the outcome, in which the agent's place is no matter."""
    options, step = board.options, board.chosen_step
    board.shows_walker = options.step is not None
    if options.optimum is None:
        falls_short = not all(story.scene_at(step).is_optimal for story in board.stories)
        board.look = board.look._replace(optimum=falls_short)
    if board.waves:
        board.sweep = board.last_sweep
    is_large = max(each.map.graph.num_nodes for each in board.recordings) >= 2000
    return board.size(1000 if is_large else 640), lambda canvas: board.draw(canvas, step)


def _sheet(board: Board, chosen: Sequence[int] | None = None) -> Drawing:
    if board.waves:
        chosen = _sweeps(board, _SHEET_COLUMNS + 1)[-_SHEET_COLUMNS:]
    columns = chosen or moments.sheet_steps(board.stories, *board.span, _SHEET_COLUMNS)
    return sheet_size(board, len(columns)), lambda canvas: draw_sheet(canvas, board, columns)


def _film_moments(board: Board, most: int) -> list[int]:
    if board.waves:
        return _sweeps(board, most)
    if board.options.step is not None:
        raise InputError(
            "a film has more than one step: give a range of steps, or ask for the wave"
        )
    return moments.film_steps(board.stories, *board.span, most)


def _sweeps(board: Board, most: int) -> list[int]:
    return sorted({round(sweep) for sweep in np.linspace(0, board.last_sweep, most)})


def _frames(board: Board, chosen: Sequence[int], size: Size) -> Iterator[Image.Image]:
    canvas = RasterCanvas(size)
    with progress("Drawing the film") as show:
        for done, moment in enumerate(chosen):
            show(done, len(chosen))
            board.draw(canvas, board.go_to(moment))
            yield image_of(canvas.surface)


def _fps(frames: int) -> int:
    return min(max(round(frames / _FILM_SECONDS), _LEAST_FPS), _MOST_FPS)
