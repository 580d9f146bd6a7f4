import json
from pathlib import Path

import pytest
import yaml

import formats
import toy
from projavg._commands.cli import _parser, main
from projavg._commands.run import snakemake_command
from stages import Run


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    toy.study(tmp_path)
    monkeypatch.chdir(tmp_path)


def drafted(*arguments, output="study.yaml"):
    assert main(["init", *arguments, "-o", output]) == 0
    assert main(["check", output]) == 0
    return yaml.safe_load(Path(output).read_text("utf-8"))


def test_init_drafts_a_study_that_runs_and_lists_its_guesses(capsys):
    study = drafted("map.gpkg", "plans.csv", output="studies/mine.yaml")
    assert (study["map"]["path"], study["compare"]) == ("../map.gpkg", ["enacted"])
    printed = capsys.readouterr().out
    assert all(
        guess in printed
        for guess in ("'GEOID'", "'pop'", "'enacted'", "'ndv' and 'nrv'", "'county'")
    )
    table = Run(Path("studies/mine.yaml")).through().table("precincts")
    assert list(table.statistic.unique()) == ["dem_share", "dem_win", "compactness"]


@pytest.mark.parametrize(
    "votes",
    [
        ("G20PREDBID", "G20PRERTRU"),
        ("PRES16D", "PRES16R"),
        ("pre_20_dem_bid", "pre_20_rep_tru"),
        ("2020 Dem", "2020 Rep"),
    ],
)
def test_init_recognises_votes(votes):
    toy.precincts().rename(columns=dict(zip(("ndv", "nrv"), votes, strict=True))).to_file("a.gpkg")
    formula = drafted("a.gpkg", "plans.csv")["statistics"]["dem_share"]["formula"]
    assert formula.replace("`", "") == "{0} / ({0} + {1})".format(*votes)


def test_init_finds_the_id_that_the_ensemble_uses():
    toy.precincts().rename(columns={"GEOID": "code"}).assign(
        GEOID=[f"x{i}" for i in range(48)]
    ).to_file("a.gpkg")
    assert drafted("a.gpkg", "plans.csv")["map"]["id"] == "code"


def test_init_without_an_ensemble_samples():
    assert drafted("map.gpkg")["ensemble"]["sample"]["districts"] == 3


def test_init_prefers_stored_reference_plans(tmp_path):
    assert drafted("map.gpkg", formats.rds(tmp_path, toy.plans())["path"])["compare"] == ["old"]


def test_init_overwrites_nothing_and_writes_nothing_on_failure(capsys):
    before = Path("toy.yaml").read_bytes()
    assert main(["init", "map.gpkg", "plans.csv", "-o", "toy.yaml"]) == 1
    assert main(["init", "plans.csv", "map.gpkg"]) == 1
    assert Path("toy.yaml").read_bytes() == before
    assert not Path("study.yaml").exists()
    assert "is a map, not an ensemble" in capsys.readouterr().err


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


def test_run_merges_its_settings_with_those_for_snakemake():
    options = _parser().parse_args(["run", "a, b.yaml", "--levels", "0.1"])
    command = snakemake_command(options, ["--config", "seed=3", "-k"])
    assert command.count("--config") == 1
    assert command[-4:] == [
        f"studies={json.dumps(['a, b.yaml'])}",
        'levels=["0.1"]',
        "seed=3",
        "-k",
    ]


@pytest.mark.parametrize(
    ("decoy", "wanted"), [("{}_pct", "{}_votes"), ("PRES96{}", "PRES20{}"), ("reg_{}", "votes_{}")]
)
def test_init_prefers_recent_counts_of_votes(decoy, wanted):
    table = toy.precincts()
    for party, column in (("dem", "ndv"), ("rep", "nrv")):
        table[decoy.format(party)], table[wanted.format(party)] = (
            table[column] / 7,
            table.pop(column),
        )
    table.assign(cd_2010=table.enacted, cd_2020=table.pop("enacted")).to_file("a.gpkg")
    study = drafted("a.gpkg", "plans.csv")
    assert study["statistics"]["dem_share"]["formula"].startswith(wanted.format("dem"))
    assert study["compare"] == ["cd_2020"]
