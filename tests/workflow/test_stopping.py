import pytest

import toy
from processes import ROOT, snakemake


def test_lint_is_clean():
    assert "good condition" in snakemake(ROOT, "--lint")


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
        assert str(tmp_path / "data" / "alarm" / f"OR_cd_2020_{name}") in error
