"""A `redist_map`, or any `sf` or plain data frame, saved from R."""

from pathlib import Path

import numpy as np
import shapely

from projavg._model import limits
from projavg._read.maps.graphs import unique_edges
from projavg._read.maps.raw_map import RawMap
from projavg._read.r_objects import RValue, read_r_object


def read_redist_map(path: Path, name: str | None) -> RawMap:
    data = read_r_object(path, "data.frame", name, "`layer` under `map:`")
    raw = RawMap(data.frame, population=next(iter(data.texts_of("pop_col")), None))
    limits.at_most(len(raw.table), limits.PRECINCTS, "precincts", path)
    columns = data.named_items
    if (adjacency := columns.get("adj")) and adjacency.is_list:
        pairs = [(i, j) for i, item in enumerate(adjacency.items) for j in item.array.tolist()]
        raw.edges = unique_edges(np.array(pairs, np.int64))
    if shapes := next((item for item in columns.values() if "sfc" in item.classes), None):
        raw.geometry = np.array([_shape(item) for item in shapes.items], dtype=object)
        crs = shapes.attributes["crs"].named_items if "crs" in shapes.attributes else {}
        spellings = (crs[key].texts for key in ("wkt", "input", "proj4string") if key in crs)
        raw.crs = next((texts[0] for texts in spellings if texts and texts[0]), None)
    return raw


def _shape(item: RValue) -> shapely.Geometry:
    return shapely.MultiPolygon(_polygons(item))


def _polygons(item: RValue) -> list[shapely.Polygon]:
    if "GEOMETRYCOLLECTION" in item.classes:
        return [polygon for part in item.items for polygon in _polygons(part)]
    if "MULTIPOLYGON" in item.classes:
        parts = item.items
    else:
        parts = [item] if "POLYGON" in item.classes else []
    polygons = []
    for part in parts:
        rings = [ring.array.reshape(ring.attributes["dim"].array[::-1]).T for ring in part.items]
        if rings and len(rings[0]) >= 4:
            shell, *holes = (ring[:, :2] for ring in rings if len(ring) >= 4)
            polygons.append(shapely.Polygon(shell, holes))
    return polygons
