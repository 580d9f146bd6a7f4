from pathlib import Path

import pytest

import toy
from projavg._commands.cli import main


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    toy.study(tmp_path)
    monkeypatch.chdir(tmp_path)


def test_check_reports_every_problem_at_once(tmp_path, capsys):
    toy.wide()[1:].to_csv("short.csv", index=False)
    toy.study(
        tmp_path,
        ensemble="short.csv",
        compare=["absent.csv", "ndv_plan", "enacted"],
        statistics={"a": "ndvv", "b": "nrv / (", "c": "county + nrvv"},
        aggregate={"by": ["town"], "weight": "votes"},
        titel="",
    )
    before = set(tmp_path.iterdir())
    assert main(["check", "toy.yaml"]) == 1
    printed = capsys.readouterr().out
    assert "toy.yaml: 9 problems" in printed
    for cause in (
        "absent.csv",
        "'0101'",
        "'ndvv'",
        "'nrv / ('",
        "'county'",
        "'nrvv'",
        "'town'",
        "'votes'",
        "'titel'",
    ):
        assert cause in printed
    assert set(tmp_path.iterdir()) == before


def test_check_goes_on_past_a_faulty_join(tmp_path, capsys):
    for name in "ab":
        Path(f"{name}.csv").write_text("GEOID,x\n0101,1\n")
    toy.study(tmp_path, map={"path": "map.gpkg", "join": ["a.csv", "b.csv"]}, compare="enactd")
    assert main(["check", "toy.yaml"]) == 1
    assert "3 problems" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"figures": {"inset": {"center": [10, 50]}}}, "is off the map"),
        ({"map": {"path": "map.gpkg", "cities": "plans.csv"}}, "needs the columns `name`"),
        ({"statistics": {"x": "log(ndv - ndv)"}}, "undefined for"),
        ({"ensemble": {"sample": {"districts": 47}}}, "more people than one of 47"),
        ({"ensemble": {"path": "plans.csv", "burn_in": 60}}, "burn_in"),
    ],
)
def test_check_finds_whatever_would_stop_the_run(tmp_path, capsys, changes, cause):
    toy.study(tmp_path, **changes)
    assert main(["check", "toy.yaml"]) == 1
    printed = capsys.readouterr().out
    assert (cause in printed, "1 problem" in printed) == (True, True), printed


def test_check_takes_added_plans(capsys):
    assert main(["check", "toy.yaml", "--compare", "absent.geojson"]) == 1
    assert "--compare: there is no file absent.geojson" in capsys.readouterr().out
