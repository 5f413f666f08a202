"""Tell longitude and latitude from planar coordinates, and measure in metres."""

import math
import re
from collections.abc import Callable

import numpy as np

from pathlearn.support.errors import note
from pathlearn.support.types import Array

_EQUATOR_METRES, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999e-3  # WGS 84
_MEAN_RADIUS_METRES = 6_371_008.8


def is_planar(points: Array, crs: str | None, planar: bool | None) -> bool:
    """Go by the user's word, then by the named coordinate system, then by the numbers."""
    if planar is not None:
        return planar
    if not (np.abs(points) <= (360 if crs else 180, 90)).all():
        return True
    if crs is None and np.ptp(unwrapped(points), axis=0).max() > 0.5:
        note("read the coordinates as longitude and latitude (change with --planar)")
    if crs is None or re.search(r"CRS84|\b4326\b", crs):
        return False
    import pyproj

    try:
        return not pyproj.CRS(crs).is_geographic
    except (pyproj.exceptions.CRSError, ValueError):
        note(f"took the unknown crs {crs[:60]!r} as planar (change with --no-planar)")
        return True


def unwrapped(points: Array) -> Array:
    """Count longitudes on past 180°, if that brings the two sides of a cut together."""
    eastward = np.column_stack([points[:, 0] % 360, points[:, 1]])
    return eastward if np.ptp(eastward[:, 0]) < 180 < np.ptp(points[:, 0]) else points


def to_metres(points: Array) -> Callable[[Array], Array]:
    """Project to metres east and north of the points' corner, true at their middle latitude."""
    whole = unwrapped(points)
    (west, south), (east, north) = whole.min(axis=0), whole.max(axis=0)
    latitude = math.radians((south + north) / 2)
    flattening = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    radius_east = _EQUATOR_METRES * math.cos(latitude) / math.sqrt(flattening)
    radius_north = _EQUATOR_METRES * (1 - _ECCENTRICITY_SQUARED) / flattening**1.5

    def project(degrees: Array) -> Array:
        turns = np.round((degrees - ((west + east) / 2, 0)) / 360) * (1, 0)
        return np.asarray(
            np.radians(degrees - 360 * turns - (west, south)) * (radius_east, radius_north)
        )

    return project


def great_circle_metres(starts: Array, ends: Array) -> Array:
    """The haversine formula, on the sphere that OSMnx and Turf measure on."""
    (lon0, lat0), (lon1, lat1) = np.radians(starts).T, np.radians(ends).T
    half_chord = np.sin((lat1 - lat0) / 2) ** 2
    half_chord += np.cos(lat0) * np.cos(lat1) * np.sin((lon1 - lon0) / 2) ** 2
    return np.asarray(2 * _MEAN_RADIUS_METRES * np.arcsin(np.sqrt(half_chord.clip(0, 1))))
