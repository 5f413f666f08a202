"""Arena files, TOML or GeoJSON, as the options of the arena environment."""

import re
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import tomli_w

from pathlearn.formats.geojson import read_geojson
from pathlearn.formats.shapes import check_nesting
from pathlearn.formats.text import decode, extension, read_bytes, reading
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.files import write_text
from pathlearn.support.types import Array, FilePath

ARENA_EXTENSIONS = (".toml", ".geojson", ".json")
_VERSION = 1
_KEYS = (
    *("version", "bounds", "places", "spacing", "jitter", "threshold"),
    *("obstacles", "schedule", "start", "goal", "layout_seed", "chart"),
)


def is_arena(path: Path) -> bool:
    """Does this file hold an arena, and not a graph?"""
    return extension(path) in ARENA_EXTENSIONS


def read_arena(
    path: Path, *, planar: bool | None = None, encoding: str | None = None, **overrides: Any
) -> dict[str, Any]:
    """Return the file's options under `overrides`, whose points are in the file's coordinates."""
    with reading(path):
        text = decode(read_bytes(path), encoding, has_labels=False)
        if extension(path) == ".toml":
            return _read_toml(text) | overrides
        obstacles, project = read_geojson(text, planar)
    for end in ("start", "goal"):
        if (point := as_point(overrides.get(end))) is not None:
            overrides[end] = tuple(project(point).tolist())
    low, high = shapely.total_bounds(obstacles).reshape(2, 2)
    # A few shapes need room to be walked round; a town's streets should be the way through.
    margin = (high - low).max() * 0.25 / len(obstacles) ** 0.5
    bounds = (*(low - margin).tolist(), *(high + margin).tolist())
    return {"obstacles": obstacles, "bounds": bounds} | overrides


def write_arena(path: FilePath, options: dict[str, Any], *, overwrite: bool = False) -> None:
    obstacles = [
        {"wkt": shapely.to_wkt(each, rounding_precision=-1)} for each in options["obstacles"]
    ]
    document = {"version": _VERSION} | options | {"obstacles": obstacles}
    write_text(path, tomli_w.dumps(document), overwrite=overwrite)


def as_point(value: Any) -> Array | None:
    """Read (x, y) or "x,y". Anything else is not a point."""
    try:
        point = np.array(
            value.strip("()[] ").split(",") if isinstance(value, str) else value, float
        )
    except (TypeError, ValueError, OverflowError):
        return None
    return point if point.shape == (2,) and np.isfinite(point).all() else None


def _read_toml(text: str) -> dict[str, Any]:
    check_nesting(text)
    if re.search(r"(\.[\w-]+){64}", text):
        raise InputError("a dotted key is nested too deeply")
    try:
        document = _lower_keys(tomllib.loads(text))
    except ValueError as error:
        raise InputError(f"malformed TOML: {error}") from None
    if odd := [key for key in document if key not in _KEYS]:
        raise unknown("key", odd[0], _KEYS)
    if (version := document.pop("version", _VERSION)) != _VERSION:
        raise InputError(f"format version {version!r} is not one this release reads; upgrade")
    if "bounds" not in document and "places" not in document:
        raise InputError("an arena needs bounds = [x0, y0, x1, y1], or a list of places")
    return {"obstacles": [], **document}


def _lower_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {key.strip().lower(): _lower_keys(each) for key, each in value.items()}
    return [_lower_keys(each) for each in value] if isinstance(value, list) else value
