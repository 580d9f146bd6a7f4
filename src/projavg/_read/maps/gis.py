"""Shapefiles, GeoPackages, GeoJSON, GeoParquet and whatever else GDAL reads."""

import json
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import shapely

from projavg._model import limits
from projavg._model.messages import InputError, first_few, quoted, suggest
from projavg._model.study_spec import TextSpec
from projavg._read.maps.graphs import plain_columns
from projavg._read.maps.raw_map import RawMap
from projavg._read.text.sniffing import GIS_SUFFIXES
from projavg._read.text.streams import ZIP, damaged, raw_head, unpacked, zip_members
from projavg._read.text.tables import open_parquet, read_table


def read_gis(path: Path, layer: str | None) -> RawMap:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    with _opened(path, layer) as (source, layer), warnings.catch_warnings(action="ignore"):
        _check_length(source, path)
        try:
            layers = dict(pyogrio.list_layers(source).tolist())
            layer = _choose([name for name in layers if layers[name]] or [*layers], layer, path)
            features = pyogrio.read_info(source, layer=layer)["features"]
            limits.at_most(features, limits.PRECINCTS, "precincts", path)
            frame = pyogrio.read_dataframe(source, layer=layer, on_invalid="fix")
        except (DataSourceError, DataLayerError, UnicodeError) as error:
            raise InputError(
                f"{path} cannot be read as a map ({str(error).replace(str(source), path.name)}). "
                "It may be cut short; a shapefile needs its .shx and .dbf beside it."
            ) from None
    if len(frame) < features:
        raise damaged(path, f"{len(frame):,} of its {features:,} precincts could be read")
    if "geometry" not in frame:
        return RawMap(plain_columns(frame))
    table = plain_columns(pd.DataFrame(frame.drop(columns="geometry")))
    return RawMap(table, frame.geometry.to_numpy(), frame.crs.to_wkt() if frame.crs else None)


def read_geoparquet(path: Path) -> RawMap:
    table = read_table(path, TextSpec()).frame
    with open_parquet(path) as file:
        geo = json.loads((file.schema_arrow.metadata or {}).get(b"geo", "null"))
    if geo is None:
        return RawMap(plain_columns(table))
    name = geo["primary_column"]
    if geo["columns"][name]["encoding"] == "WKB":
        geometry = shapely.from_wkb(table[name].to_numpy(), on_invalid="fix")
    else:
        import geopandas

        with unpacked(path, limits.UNPACKED_MAP_BYTES) as plain:
            geometry = geopandas.read_parquet(plain).geometry.to_numpy()
    crs = geo["columns"][name].get("crs", "OGC:CRS84")  # GeoParquet's default; null is unknown
    crs = json.dumps(crs) if isinstance(crs, dict) else crs
    return RawMap(plain_columns(table.drop(columns=[*geo["columns"]])), geometry, crs)


def _check_length(source: Path, path: Path) -> None:
    """GDAL reads the lost end of a shapefile as precincts with no polygons."""
    if source.suffix.lower() == ".shp":
        stated, found = 2 * int.from_bytes(raw_head(source)[24:28], "big"), source.stat().st_size
        if found < stated:
            raise damaged(path, f"it has {found:,} of its {stated:,} bytes")


def _choose(names: list[str], wanted: str | None, path: Path) -> str:
    if wanted is None and len(names) != 1:
        raise InputError(
            f"{path} has the layers {first_few(names, 10)}. Choose one with `layer`, beside "
            "its `path`."
        )
    if wanted is not None and wanted not in names:
        raise InputError(f"{path} has no layer {quoted(wanted)}. {suggest(wanted, names)}")
    return wanted or names[0]


@contextmanager
def _opened(path: Path, layer: str | None) -> Iterator[tuple[Path, str | None]]:
    """A plain file for GDAL, and the layer still to choose in it."""
    if path.is_dir():
        yield path, layer
    elif not raw_head(path).startswith(ZIP):
        with unpacked(path, limits.UNPACKED_MAP_BYTES) as plain:
            yield plain.absolute(), layer
    else:
        members = zip_members(path)
        size = sum(member.file_size for member in members)
        limits.at_most(size, limits.UNPACKED_MAP_BYTES, "bytes when unpacked", path)
        with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(path) as archive:
            try:
                files = [Path(archive.extract(member, folder)) for member in members]
            except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
                raise damaged(path, error) from None
            maps = [file for file in files if file.suffix.lower() in GIS_SUFFIXES] or files
            sources = [file.parent if file.suffix == ".gdbtable" else file for file in maps]
            named = {source.stem: source for source in sources}
            if len(named) == 1:
                yield sources[0], layer
            else:
                yield named[_choose([*named], layer, path)], None
