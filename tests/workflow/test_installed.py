"""The package as a user installs it, away from the checkout."""

import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from processes import ROOT, execute

FIGURES = 11 + 2 + 2  # the paper's panels, a map for each level, the sweep and the intervals


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The files of this checkout as they stand, committed to a repository of their own."""
    copy = tmp_path_factory.mktemp("source") / "projavg"
    junk = shutil.ignore_patterns(".*", "__pycache__", "results", "data", "tests", "docs")
    shutil.copytree(ROOT, copy, ignore=junk)
    identity = ["-c", "user.name=projavg", "-c", "user.email=projavg@example.invalid"]
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
        execute(["git", *identity, *arguments], copy)
    return copy


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs_in_an_empty_folder(source, repository, tmp_path):
    environment, folder = tmp_path / "environnement à part", tmp_path / "empty"
    folder.mkdir()
    subprocess.check_call([sys.executable, "-m", "venv", environment])
    pip = [environment / "bin" / "python", "-m", "pip", "--quiet"]
    target = f"git+{repository.as_uri()}"
    if source == "wheel":
        execute([*pip, "wheel", "--no-deps", repository], tmp_path)
        (target,) = tmp_path.glob("*.whl")
    execute([*pip, "install", "--constraint", ROOT / "envs" / "requirements.txt", target], tmp_path)

    before = snapshot(environment)
    variables = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    output = execute([environment / "bin" / "projavg", "run"], folder, env=variables)
    assert snapshot(environment) == before
    assert "demo: open results/demo/report.html" in output
    results = folder / "results" / "demo"
    assert [len(list(results.rglob(f"*.{kind}"))) for kind in ("pdf", "png")] == [FIGURES] * 2
    assert "fictional" in (results / "report.html").read_text("utf-8")
    summary = pd.read_csv(results / "tables" / "summary.csv").iloc[0]
    assert (summary.plans, summary.chains) == (2000, 2)
    assert summary.omnibus_p < 0.01  # the gerrymander is found
    assert summary.max_r_hat < 1.05
    shutil.rmtree(environment)
