"""Encode frames as a GIF or an MP4."""

import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from pathlearn.render import theme
from pathlearn.support.errors import InputError

_HOLD_SECONDS = 2  # On the last frame.
_EXACT_COLOURS = (theme.PAPER, theme.PANEL, theme.WALL, theme.PLAN)


def write_gif(frames: Sequence[Image.Image], fps: int, path: Path) -> None:
    # One palette for all frames lets each store only the pixels that changed.
    samples = np.concatenate([np.asarray(each) for each in frames[:: -max(len(frames) // 5, 1)]])
    palette = Image.fromarray(samples).quantize(
        128 - len(_EXACT_COLOURS), Image.Quantize.FASTOCTREE
    )
    colours, indexed = palette.getpalette() or [], []
    for frame in frames:
        indexed.append(frame.quantize(palette=palette, dither=Image.Dither.NONE))
        indexed[-1].putpalette([*colours, *itertools.chain(*_EXACT_COLOURS)])
        pixels = np.asarray(frame.convert("RGBX")).view("<u4")[..., 0] & 0xFFFFFF
        for index, colour in enumerate(_EXACT_COLOURS, len(colours) // 3):
            # The quantiser would tint these, or merge them.
            is_exact = pixels == int.from_bytes(bytes(colour), "little")
            indexed[-1].paste(index, mask=Image.fromarray(is_exact))
    durations = [1000 // fps] * (len(frames) - 1) + [1000 * _HOLD_SECONDS]
    indexed[0].save(
        path, "GIF", save_all=True, append_images=indexed[1:], duration=durations, loop=0
    )


def write_mp4(frames: Iterable[Image.Image], size: tuple[int, int], fps: int, path: Path) -> None:
    """The encoder needs even sides, so an odd one is stretched by a pixel."""
    import imageio_ffmpeg

    writer = imageio_ffmpeg.write_frames(
        str(path.absolute()), size, fps=fps, macro_block_size=2, ffmpeg_log_level="quiet"
    )
    writer.send(None)
    try:
        for frame in frames:
            writer.send(pixels := frame.tobytes())
        for _ in range(fps * _HOLD_SECONDS):
            writer.send(pixels)
    finally:
        writer.close()
    # The encoder's exit status is not passed on; it writes the index last, and only on success.
    if not path.exists() or b"moov" not in path.read_bytes()[-1_000_000:]:
        raise InputError("the video encoder failed; is the disk full?")
