"""Pictures and films of runs. None of them needs a display."""

import io
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pygame

from pathlearn.graph import Graph
from pathlearn.player import pace
from pathlearn.player.board import Board, without_walker
from pathlearn.player.panel import verdict
from pathlearn.records.recording import Recording
from pathlearn.render import raster, theme
from pathlearn.render.fonts import write
from pathlearn.render.painter import Painter
from pathlearn.render.scene import Belief, Scene
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.files import replacing
from pathlearn.worlds.state import WorldMap, WorldState

_GIF_FRAMES, _GIF_FPS, _MP4_FRAMES, _MP4_FPS, _HOLD_SECONDS = 150, 10, 600, 24, 2
_SHEET_COLUMNS, _SHEET_SIDE, _CAPTION = 5, 320, 50


def save_png(surface: pygame.Surface, path: Path, *, overwrite: bool) -> None:
    with replacing(path, overwrite=overwrite) as draft:
        draft.write_bytes(png_bytes(surface))


def png_bytes(surface: pygame.Surface) -> bytes:
    buffer = io.BytesIO()
    pygame.image.save(surface, buffer, "png")
    return buffer.getvalue()


def final_picture(recording: Recording) -> pygame.Surface:
    """The last plan, over the optimum where it falls short of it."""
    board = Board([recording])
    board.shows_optimum = not recording.scene_at(recording.steps).is_optimal
    side = 640 if recording.map.graph.num_nodes < 500 else 1000
    return board.draw(board.natural_size(side), recording.steps, with_walker=False)


def path_picture(graph: Graph, start: int, goal: int, edges: list[int] | None) -> pygame.Surface:
    world_map = WorldMap("graph", "", graph)
    phase = WorldState(np.isfinite(graph.costs), start, goal, None, np.inf)
    belief = Belief(plan=np.array(edges) if edges else None)
    return Painter(world_map).draw(Scene(world_map, phase, belief), (1000, 1000))


def export(recordings: Sequence[Recording], path: Path, *, overwrite: bool = False) -> None:
    """Write a GIF, an MP4 or a PNG contact sheet, as the path's extension says."""
    writers = {".gif": _write_gif, ".mp4": _write_mp4, ".png": _write_sheet}
    if path.suffix.lower() not in writers:
        raise unknown("film format", path.suffix, writers)
    with replacing(path, overwrite=overwrite) as draft:
        writers[path.suffix.lower()](Board(recordings), draft)


def _frames(board: Board, most: int, size: tuple[int, int]) -> Iterator[pygame.Surface]:
    steps = sorted({pace.step_at(share, board.steps) for share in np.linspace(0, 1, most)})
    return (
        board.draw(size, step)
        for step in (steps if board.steps >= most else range(board.steps + 1))
    )


def _write_gif(board: Board, path: Path) -> None:
    from PIL import Image

    pictures = [*map(raster.to_array, _frames(board, _GIF_FRAMES, board.natural_size(480)))]
    # One palette for all frames lets each store only the pixels that changed.
    samples = np.concatenate(pictures[:: -max(len(pictures) // 4, 1)])
    palette = Image.fromarray(samples).quantize(126, Image.Quantize.FASTOCTREE)
    colours, frames = palette.getpalette() or [], []
    for picture in pictures:
        image = Image.fromarray(picture)
        frames.append(image.quantize(palette=palette, dither=Image.Dither.NONE))
        frames[-1].putpalette([*colours, *theme.PANEL, *theme.PAPER])
        for index, background in enumerate((theme.PANEL, theme.PAPER), len(colours) // 3):
            # The quantiser would tint these, or merge them.
            frames[-1].paste(index, mask=Image.fromarray((picture == background).all(axis=2)))
    durations = [1000 // _GIF_FPS] * (len(frames) - 1) + [1000 * _HOLD_SECONDS]
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)


def _write_mp4(board: Board, path: Path) -> None:
    import imageio_ffmpeg

    width, height = (side + side % 2 for side in board.natural_size(720))
    fps = _MP4_FPS if board.steps >= _MP4_FRAMES else _GIF_FPS
    held = [board.draw((width, height), board.steps)] * (fps * _HOLD_SECONDS)
    writer = imageio_ffmpeg.write_frames(
        str(path.absolute()), (width, height), fps=fps, macro_block_size=2, ffmpeg_log_level="quiet"
    )
    writer.send(None)
    try:
        for frame in itertools.chain(_frames(board, _MP4_FRAMES, (width, height)), held):
            writer.send(pygame.image.tobytes(frame, "RGB"))
    finally:
        writer.close()
    # The encoder's exit status is not passed on; it writes the index last, and only on success.
    if not path.exists() or b"moov" not in path.read_bytes()[-1_000_000:]:
        raise InputError("the video encoder failed; is the disk full?")


def _write_sheet(board: Board, path: Path) -> None:
    path.write_bytes(png_bytes(contact_sheet(board, _telling_steps(board))))


def contact_sheet(board: Board, steps: Sequence[int]) -> pygame.Surface:
    """One row for each run and one column for each step, as in the paper's Figure 6."""
    height = _SHEET_SIDE + _CAPTION
    sheet = raster.blank((_SHEET_SIDE * len(steps), height * len(board.recordings)), theme.PAPER)
    for row, (recording, painter) in enumerate(zip(board.recordings, board.painters, strict=True)):
        for column, step in enumerate(steps):
            scene = without_walker(recording.scene_at(step))
            x, y = column * _SHEET_SIDE, row * height
            sheet.blit(painter.draw(scene, (_SHEET_SIDE, _SHEET_SIDE)), (x, y + _CAPTION - 4))
            middle, title = x + _SHEET_SIDE // 2, f"{recording.agent}, step {scene.step:,}"
            write(sheet, title, 15, bold=True, most_width=_SHEET_SIDE, midtop=(middle, y + 10))
            write(sheet, verdict(scene), 13, theme.MUTED, midtop=(middle, y + 30))
    return sheet


def _telling_steps(board: Board) -> list[int]:
    """Evenly along the timeline, but with the last moment before the world first changes."""
    steps = [pace.step_at(share, board.steps) for share in np.linspace(0, 1, _SHEET_COLUMNS)]
    for change in board.recordings[0].phase_starts[1:2]:
        steps[min(range(1, _SHEET_COLUMNS - 1), key=lambda i: abs(steps[i] - change))] = change - 1
    return sorted(set(steps))
