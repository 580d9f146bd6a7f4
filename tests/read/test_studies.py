import re
from pathlib import Path

import pytest
import yaml

import toy
from processes import ROOT
from projavg import InputError
from projavg._commands.workflow.source_digest import reachable_sources
from projavg._model import study_spec as model
from projavg._model.naming import file_name
from projavg._model.schema import Strict
from projavg._model.settings import Settings, load_settings
from projavg._read.studies.loading import load_study, name_studies

STUDY = """\
map: {path: map.gpkg, id: GEOID}
ensemble: plans.csv
compare: enacted
statistics:
  share: ndv / (ndv + nrv)
"""


@pytest.fixture
def load(tmp_path):
    path = toy.study(tmp_path)

    def from_text(text, encoding="utf-8"):
        path.write_text(text, encoding)
        return load_study("toy", str(path), Settings())

    return from_text


def test_the_default_config_file_is_the_models_defaults():
    written = yaml.safe_load((ROOT / "config.yaml").read_text())
    assert written == Settings().model_dump()


def test_settings_arrive_as_text_from_the_command_line():
    settings = load_settings({"studies": "oregon", "levels": ["0.05", "1e-3", ".05", 1]})
    assert (settings.studies, settings.levels) == (["oregon"], [0.001, 0.05, 1])


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"level": 0.05}, "unknown key 'level'. Did you mean 'levels'"),
        ({"levels": [0.05, 5]}, r"must be in \(0, 1\], not 5"),
        ({"levels": 0}, r"must be in \(0, 1\], not 0"),
        ({"levels": "5%"}, "`levels`.*found '5%'"),
        ({"levels": []}, "`levels`.*at least 1"),
        ({"procedure": "storey"}, "'st', 'bh' or 'calibrated'"),
    ],
)
def test_faulty_settings(config, message):
    with pytest.raises(InputError, match=message):
        load_settings(config)


def test_paths_start_from_the_study_file(load, tmp_path):
    assert load(STUDY, "utf-16").files == [str(tmp_path / "map.gpkg"), str(tmp_path / "plans.csv")]


def test_yaml_leaves_ids_and_names_as_text(load):
    spec = load(STUDY.replace("id: GEOID", "id: NO, drop: [0101, 1e3, 12:30]")).spec
    assert (spec.map.id, spec.map.drop) == ("NO", ["0101", "1e3", "12:30"])


@pytest.mark.parametrize(
    "chains", ["[plans.csv, map.gpkg]", "[{path: plans.csv}, {path: map.gpkg}]"]
)
def test_a_list_of_chains(load, chains):
    paths = load(STUDY.replace("plans.csv", chains)).spec.ensemble.path
    assert [Path(path).name for path in paths] == ["plans.csv", "map.gpkg"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STUDY + "agregate: {}", "line 6: unknown key 'agregate'. Did you mean 'aggregate'"),
        (STUDY + "  x: {formula: a, pallete: party}", "line 6: unknown key 'pallete'"),
        (STUDY + "  share: ndv", "line 6: 'share' is given twice"),
        (STUDY + "  Share: ndv", "two entries of `statistics`"),
        (STUDY + "  x: ndv +", "line 6: .*'ndv \\+' cannot be read"),
        (STUDY + "\tx: ndv", "line 6: this is not valid YAML"),
        (STUDY + "version: 2", "Upgrade projavg"),
        (STUDY + "text: {encoding: klingon}", "no encoding 'klingon'"),
        (STUDY + "alarm: WY", "no ensemble for 'WY'"),
        (STUDY + "title: &a [*a]", "levels of nesting"),
        (STUDY.replace("compare: enacted\n", ""), "`compare` is missing"),
        (STUDY.replace("plans.csv", "plan.csv"), "line 2: there is no file .*plan.csv"),
        (STUDY.replace("plans.csv", "'{a}.csv'"), "braces"),
        (STUDY.replace("plans.csv", "{}"), "`path`, to read plans, or `sample`"),
        ("just words", "not a study file"),
        ("#" * 2**20 + "\n", "more than 1,048,576 characters"),
    ],
    ids=lambda text: text[-25:],
)
def test_faulty_study_files(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_one_fault_hides_no_other(load):
    with pytest.raises(InputError) as caught:
        load(
            STUDY.replace("plans.csv", "{path: gone.csv, thin: 0, burnin: 5}")
            + "  x: a +\ntitel: A"
        )
    assert sorted(re.findall(r"line (\d)", str(caught.value))) == ["2", "2", "2", "6", "7"]


def test_naming_studies():
    named = name_studies(["demo", "a/New York.yaml", "alarm:nc", "alarm:all"])
    assert list(named)[:4] == ["demo", "New York", "alarm_NC", "alarm_AL"]
    assert len(named) == 2 + 44
    with pytest.raises(InputError, match="would share the results folder"):
        name_studies(["a/state.yaml", "b/State.yml"])
    with pytest.raises(InputError, match="Did you mean 'oregon'"):
        load_study("oregan", "oregan", Settings())


def test_labels_become_safe_and_distinct_file_names():
    labels = ["a/b", "a_b", "a$b", "..", ".", "-rf", "{x}", "x" * 300, "x" * 301, "Doña Ana"]
    names = [file_name(label) for label in labels]
    assert len(set(names)) == len(labels)
    assert all(re.fullmatch(r"\w[\w .+-]{0,60}", name) for name in names)
    assert names[-1] == "Doña Ana"


def test_a_script_reruns_for_the_code_it_reaches_and_no_other():
    def reached(script):
        return {path.name for path in reachable_sources(ROOT / "scripts" / f"{script}.py")}

    assert {"kernels.py", "fdr.py"} <= reached("test_precincts")
    assert not {"painting.py", "jsonl.py"} & reached("test_precincts")
    assert "ben.py" in reached("import_ensemble")  # imported only when needed
    assert "map.js" in reached("write_report")


def test_every_key_is_documented():
    text = (ROOT / "docs" / "configuration.md").read_text("utf-8")
    models = [Settings, *(m for m in Strict.__subclasses__() if m.__module__ == model.__name__)]
    keys = {key for one in models for key in one.model_fields}
    assert {key for key in keys if not re.search(rf"`(\w+\.)*{key}\b", text)} == set()
