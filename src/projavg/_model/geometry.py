"""Repairing, projecting and dissolving precinct polygons."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyproj
import shapely

from projavg._model.arrays import Booleans, Floats, Objects
from projavg._model.messages import InputError, quoted

LONGITUDE_LATITUDE = "EPSG:4326"

# PROJ can be set to download grids; a result must not depend on that.
pyproj.network.set_network_enabled(False)


def parse_crs(text: str) -> pyproj.CRS:
    try:
        return pyproj.CRS.from_user_input(text)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"{quoted(text)} is not a coordinate system. "
            "Set `crs` under `map:` to a code such as EPSG:4326."
        ) from None


def repair(shapes: Objects) -> tuple[Objects, Booleans]:
    """Valid multipolygons, empty where there is no area, and which ones needed mending."""
    shapes = shapely.force_2d(np.where(shapely.is_missing(shapes), shapely.Polygon(), shapes))
    invalid = ~shapely.is_valid(shapes)
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    return polygons_only(shapes), invalid


def polygons_only(shapes: Objects) -> Objects:
    members, owner = shapely.get_parts(shapes, return_index=True)
    parts, member = shapely.get_parts(members, return_index=True)
    has_area = (shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(
        parts
    )
    result = np.full(len(shapes), shapely.MultiPolygon(), dtype=object)
    if has_area.any():
        shapely.multipolygons(parts[has_area], indices=owner[member[has_area]], out=result)
    return result


def working_crs(shapes: Objects, crs: str | None) -> pyproj.CRS | None:
    """The map's own projection, unless that distorts shapes: then a local equal-area one."""
    if crs is None:
        return None
    own = parse_crs(crs)
    method = own.coordinate_operation.method_name if own.coordinate_operation else ""
    worldwide = any(name in method for name in ("Pseudo Mercator", "Mercator (", "Cylindrical"))
    if not (own.is_geographic or (worldwide and "Oblique" not in method)):
        return own
    corners = shapely.bounds(shapes[~shapely.is_empty(shapes)])[:, :2]
    longitude, latitude = reprojector(own, LONGITUDE_LATITUDE)(corners).T
    # A circular mean, since Alaska straddles the antimeridian.
    middle = np.degrees(np.angle(np.exp(1j * np.radians(longitude)).mean()))
    return pyproj.CRS(proj="laea", lon_0=middle.round(2), lat_0=latitude.mean().round(2))


def reprojector(source: Any, target: Any) -> Callable[[Floats], Floats]:
    transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    return lambda points: np.column_stack(transformer.transform(*points.T))


def flattener(shapes: Objects, crs: str | None) -> Callable[[Objects], Objects]:
    """A function that takes geometries from the map's coordinates to its working ones."""
    target = working_crs(shapes, crs)
    if crs is None or target == parse_crs(crs):
        return lambda geometries: geometries
    move = reprojector(crs, target)
    return lambda geometries: shapely.transform(geometries, move)


def flatten(shapes: Objects, crs: str | None) -> Objects:
    """Polygons in working coordinates, mended again: projecting can make a valid one cross."""
    return repair(flattener(shapes, crs)(shapes))[0]
