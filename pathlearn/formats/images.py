"""Grids from black-and-white pictures."""

import io
import warnings
from pathlib import Path

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.grids import grid_rows
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import sibling
from pathlearn.support.errors import InputError, listing, note
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array

# Pillow would hand some other formats to outside programs.
_FORMATS = ("PNG", "PPM", "BMP", "GIF", "JPEG", "TIFF", "WEBP")
ROS_UNKNOWN = 205


def read_image(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    """A pixel is a cell, and dark is a wall."""
    colours, alpha = read_pixels(data)
    grey = colours.mean(axis=2, dtype=np.float32)
    if options.walls not in (None, "black", "white"):
        raise InputError(f"an image's walls are black or white, not {options.walls!r}")
    if options.walls == "white":
        grey = 255 - grey
    walls = (grey < 128) & (alpha >= 128)
    is_coloured = (np.ptp(colours, axis=2) > 96) & (alpha >= 128)
    is_unknown = grey == ROS_UNKNOWN
    if is_coloured.any() and is_coloured.sum() < (walls & ~is_coloured).sum():
        note(f"took the {is_coloured.sum():,} coloured pixels as free")
        walls &= ~is_coloured
    elif is_unknown.mean() > 0.01 and (grey > ROS_UNKNOWN).any():
        about = sibling(path, path.suffix.lower(), ".yaml")
        hint = f"; read {about.name} for metres" if about else ""
        note(f"took grey {ROS_UNKNOWN}, which ROS maps have for unknown, as a wall{hint}")
        walls |= is_unknown
    elif (np.abs(grey - 128) < 64).mean() > 0.1:
        note("the image is not black and white; parted walls from free cells at mid-grey")
    elif options.walls is None and _is_framed_in_white(walls):
        note("took black as the walls, though white frames the image (change with --walls white)")
    return grid_rows(walls, options)


def _is_framed_in_white(walls: Array) -> bool:
    """Is the rim white but for a few openings?"""
    rim = np.concatenate([walls[0], walls[-1], walls[:, 0], walls[:, -1]])
    return bool(0 < rim.mean() < 0.2 and walls.mean() > 0.3)


def read_pixels(data: bytes) -> tuple[Array, Array]:
    """Return each pixel's red, green and blue, and its opacity, from 0 to 255."""
    from PIL import Image, ImageOps, UnidentifiedImageError

    try:
        with warnings.catch_warnings(action="ignore"):  # Our own limit on size is the stricter.
            image = Image.open(io.BytesIO(data), formats=_FORMATS)
            check_limit("map_cells", image.width * image.height)
            upright = ImageOps.exif_transpose(image)
            if upright.mode.startswith(("I", "F")):  # Pillow would clip these, not scale them.
                levels = np.asarray(upright, np.float32)
                upright = Image.fromarray((levels * (255 / (levels.max() or 1))).astype(np.uint8))
            pixels = np.asarray(upright.convert("RGBA"))
    except (InputError, MemoryError):
        raise
    except Image.DecompressionBombError as error:
        raise InputError(f"over the limit on map cells ({error})") from None
    except UnidentifiedImageError:
        raise InputError(f"not an image of the kinds that are read: {listing(_FORMATS)}") from None
    except Exception as error:  # Each of Pillow's decoders has its own.
        raise InputError(f"the image is truncated or damaged ({error})") from None
    return pixels[..., :3], pixels[..., 3]
