"""GeoJSON's features, and its polygons as an arena's obstacles."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from pathlearn.formats.coordinates import is_planar, to_metres
from pathlearn.formats.shapes import to_obstacle
from pathlearn.support.errors import InputError, note
from pathlearn.support.types import Array


class Feature(NamedTuple):
    """A feature, with its `name` for messages and the coordinates of each of its `parts`."""

    name: str
    parts: list[Any]
    properties: dict[str, object]


def features_of(document: object, shape: str) -> list[Feature]:
    """Return the features that are a `shape`, such as "Polygon", or several of them."""
    listed = document.get("features") if isinstance(document, dict) else document
    found, others = [], 0
    for number, feature in enumerate(listed if isinstance(listed, list) else [document], 1):
        for geometry in _geometries(feature):
            kind, coordinates = str(geometry.get("type")).lower(), geometry.get("coordinates", 0)
            if kind.removeprefix("multi") != shape.lower():
                others += 1
                continue
            with malformed(f"feature {number}"):
                parts = coordinates if kind.startswith("multi") else [coordinates]
                parts = [part for part in parts if len(part) and part != [[]]]
            properties = feature.get("properties") if isinstance(feature, dict) else None
            properties = properties if isinstance(properties, dict) else {}
            found += [Feature(f"feature {number}", parts, properties)] if parts else []
            others += not parts
    if found and others:
        note(f"left out {others} of the geometries, which are empty or not {shape.lower()}s")
    return found


def crs_of(document: object) -> str | None:
    """Return the name of the coordinate system, which files older than RFC 7946 may give."""
    match document:
        case {"crs": {"properties": {"name": name}}}:
            return str(name)
        case {"crs": {"properties": {"code": code}}}:
            return f"EPSG:{code}"
        case {"crs": crs} if crs is not None:
            return str(crs)
    return None


@contextlib.contextmanager
def malformed(name: str) -> Iterator[None]:
    try:
        yield
    except (
        LookupError,
        TypeError,
        ValueError,
        OverflowError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(f"{name} has malformed coordinates ({error})") from None


def points_of(coordinates: Any) -> Array:
    """Return x and y, without any height."""
    return np.array([(point[0], point[1]) for point in coordinates], float).reshape(-1, 2)


def read_obstacles(
    document: object, planar: bool | None
) -> tuple[list[shapely.Geometry], Callable[[Array], Array]]:
    """Return the obstacles, and the function that took the file's points to the arena's."""
    features = features_of(document, "Polygon")
    if not features:
        raise InputError("there is no Polygon to be an obstacle, and no LineString to be a road")

    def obstacles(shapes: Iterable[shapely.Geometry]) -> list[shapely.Geometry]:
        return [to_obstacle(shape, each.name) for shape, each in zip(shapes, features, strict=True)]

    shapes = [*map(_polygon, features)]
    corners = shapely.get_coordinates(shapes)
    if not np.isfinite(corners).all() or is_planar(corners, crs_of(document), planar):
        return obstacles(shapes), lambda points: points
    # A shape that is cut at 180° is whole only once it is projected.
    project = to_metres(corners)
    return obstacles(shapely.transform(shapes, project)), project


def _geometries(node: object) -> Iterator[dict[str, Any]]:
    if not isinstance(node, dict):
        yield {}
    elif "geometry" in node:
        yield from _geometries(node["geometry"])
    elif isinstance(node.get("geometries"), list):
        for part in node["geometries"]:
            yield from _geometries(part)
    else:
        yield node


def _polygon(feature: Feature) -> shapely.Geometry:
    with malformed(feature.name), np.errstate(invalid="ignore"):
        rings = [[*map(points_of, part)] for part in feature.parts]
        polygons = [shapely.Polygon(part[0], part[1:]) for part in rings]
        return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
