"""Arena files, TOML or GeoJSON, as the options of the arena environment."""

from pathlib import Path
from typing import Any

import shapely
import tomli_w

from pathlearn.formats.geojson import read_obstacles
from pathlearn.formats.markup import parse_json
from pathlearn.formats.text import decode, extension, read_bytes, reading
from pathlearn.formats.world_files import VERSION, check_keys, parse_toml, read_world_file
from pathlearn.graph.points import as_point
from pathlearn.support.errors import InputError
from pathlearn.support.files import write_text
from pathlearn.support.types import FilePath, Options

ARENA_EXTENSIONS = (".toml", ".geojson", ".json")
_KEYS = (
    *("bounds", "places", "spacing", "jitter", "threshold"),
    *("obstacles", "schedule", "start", "goal", "layout_seed", "chart"),
)
# An export of streets often holds a few squares; one of buildings, a few walls.
_LINES_TO_A_POLYGON = 10


def is_arena(path: Path) -> bool:
    """Does this file hold an arena, and not a graph? GeoJSON does if it is mainly polygons."""
    if extension(path) not in ARENA_EXTENSIONS:
        return False
    if extension(path) == ".toml":
        return read_world_file(path) is None
    with reading(path):
        text = read_bytes(path).replace(b"\0", b"").lower()
    polygons, lines = (text.count(b'%s"' % shape) for shape in (b"polygon", b"linestring"))
    return polygons > 0 and _LINES_TO_A_POLYGON * polygons >= lines


def read_arena(
    path: Path, *, planar: bool | None = None, encoding: str | None = None, **overrides: Any
) -> Options:
    """Return the file's options under `overrides`, whose points are in the file's coordinates."""
    with reading(path):
        text = decode(read_bytes(path), encoding, has_labels=False)
        if extension(path) == ".toml":
            return _read_toml(text) | overrides
        obstacles, project = read_obstacles(parse_json(text), planar)
    for end in ("start", "goal"):
        if (point := as_point(overrides.get(end))) is not None:
            overrides[end] = tuple(project(point).tolist())
    low, high = shapely.total_bounds(obstacles).reshape(2, 2)
    # A few shapes need room to be walked round; a town's streets should be the way through.
    margin = (high - low).max() * 0.25 / len(obstacles) ** 0.5
    bounds = (*(low - margin).tolist(), *(high + margin).tolist())
    return {"obstacles": obstacles, "bounds": bounds} | overrides


def write_arena(path: FilePath, options: Options, *, overwrite: bool = False) -> None:
    obstacles = [
        {"wkt": shapely.to_wkt(each, rounding_precision=-1)} for each in options["obstacles"]
    ]
    document = {"version": VERSION} | options | {"obstacles": obstacles}
    write_text(path, tomli_w.dumps(document), overwrite=overwrite)


def _read_toml(text: str) -> Options:
    document = parse_toml(text)
    check_keys(document, _KEYS)
    if "bounds" not in document and "places" not in document:
        raise InputError(
            "an arena needs bounds = [x0, y0, x1, y1], or a list of places; "
            'any other world needs graph = "FILE"'
        )
    return {"obstacles": [], **document}
