"""Four plans of three precincts, worked out on paper.

plan   districts   values     x
1      0 0 1       .2 .8      .2 .2 .8
2      0 1 1       .4 .6      .4 .6 .6
3      0 1 1       .4 .6      .4 .6 .6
4      0 1 0       .6 .2      .6 .2 .6
                   average    .4 .4 .65
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import projavg

PLANS = [[0, 0, 1], [0, 1, 1], [0, 1, 1], [0, 1, 0]]
VALUES = [[0.2, 0.8], [0.4, 0.6], [0.4, 0.6], [0.6, 0.2]]
PLAN, PLAN_VALUES = [0, 1, 1], [0.9, 0.6]


def test_distribution_and_average():
    x = [[0.2, 0.2, 0.8], [0.4, 0.6, 0.6], [0.4, 0.6, 0.6], [0.6, 0.2, 0.6]]
    assert_array_equal(projavg.projective_distribution(PLANS, VALUES), x)
    assert_allclose(projavg.projective_average(PLANS, VALUES), [0.4, 0.4, 0.65])


def test_two_sided():
    result = projavg.projective_test(PLANS, VALUES, PLAN, PLAN_VALUES)
    assert_allclose(result.sd, np.sqrt([0.02, 0.04, 0.0075]))
    assert_allclose(result.contrast, [0.5, 0.2, -0.05])
    assert_allclose(result.z, [0.5 / 0.02**0.5, 1, -0.05 / 0.0075**0.5])
    assert_array_equal(result.p, [1 / 4, 1, 1])
    # Null counts are 2 4 4 2, 4 4 4 4 and 1 4 4 4: R0(1/4) = 1/4, R0(1/2) = 3/4, R0(1) = 3.
    assert result.pi0 == pytest.approx((3 - 1) / (3 - 3 / 4))
    assert_allclose(result.q, [2 / 9, 8 / 9, 8 / 9])
    assert result.select(0.25).tolist() == [True, False, False]


@pytest.mark.parametrize(
    ("alternative", "p"), [("greater", [1 / 4, 3 / 4, 1]), ("less", [1, 1, 1])]
)
def test_one_sided(alternative, p):
    assert_array_equal(projavg.projective_test(PLANS, VALUES, PLAN, PLAN_VALUES, alternative).p, p)


def test_a_q_equal_to_the_level_is_selected():
    result = projavg.projective_test(PLANS, VALUES, PLAN, PLAN_VALUES, procedure="bh")
    assert result.q[0] == 0.25
    assert result.select(0.25)[0]


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("size", [0.3, 3e-9, 3e9])
def test_rounding_error_is_no_discovery(alternative, size):
    noise = np.random.default_rng(0).integers(-2, 3, (500, 1)) * np.spacing(size)
    plans = np.zeros((500, 4), int)
    for own in (size - 3 * np.spacing(size), size + 3 * np.spacing(size)):
        result = projavg.projective_test(plans, size + noise, plans[0], [own], alternative)
        assert_array_equal([result.p, result.q], 1)
        assert_array_equal([result.sd, result.contrast, result.z], 0)


def test_a_precinct_that_never_varies_has_infinite_z_if_the_plan_differs():
    result = projavg.projective_test([[0, 1]] * 9, [[0.1, 0.7]] * 9, [0, 1], [0.2, 0.6])
    assert result.z.tolist() == [np.inf, -np.inf]
    assert_allclose(result.p, 1 / 9)


def test_the_compared_plan_may_have_another_number_of_districts():
    result = projavg.projective_test(PLANS, VALUES, [0, 1, 2], [0.1, 0.2, 0.3])
    assert_allclose(result.contrast, [-0.3, -0.2, -0.35])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"plans": np.array(PLANS) + 1}, "subtract 1"),
        ({"plans": np.array(PLANS, np.int8) - 1}, "run from -1 to 0"),
        ({"plans": np.array(PLANS) / 2}, "whole numbers"),
        ({"plans": np.where(PLANS, np.nan, 0)}, "whole numbers"),
        ({"plans": np.transpose(PLANS)}, "3 rows but `values` has 4"),
        ({"plans": [[0, 1], [0]]}, "rectangular"),
        ({"plans": np.ma.masked_equal(PLANS, 1)}, "masked"),
        ({"plans": np.empty((0, 3))}, "non-empty"),
        ({"values": np.where(np.eye(4, 2), np.nan, 1)}, r"values\[0, 0\] is nan"),
        ({"plan": [0, 1]}, "2 precincts but `plans` has 3"),
        ({"plan": [0, 1, 2]}, "`plan` must have labels from 0 to 1"),
        ({"alternative": "two_sided"}, "Did you mean 'two-sided'"),
        ({"procedure": "calibrated", "chains": [0, 1]}, "one entry of `chains`"),
        ({"threads": 0}, "at least 1"),
    ],
)
def test_bad_arguments_are_named(change, message):
    arguments = {"plans": PLANS, "values": VALUES, "plan": PLAN, "plan_values": PLAN_VALUES}
    with pytest.raises(projavg.InputError, match=message):
        projavg.projective_test(**arguments | change)


@pytest.mark.parametrize("level", [0, 5, -0.1, np.nan])
def test_a_level_must_be_a_share(level):
    with pytest.raises(projavg.InputError, match=r"in \(0, 1\]"):
        projavg.null_fwer(PLANS, VALUES, [level])


def test_ties_survive_rounding_when_most_plans_score_zero():
    values = np.array(
        [[0.0]] * 7 + [[0.1], [0.2], [0.7]]
    )  # the average is 0.1, as far from 0 as from 0.2
    for own in (0.0, 0.2, 0.1 + 0.2 - 0.1):
        assert projavg.projective_test(np.zeros((10, 1)), values, [0], [own]).p == 1
