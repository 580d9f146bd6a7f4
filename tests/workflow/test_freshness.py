"""What counts as a change: of code, and of a file."""

import os
import shutil
from pathlib import PureWindowsPath

import pytest

import toy
from processes import ROOT
from projavg._commands.workflow import freshness, source_digest
from projavg._model import hashing
from projavg._model.study import Study


@pytest.fixture
def recipes(run, tmp_path, monkeypatch):
    """Each rule's recipe, by a copy of the source that the test may edit."""
    for name in ("src", "scripts"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for module in (source_digest, freshness):
        monkeypatch.setattr(module, "PACKAGE", tmp_path / "src" / "projavg")
    monkeypatch.chdir(tmp_path)
    done = run(ensemble={"sample": {"districts": 3}})
    steps = done.steps.in_order([done.step("record_provenance")])
    for step in steps:
        step.script = tmp_path / "scripts" / step.script.name

    def current():
        judge = freshness.Freshness()
        return {step.rule: judge.recipe(step) for step in steps}

    return current


def changed_by(recipes, path, addition):
    before = recipes()
    with path.open("a") as file:
        file.write(addition)
    return {rule for rule, recipe in recipes().items() if recipe != before[rule]}, set(before)


def test_a_job_is_redone_for_the_code_that_it_reaches_and_no_other(recipes, tmp_path):
    package = tmp_path / "src" / "projavg"
    assert changed_by(recipes, package / "_model" / "messages.py", "# A comment.\n")[0] == set()
    for shared in ("scripts/_job.py", "src/projavg/_model/receipts.py"):
        changed, every = changed_by(recipes, tmp_path / shared, "X = 1\n")
        assert every - changed == {"sample"}
    assert changed_by(recipes, package / "_sampling" / "recom.py", "X = 1\n")[0] == {"sample"}
    assert changed_by(recipes, package / "_present/report/assets/map.js", "x\n")[0] == {
        "write_report"
    }
    assert changed_by(recipes, package / "_read/ensembles/ben.py", "X = 1\n")[0] == {
        "import_ensemble"
    }
    changed, _ = changed_by(recipes, package / "_method" / "kernels" / "sweep.py", "X = 1\n")
    assert ("test_precincts" in changed, "draw_sweep" in changed) == (True, False)


def test_every_part_of_a_shapefile_is_an_input(run, tmp_path):
    toy.precincts().to_file(tmp_path / "map.shp")
    read = run(map="map.shp").step("import_map").users_files
    assert {path.rpartition(".")[2] for path in read} == {"shp", "shx", "dbf", "prj", "cpg"}


def test_a_large_file_is_hashed_again_only_once_it_has_changed(tmp_path, monkeypatch):
    (path := tmp_path / "large").write_bytes(b"a" * 2**21)
    hashed, sha256 = [], hashing.sha256
    monkeypatch.setattr(hashing, "sha256", lambda path: hashed.append(path) or sha256(path))
    monkeypatch.setattr(hashing, "_SETTLED_NS", 0)
    first = hashing.remembered_sha256(path, tmp_path / "memory")
    assert (hashing.remembered_sha256(path, tmp_path / "memory"), len(hashed)) == (first, 1)
    before = path.stat()
    while path.stat().st_ctime_ns == before.st_ctime_ns:  # what _SETTLED_NS waits for
        path.write_bytes(b"b" * 2**21)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert hashing.remembered_sha256(path, tmp_path / "memory") == sha256(path) != first


def test_input_functions_give_forward_slashes_on_windows_too(run, monkeypatch):
    monkeypatch.setattr(Study, "map_files", [r"C:\data\map.gpkg"])
    monkeypatch.setattr("projavg._commands.workflow.steps.PurePath", PureWindowsPath)
    done = run(ensemble={"sample": {"districts": 3}})
    done._globals["RESULTS"] = PureWindowsPath(r"C:\my results\here")
    assert done.step("import_map").users_files == ["C:/data/map.gpkg"]
    assert (
        done.step("import_ensemble").input["samples"][0]
        == "C:/my results/here/toy/samples/chain_1.npy"
    )
    inputs = done.step("record_provenance").input["outputs"]
    assert [path for path in inputs if "\\" in path] == [] != inputs
