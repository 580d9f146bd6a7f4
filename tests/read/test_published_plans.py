"""Plans as polygons and as census blocks."""

import zipfile

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

import projavg
import toy
from projavg import InputError
from stages import IMPORTS

TABLE = toy.precincts()
WEST, SOUTH, EAST, NORTH = TABLE.total_bounds
COLUMN = np.arange(48) % 8
# The first cut leaves 30% of the third column behind, and the second follows a border.
EXPECTED = np.array(list("CCAAABBB"))[COLUMN]


def strips(cuts=(2300, 5000), **columns):
    xs = [WEST - 50, *(WEST + cut for cut in cuts), EAST + 50]
    shapes = shapely.box(xs[:-1], SOUTH - 50, xs[1:], NORTH + 50)
    return geopandas.GeoDataFrame(
        columns or {"DISTRICT": list("CAB")}, geometry=shapes, crs=TABLE.crs
    )


def placed(run, **plan):
    done = run(compare=[plan]).through(IMPORTS)
    return done.table("assignments"), f"{done.warnings}\n{done.assumptions}"


@pytest.mark.parametrize(
    ("name", "crs"),
    [("a.geojson", 4326), ("a.shp", 5070), ("a.gpkg", 3857), ("a.fgb", 32615), ("a.zip", 4269)],
)
def test_a_precinct_goes_to_the_district_with_most_of_its_area(run, tmp_path, name, crs):
    plan = strips().segmentize(200).to_crs(crs).to_frame("geometry").assign(DISTRICT=list("CAB"))
    plan.to_file(tmp_path / name.replace(".zip", ".shp"))
    if name.endswith(".zip"):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            for part in tmp_path.glob("a.[sdp]*"):
                archive.write(part, f"Plan A/{part.name}")
            archive.writestr("Plan A/blocks.csv", "190010001001000,1\n")
            archive.writestr("map.pdf", "%PDF")
    table, notes = placed(run, path=name)
    assert_array_equal(table.district, EXPECTED)
    assert_allclose(table.share, np.where(COLUMN == 2, 0.7, 1), atol=2e-3)
    people = TABLE["pop"].groupby(EXPECTED).sum() / TABLE["pop"].sum() * 3 - 1
    moved = 0.3 * TABLE["pop"][COLUMN == 2].sum() / TABLE["pop"].sum()
    assert "splits 6 of 48 precincts" in notes
    assert f"({moved:.2%})" in notes
    assert f"{people.min():+.1%} to {people.max():+.1%}" in notes


def test_polygons_with_no_labels_or_in_several_pieces(run, tmp_path):
    strips(colour=[None] * 3).to_file(tmp_path / "bare.geojson")
    table, notes = placed(run, path="bare.geojson")
    assert ("".join(table.district[:8]), "numbered in the file's order" in notes) == (
        "11222333",
        True,
    )
    strips((2300, 2600, 3000), CD=[1, 2, 1, 3]).to_file(tmp_path / "pieces.gpkg")
    with pytest.raises(InputError, match=r"no precinct lies mostly in 1 district \('2'\)"):
        placed(run, path="pieces.gpkg")
    strips((2300, 2700, 3000, 5000), CD=[1, 2, 1, 2, 3]).to_file(tmp_path / "joined.gpkg")
    assert "".join(placed(run, path="joined.gpkg")[0].district[:8]) == "11122333"


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (strips()[:2], r"No district of a.gpkg touches 18 precincts \('0106'"),
        (strips().set_crs(32614, allow_override=True), "touches 48 precincts.*coordinate system"),
        (pd.concat([strips(), strips()]), "overlap each other"),
        (strips(DISTRICT=[1, 2, 3], CD=[3, 2, 1]), "'DISTRICT', 'CD' could label"),
        (strips().set_geometry(strips().centroid), "has no polygons"),
    ],
)
def test_faulty_polygons(run, tmp_path, plan, message):
    plan.to_file(tmp_path / "a.gpkg")
    with pytest.raises(InputError, match=message):
        placed(run, path="a.gpkg")


@pytest.fixture
def blocks(tmp_path):
    """Three in each tract. Most of the second's blocks, but not of its people, are in 1."""
    ids = [f"01001{tract:06}100{block}" for tract in (1, 2, 3) for block in range(3)]
    table = pd.DataFrame({"GEOID20": ids, "District": [1, 1, 1, 1, 1, 2, 2, 2, 2]})
    table.to_csv(tmp_path / "plan.csv", index=False)
    table.assign(pop=[1, 1, 1, 2, 3, 10, 1, 1, 1]).drop(columns="District").to_csv(
        tmp_path / "pop.csv", index=False
    )
    crosswalk = {"BLOCKID": ids, "COUNTYFP": "001", "DISTRICT": np.repeat(["00A", "00B", "00C"], 3)}
    pd.DataFrame(crosswalk).to_csv(tmp_path / "vtd.txt", sep="|", index=False)
    return table


def map_of(*ids):
    return pd.DataFrame({"pop": [3, 15, 3]}, pd.Index(ids, name="GEOID"))


TRACTS = map_of(*(f"01001{tract:06}" for tract in (1, 2, 3)))
VTDS = map_of("0100100A", "0100100B", "0100100C")


def test_blocks_by_their_ids_or_a_crosswalk(blocks, tmp_path, caplog):
    def read(precincts, name="plan.csv", **files):
        files = {key: tmp_path / name for key, name in files.items()}
        return projavg.read_plan(tmp_path / name, precincts, **files).tolist()

    assert read(TRACTS) == read(VTDS, crosswalk="vtd.txt") == [0, 0, 1]
    assert read(VTDS.assign(TRACT_ID=TRACTS.index)) == [0, 0, 1]
    assert read(TRACTS, block_population="pop.csv") == [0, 1, 1]
    assert read(VTDS, crosswalk="vtd.txt", block_population="pop.csv") == [0, 1, 1]
    assert "splits 1 of 3 precincts" in caplog.text
    assert "moves 5 people (23.81%)" in caplog.text

    blocks.astype(np.int64).to_excel(tmp_path / "plan.xlsx", index=False, header=False)  # no zeros
    assert read(TRACTS, "plan.xlsx") == [0, 0, 1]
    with pytest.raises(InputError, match=r"crosswalk.*census\.gov"):
        read(VTDS)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda table: table[:6], r"assigns no block of 1 precinct \('01001000003'\)"),
        (lambda table: pd.concat([table, table[:1]]), "repeats the blocks"),
        (lambda table: table.assign(GEOID20="1.001E+13"), "rounded"),
    ],
)
def test_faulty_blocks(blocks, tmp_path, change, message):
    change(blocks).to_csv(tmp_path / "plan.csv", index=False)
    with pytest.raises(InputError, match=message):
        projavg.read_plan(tmp_path / "plan.csv", TRACTS)
