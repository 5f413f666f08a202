"""Obstacles, from the ways in which people write them."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike

from pathlearn.formats.markup import check_nesting
from pathlearn.support.errors import InputError, note, unknown

# A geometry, WKT, a box or corners, or a dict that holds one of the last three under its kind.
ShapeLike: TypeAlias = shapely.Geometry | ArrayLike | Mapping[str, ArrayLike]

_KINDS = ("box", "polygon", "wkt")


def to_obstacle(shape: object, name: str) -> shapely.Geometry:
    """Make a valid shapely polygon of a box (x0, y0, x1, y1), corner points, WKT or a geometry."""
    if isinstance(shape, Mapping):
        if odd := [key for key in shape if key not in _KINDS]:
            raise InputError(f"{name}: {unknown('key', odd[0], _KINDS)}")
        if len(shape) != 1:
            raise InputError(f"{name} needs exactly one of box, polygon and wkt")
        (shape,) = shape.values()
    if isinstance(shape, str):
        check_nesting(shape)
    try:
        with np.errstate(all="ignore"):
            geometry = _geometry(shape)
    except (TypeError, ValueError, NotImplementedError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{name} must be a box [x0, y0, x1, y1], a list of [x, y] corners or WKT ({error})"
        ) from None
    if not (np.abs(shapely.get_coordinates(geometry)) < 1e15).all():
        raise InputError(f"{name} has a coordinate that is out of range or not a number")
    if not geometry.is_valid:
        note(f"repaired {name}, which was invalid ({shapely.is_valid_reason(geometry)})")
        geometry = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
    if not geometry.area > 0:
        raise InputError(f"{name} has no area; give a wall some thickness")
    return geometry


def _geometry(shape: object) -> shapely.Geometry:
    if isinstance(shape, shapely.Geometry):
        return shape
    if isinstance(shape, str):
        return shapely.from_wkt(shape, on_invalid="fix") or shapely.from_wkt(shape)
    points = np.array(shape, float)
    return shapely.box(*points) if points.shape == (4,) else shapely.Polygon(points)
