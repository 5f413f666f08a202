"""GeoJSON polygons as an arena's obstacles."""

import json
import math
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import shapely

from pathlearn.formats.shapes import check_nesting, to_obstacle
from pathlearn.support.errors import InputError, note
from pathlearn.support.types import Array

_EQUATOR_METRES, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999e-3  # WGS 84
_GEOGRAPHIC = re.compile(r"CRS84|4326|4258|4269")


def read_geojson(text: str, planar: bool | None) -> tuple[list[Any], Callable[[Array], Array]]:
    """Return the obstacles, and the function that took the file's points to the arena's."""
    check_nesting(text)
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {error.msg}") from None
    except ValueError as error:
        raise InputError(str(error)) from None

    features = document.get("features") if isinstance(document, dict) else document
    polygons, others = [], 0
    for number, feature in enumerate(features if isinstance(features, list) else [document], 1):
        for geometry in _geometries(feature):
            if str(geometry.get("type")).lower() in ("polygon", "multipolygon"):
                polygons.append(_polygon(geometry, f"feature {number}"))
            else:
                others += 1
    if not polygons:
        raise InputError("there is no Polygon or MultiPolygon to be an obstacle")
    if others:
        note(f"left out {others} of the geometries, which are not polygons")

    west, south, east, north = shapely.total_bounds(polygons)
    fits_globe = max(-west, east) <= 180 and max(-south, north) <= 90
    if planar is None:
        crs = document.get("crs") if isinstance(document, dict) else None
        planar = not fits_globe or (crs is not None and not _GEOGRAPHIC.search(str(crs)))
        if not planar and max(east - west, north - south) > 0.5:
            note("read the coordinates as longitude and latitude (change with --set planar=true)")
    if planar:
        return polygons, lambda points: points
    project = _to_metres(west, south, north)
    return list(shapely.transform(polygons, project)), project


def _geometries(node: Any) -> Iterator[dict[str, Any]]:
    if not isinstance(node, dict):
        yield {}
    elif "geometry" in node:
        yield from _geometries(node["geometry"])
    elif isinstance(node.get("geometries"), list):
        for part in node["geometries"]:
            yield from _geometries(part)
    else:
        yield node


def _polygon(geometry: dict[str, Any], name: str) -> Any:
    try:
        parts = geometry["coordinates"]
        parts = [parts] if geometry["type"].lower() == "polygon" else parts
        rings = [
            [np.array([point[:2] for point in ring], float) for ring in part] for part in parts
        ]
        with np.errstate(invalid="ignore"):
            polygons = [shapely.Polygon(part[0], part[1:]) for part in rings]
        shape = polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    except (
        LookupError,
        TypeError,
        ValueError,
        OverflowError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(f"{name} has malformed coordinates ({error})") from None
    return to_obstacle(shape, name)


def _to_metres(west: float, south: float, north: float) -> Callable[[Array], Array]:
    """Project to metres east and north of a corner, true to scale at the middle latitude."""
    latitude = math.radians((south + north) / 2)
    flattening = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    radius_east = _EQUATOR_METRES * math.cos(latitude) / math.sqrt(flattening)
    radius_north = _EQUATOR_METRES * (1 - _ECCENTRICITY_SQUARED) / flattening**1.5
    return lambda points: np.radians(points - (west, south)) * (radius_east, radius_north)
