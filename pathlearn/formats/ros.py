"""ROS occupancy maps: a YAML file that names an image, and gives its scale."""

import math
import os
from pathlib import Path

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.images import ROS_UNKNOWN, read_pixels
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode, read_bytes, reading
from pathlearn.graph.terrain import UNMAPPED, terrain_graph
from pathlearn.support.errors import InputError, note, unknown
from pathlearn.support.types import Array

_MOST_YAML_BYTES = 1 << 16


def read_ros_map(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    """Follow ROS's map_server. Only cells that are known to be free can be entered."""
    settings = _ros_settings(data, options)
    name = str(settings["image"])
    # A map that was saved under an absolute name has often been moved since.
    places = (path.parent / name, path.parent / name.replace("\\", "/").rpartition("/")[2])
    image = next((each for each in places if os.path.lexists(each)), places[0])
    with reading(image):
        colours, alpha = read_pixels(read_bytes(image))
    grey = colours.mean(axis=2)
    mode = str(settings.get("mode", "trinary")).lower()
    if mode not in ("trinary", "scale", "raw"):
        raise unknown("mode", mode, ("trinary", "scale", "raw"))
    if mode == "raw":
        occupancy = np.where(grey > 100, np.nan, grey / 100)
    else:
        negate = str(settings.get("negate", 0)).lower()
        is_negated = negate == "true" or (negate != "false" and _number(negate, "negate") != 0)
        occupancy = (grey if is_negated else 255 - grey) / 255
    occupancy[alpha < 255] = np.nan
    is_free = occupancy < _number(settings.get("free_thresh", 0.196), "free_thresh")
    is_occupied = occupancy > _number(settings.get("occupied_thresh", 0.65), "occupied_thresh")
    if (is_free & (grey == ROS_UNKNOWN)).any():
        note(f"free_thresh makes grey {ROS_UNKNOWN} free, though it usually means unknown")
    if not (is_free & ~is_occupied).any():
        raise InputError("the map has no free cell; are negate and free_thresh right?")
    terrain = np.select([is_occupied, is_free], [*b"@."], UNMAPPED).astype(np.uint8)

    side = _number(settings["resolution"], "resolution")
    if not 1e-9 < side < 1e9:
        raise InputError(f"resolution must be a cell's side in metres, not {side:g}")
    graph = terrain_graph(terrain, 4 if options.moves is None else options.moves)
    graph.costs = graph.costs * side
    graph.frame = _frame(settings.get("origin", [0, 0, 0]), side, len(terrain))
    return EdgeRows(graph)


def _ros_settings(data: bytes, options: FileOptions) -> dict[str, object]:
    import yaml

    not_a_map = InputError("this YAML is not a ROS map, which names an image and a resolution")
    if len(data) > _MOST_YAML_BYTES:
        raise not_a_map
    text = decode(data, options.encoding, has_labels=False).replace("\t", " ")
    try:
        for token in yaml.scan(text):
            if isinstance(token, yaml.AliasToken):  # A few of them can stand for gigabytes.
                raise not_a_map
        settings = yaml.load(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"malformed YAML ({' '.join(str(error).split())[:200]})") from None
    if isinstance(settings, dict):
        settings = {key.lower(): value for key, value in settings.items()}
        if {"image", "resolution"} <= settings.keys():
            return settings
    raise not_a_map


def _number(value: object, key: str) -> float:
    try:
        if math.isfinite(number := float(str(value))):
            return number
    except ValueError:
        pass
    raise InputError(f"{key} must be a number, not {value!r:.40}")


def _frame(origin: object, side: float, height: int) -> Array:
    """`origin` is the pose of the image's lower left corner, and rows count from the top."""
    if not isinstance(origin, list) or len(origin) not in (2, 3):
        raise InputError(f"origin must be [x, y, yaw], not {origin!r:.40}")
    x, y = (_number(value, "origin") for value in origin[:2])
    has_yaw = len(origin) == 3 and "nan" not in str(origin[2])  # Some mappers write -nan for 0.
    yaw = _number(origin[2], "origin") if has_yaw else 0.0
    pose = np.array([[math.cos(yaw), -math.sin(yaw), x], [math.sin(yaw), math.cos(yaw), y]])
    return np.asarray(pose @ [[side, 0, side / 2], [0, -side, side * (height - 0.5)], [0, 0, 1]])
