"""One small study with awkward names, run by Snakemake itself."""

import hashlib
import json
import os
import shutil
import signal
import subprocess
import time
import zipfile

import pandas as pd
import pytest

import toy
from processes import rules_in, snakemake, snakemake_command, tables_in
from projavg._model.naming import file_name

STUDY, PLAN = "mes données/l'état $HOME.yaml", '=a/b $(touch x) "<c>"'
CONFIG = {"studies": STUDY, "results": "résultats (1)", "levels": "[0.2]", "figure_formats": "png"}
FOLDER = f"résultats (1)/{file_name(STUDY.split('/')[1].removesuffix('.yaml'))}"
DRAWING = {"select_precincts", "assess_findings", "record_provenance", "write_report"}


def write_study(folder, label="share"):
    (data := folder / "mes données").mkdir(exist_ok=True)
    if not (data / "map.gpkg").exists():
        toy.precincts().rename(columns={"enacted": PLAN}).to_file(data / "map.gpkg")
    statistics = {"a/$b": {"formula": "ndv / nrv", "label": label}, "shape": "polsby_popper"}
    toy.study(data, "l'état $HOME", compare=[PLAN], statistics=statistics)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    write_study(folder := tmp_path_factory.mktemp("finished"))
    snakemake(folder, **CONFIG)
    return folder


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def would_rerun(folder, **changes):
    return rules_in(snakemake(folder, "--dry-run", **CONFIG | changes)) - {"compile_kernels"}


def test_every_output_is_written_where_provenance_says(finished):
    record = json.loads((finished / FOLDER / "provenance.json").read_text("utf-8"))
    assert (
        len([name for name in record["outputs"] if "/fig" in name and name.endswith(".png")]) == 11
    )
    assert all((finished / FOLDER / name).stat().st_size for name in record["outputs"])
    for file in record["inputs"]:
        assert file["sha256"] == hashlib.sha256((finished / file["path"]).read_bytes()).hexdigest()
    assert set(pd.read_csv(finished / FOLDER / "tables" / "sweep.csv").plan) == {f"'{PLAN}"}
    assert not list(finished.rglob("x"))


def test_a_second_run_does_nothing(finished):
    assert "Nothing to be done" in snakemake(finished, **CONFIG)


def test_a_new_level_reruns_no_projection_test_or_validation(copy):
    output = snakemake(copy, **CONFIG | {"levels": "[0.2,0.35]"})
    assert rules_in(output) == DRAWING | {"draw_fig3_selection", "draw_selection", "draw_sweep"}
    assert (copy / FOLDER / "figures" / file_name(PLAN) / "levels" / "selection_0.35.png").exists()
    assert "from earlier settings" in snakemake(copy, **CONFIG)


def test_each_setting_reruns_only_what_depends_on_it(copy):
    tested = would_rerun(copy, alternative="less")
    assert {"test_precincts", "validate_fwer", "aggregate_regions"} <= tested
    assert not {"project", "score_districts", "import_map"} & tested
    write_study(copy, label="another label")
    assert {rule for rule in would_rerun(copy) if not rule.startswith("draw_")} <= DRAWING


def test_a_changed_file_is_read_again_and_a_faulty_one_loses_no_results(copy):
    before = tables_in(copy / FOLDER)
    toy.wide()[:-1].to_csv(copy / "mes données" / "plans.csv", index=False)
    output = snakemake(copy, succeeds=False, **CONFIG)
    assert "lacks 1 of the map's 48 precincts" in output.rpartition("\nerror: ")[2]
    assert "lacks 1 of" in (copy / FOLDER / "logs" / "import_ensemble.log").read_text("utf-8")
    assert not (copy / FOLDER / "stored" / "plans.npy").exists()
    assert tables_in(copy / FOLDER) == before


def test_a_killed_run_finishes_with_the_same_tables(finished, tmp_path):
    write_study(tmp_path)
    config = CONFIG | {"figure_formats": "[]"}
    command = snakemake_command(**config)
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.DEVNULL, start_new_session=True
    ) as process:
        while not (tmp_path / FOLDER / "logs" / "score_districts.log").exists():
            assert process.poll() is None
            time.sleep(0.01)
        os.killpg(process.pid, signal.SIGKILL)
    (tmp_path / FOLDER / "stored" / "scores.npz").write_text("half written")
    assert "--unlock" in snakemake(tmp_path, succeeds=False, **config)
    snakemake(tmp_path, "--unlock")
    snakemake(tmp_path, **config)
    assert tables_in(tmp_path / FOLDER) == tables_in(finished / FOLDER)


def test_snakemakes_own_report_has_the_captions(copy):
    snakemake(copy, "--report", "report.zip", **CONFIG)
    with zipfile.ZipFile(copy / "report.zip") as archive:
        page = archive.read("report/report.html").decode()
    assert "pFDR level of 0.2 hatched" in page
    assert "The projective average" in page
