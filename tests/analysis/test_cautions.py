from dataclasses import replace

import numpy as np
import pytest

import toy
from projavg._analysis.cautions import is_well_over, too_few_plans
from projavg._model.records import RegionTables


def test_too_small_for_the_level():
    assert list(too_few_plans(1000, [0.01, 0.05])) == []
    (caution,) = too_few_plans(999, [0.01, 0.05])
    assert "a level of 1%: it has 999 different plans, and 1% needs about 1,000" in caution.text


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


@pytest.mark.parametrize(
    ("procedure", "under_bh", "expected"), [("st", 4, True), ("st", 5, False), ("bh", 4, False)]
)
def test_a_selection_rests_on_pi0_if_under_half_is_left_without_it(
    run, procedure, under_bh, expected
):
    done = run(config={"levels": 0.05, "procedure": procedure}).through(["apply_procedures"])
    precinct = np.arange(48).reshape(1, 1, -1)
    q = {"st": np.where(precinct < 10, 0.01, 1), "bh": np.where(precinct < under_bh, 0.05, 1)}
    q["calibrated"] = q["st"]
    replace(done.results.q_values, by_procedure=q).save(done.folder / "stored" / "q_values.npz")
    done.script("assess_findings")
    assert ("the number selected is 4 rather than 10 at 5%" in done.warnings) == expected
    assert ("enacted rests on pi0" in done.warnings) == expected


def test_a_region_selected_only_through_pi0_is_not_marked(run):
    done = run(config={"levels": 0.05}).through(["aggregate_regions"])
    entry = {"by": "town", "statistic": "x", "q": np.zeros(3), "q_bh": np.array([0.01, 0.4, 0.4])}
    RegionTables([entry]).save(done.folder / "stored" / "regions.npz")
    done.script("assess_findings")
    assert done.results.at(0.05).regions[0].tolist() == [True, False, False]
    assert "q for 'x by town' rests on pi0" in done.warnings
