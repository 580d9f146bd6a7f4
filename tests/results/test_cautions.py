import numpy as np
import pytest

import toy
from projavg._results.cautions import is_well_over, too_few_plans
from stages import TABLES


def test_too_small_for_the_level():
    assert list(too_few_plans(1000, [0.01, 0.05])) == []
    (caution,) = too_few_plans(999, [0.01, 0.05])
    assert "a level of 1%: it has 999 different plans, and 1% needs about 1,000" in caution


@pytest.mark.parametrize(
    ("rate", "plans", "expected"), [(0.09, 5000, True), (0.06, 10**6, False), (0.09, 100, False)]
)
def test_well_over_means_both_large_and_beyond_chance(rate, plans, expected):
    assert is_well_over(rate, 0.05, plans) == expected


def two_chains(run, tmp_path, second, **config):
    np.save(tmp_path / "first.npy", toy.plans(400))
    np.save(tmp_path / "second.npy", second)
    return run(config=config, ensemble=["first.npy", "second.npy"]).through()


def test_chains_from_one_distribution_agree(run, tmp_path):
    assert "disagree" not in two_chains(run, tmp_path, toy.plans(400, seed=0)).warnings


def test_chains_that_disagree_raise_false_alarms_unless_calibrated(run, tmp_path):
    mirrored = toy.plans(400).reshape(-1, 6, 8)
    mirrored[:, :2] = mirrored[:, :2, ::-1]
    done = two_chains(run, tmp_path, mirrored.reshape(400, -1))
    fwer = done.table("fwer").set_index(["procedure", "check", "level"]).fwer
    assert "the chains disagree" in done.warnings
    assert f"{fwer['st', 'held_out', 0.05]:.1%} of the time at a level of 5%" in done.warnings
    calibrated = two_chains(run, tmp_path, mirrored.reshape(400, -1), procedure="calibrated")
    assert "false alarms" not in calibrated.warnings


def test_pi0_is_blamed_where_the_selection_at_least_halves_without_it(run):
    levels = [0.05, 0.1, 0.2, 0.4, 0.8]
    done = run(config={"levels": levels}).through(TABLES[:-2])
    selected = done.table("sweep").pivot(index="level", columns="procedure", values="selected")
    fragile = (2 * selected.bh < selected.st).tolist()
    assert True in fragile and False in fragile
    for level, expected in zip(levels, fragile, strict=True):
        done.notes["warnings"].clear()
        done.script("assess_findings", levels=[level])
        assert ("rests on pi0" in done.warnings) == expected
