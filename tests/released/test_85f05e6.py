"""What commit 85f05e6 promised. The folder of that name was made with it, from made-up data."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import projavg
from processes import execute, rules_in, snakemake
from projavg._model.precincts import Precincts
from stages import RECORDS

RELEASED = Path(__file__).with_name("85f05e6")
CONFIG = {"studies": "[read.yaml,sampled.yaml]", "levels": "[0.05,0.2]", "figure_formats": "[]"}


@pytest.fixture(scope="module")
def carried_on(tmp_path_factory):
    folder = shutil.copytree(RELEASED, tmp_path_factory.mktemp("released") / "copy")
    return folder, snakemake(folder, **CONFIG)


def test_its_script_prints_the_same():
    found = json.loads(execute([sys.executable, "script.py"], RELEASED).splitlines()[-1])
    for name, expected in json.loads((RELEASED / "script.json").read_text()).items():
        assert_allclose(
            np.array(found[name], float), np.array(expected, float), atol=1e-10, err_msg=name
        )


def test_what_it_stored_opens():
    folder = RELEASED / "results" / "read"
    opened = [RECORDS[path.stem].load(path) for path in folder.glob("stored/*.npz")]
    assert (len(opened), len(Precincts.load(folder / "stored" / "precincts.parquet"))) == (14, 48)
    assert len(projavg.read_results(folder)["precincts"]) == 48 * 3 * 2


def test_a_run_on_its_results_keeps_the_sampled_plans(carried_on):
    folder, output = carried_on
    assert "sample" not in rules_in(output)
    for chain in (RELEASED / "results" / "sampled" / "samples").iterdir():
        assert (folder / chain.relative_to(RELEASED)).read_bytes() == chain.read_bytes()
    assert "Nothing to be done" in snakemake(folder, **CONFIG)
    assert "sample" in rules_in(snakemake(folder, "--dry-run", **CONFIG | {"seed": 1}))


def test_its_plans_are_not_kept_for_another_map(tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "copy")
    with (folder / "map.geojson").open("a") as file:
        file.write("\n")
    assert "sample" in rules_in(snakemake(folder, "--dry-run", **CONFIG))


@pytest.mark.parametrize(
    "name", sorted(str(path.relative_to(RELEASED)) for path in RELEASED.glob("results/**/*.csv"))
)
def test_its_tables_keep_their_columns_and_numbers(carried_on, name):
    old, new = pd.read_csv(RELEASED / name), pd.read_csv(carried_on[0] / name)
    assert list(new)[: old.shape[1]] == list(old)
    new = new[list(old)]
    if "by" in old:  # the test of a plan's own districts was wrong, and has been replaced
        corrected = ["sd", "z", "p", "q", "quantile_05", "quantile_95", "pi0", "q_bh"]
        old.loc[old.by == "district", corrected] = new.loc[new.by == "district", corrected]
    pd.testing.assert_frame_equal(new, old, rtol=0, atol=1e-10, check_dtype=False)


def test_its_provenance_keeps_its_keys(carried_on):
    old, new = (
        json.loads((own / "results" / "sampled" / "provenance.json").read_text())
        for own in (RELEASED, carried_on[0])
    )
    assert set(old) <= set(new)
    assert set(old["outputs"]) <= set(new["outputs"])
    assert all(new[key] == old[key] for key in ("format", "study", "settings", "assumptions"))
