import pytest

import toy
from processes import projavg, snakemake


def test_lint_is_clean(tmp_path):
    assert "good condition" in snakemake(tmp_path, "--lint")


def test_conda_is_refused_with_the_way_round(tmp_path):
    assert "envs/conda.yaml" in snakemake(tmp_path, "--use-conda", succeeds=False)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"level": 0.05}, "unknown key 'level'. Did you mean 'levels'?"),
        ({"levels": "[0.05,1.5]"}, "A level must be in (0, 1], not 1.5"),
        ({"studies": "oregan"}, "Did you mean 'oregon'?"),
        ({"studies": "toy.yaml"}, "there is no file absent.csv"),
    ],
)
def test_faulty_settings_stop_before_anything_is_written(tmp_path, config, message):
    toy.study(tmp_path, ensemble="absent.csv")
    assert message in snakemake(tmp_path, succeeds=False, **config)
    assert not (tmp_path / "results").exists()


def test_offline_it_says_which_files_to_put_where(tmp_path):
    error = snakemake(tmp_path, succeeds=False, studies="oregon").rpartition("\nerror: ")[2]
    assert "may be offline" in error
    for name in ("map.rds", "plans.rds", "stats.csv"):
        assert str(tmp_path / "data" / "alarm" / "14.0" / f"OR_cd_2020_{name}") in error


def test_a_failed_run_ends_on_its_cause_alone(tmp_path):
    toy.study(tmp_path, compare="enactd")
    lines = projavg(tmp_path, "run", "toy.yaml", "--no-figures", succeeds=False).splitlines()
    assert (lines[-1].endswith("Did you mean 'enacted'?"), len(lines) < 7) == (True, True), lines
    assert "Error in rule" in projavg(tmp_path, "run", "toy.yaml", "--verbose", succeeds=False)


def test_a_bare_run_beside_a_study_file_says_that_it_runs_the_demo(tmp_path):
    toy.study(tmp_path)
    assert "Running the demo, not 'toy.yaml'" in projavg(tmp_path, "run", "--", "--dry-run")
