"""Turning polygons into arrays from which any map, border or hatching can be drawn quickly."""

import numpy as np
import shapely

from projavg._analysis.inset import Box, densest_window, place_inset
from projavg._model import geometry
from projavg._model.arrays import Floats, Integers, Objects
from projavg._model.messages import InputError
from projavg._model.records import Shapes
from projavg._model.study_spec import InsetSpec

_FINEST_DETAIL = 1 / 6000  # of the map's width: under a pixel, even in the inset
_FEW_VERTICES = 60_000


def prepare_shapes(
    polygons: Objects, crs: str | None, population: Floats | None, inset: InsetSpec
) -> Shapes:
    flat = geometry.flatten(polygons, crs)
    bounds = shapely.total_bounds(flat)
    extent = max(bounds[2:] - bounds[:2])
    flat = shapely.orient_polygons(_simplified(flat, extent))

    parts, precinct_of_part = shapely.get_parts(flat, return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    vertices, ring_of_vertex = shapely.get_coordinates(rings, return_index=True)
    owner = precinct_of_part[part_of_ring[ring_of_vertex]].astype(np.int32)
    ring_starts = np.flatnonzero(np.diff(ring_of_vertex, prepend=-1))
    tree = shapely.STRtree(flat)
    across = _across(vertices, ring_starts, owner, tree, extent * _FINEST_DETAIL)

    centres = np.full((len(flat), 2), np.nan)
    points, drawn = shapely.get_coordinates(shapely.point_on_surface(flat), return_index=True)
    centres[drawn] = points
    window = None
    if inset.show and inset.center:
        window = _window_at(inset, polygons, crs)
        if not len(tree.query(shapely.box(*window))):
            raise InputError("The inset's `center` is off the map. Give [longitude, latitude].")
    elif inset.show:
        window = densest_window(points, None if population is None else population[drawn], extent)
    place = window and place_inset(tree, bounds, window)
    return Shapes(vertices, ring_starts, owner, across, centres, bounds.tolist(), window, place)


def _simplified(flat: Objects, extent: float) -> Objects:
    detailed = shapely.get_num_coordinates(flat).sum() > _FEW_VERTICES
    drawn, tolerance = ~shapely.is_empty(flat), extent * _FINEST_DETAIL
    if shapely.coverage_is_valid(flat[drawn]):
        if detailed:
            flat[drawn] = shapely.coverage_simplify(flat[drawn], tolerance)
        return flat
    # Neighbours that do not share vertices are found by probing, which needs short segments.
    flat = shapely.simplify(flat, tolerance / 4) if detailed else flat
    return shapely.segmentize(flat, extent / 300)


def _across(
    vertices: Floats, ring_starts: Integers, owner: Integers, tree: shapely.STRtree, step: float
) -> Integers:
    """The precinct on the far side of each segment. At a ring's last vertex, the ring's own."""
    across = owner.copy()
    segments = np.delete(np.arange(len(vertices)), np.roll(ring_starts - 1, -1))
    point = np.unique(vertices[:, 0] + 1j * vertices[:, 1], return_inverse=True)[1]
    forward = point[segments] * len(point) + point[segments + 1]
    backward = point[segments + 1] * len(point) + point[segments]
    order = np.argsort(forward)
    twin = order[np.searchsorted(forward[order], backward).clip(max=len(order) - 1)]
    has_twin = forward[twin] == backward
    across[segments] = np.where(has_twin, owner[segments[twin]], -1)

    lone = segments[~has_twin]
    along = vertices[lone + 1] - vertices[lone]
    outward = along[:, ::-1] * (1, -1) / np.maximum(np.hypot(*along.T), 1e-300)[:, None]
    probes = shapely.points(vertices[lone] + along / 2 + outward * step)
    probe, neighbour = tree.query(probes, predicate="intersects")
    across[lone[probe]] = neighbour
    return across


def _window_at(inset: InsetSpec, polygons: Objects, crs: str | None) -> Box:
    if (working := geometry.working_crs(polygons, crs)) is None:
        raise InputError("The inset's `center` needs a map with a coordinate system: set `crs`.")
    x, y = geometry.reprojector(geometry.LONGITUDE_LATITUDE, working)(np.array([inset.center]))[0]
    half = inset.width_km * 500 / working.axis_info[0].unit_conversion_factor
    return [x - half, y - half, x + half, y + half]
