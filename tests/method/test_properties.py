"""What must hold of any ensemble, and the fast path against `definitions.py`."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

import projavg
from projavg._method import definitions, validation
from projavg._method.distribution import Distribution
from projavg._method.districts import weighted_mean
from projavg._model.choices import ALTERNATIVES

alternatives = st.sampled_from(ALTERNATIVES)


@st.composite
def studies(draw):
    """The last plan is the compared one. Values are tenths, so that ties are many and inexact."""
    n, precincts, d = draw(st.integers(3, 16)), draw(st.integers(1, 12)), draw(st.integers(1, 4))
    plans = draw(arrays(int, (n, precincts), elements=st.integers(0, d - 1), fill=st.nothing()))
    tenths = draw(arrays(int, (n, d), elements=st.integers(-5, 12), fill=st.nothing()))
    return plans, tenths / 10


def outcome(plans, values, alternative):
    test = projavg.projective_test(plans[:-1], values[:-1], plans[-1], values[-1], alternative)
    return test.to_frame().to_numpy()


@given(studies(), alternatives)
def test_the_fast_path_is_the_definitions(study, alternative):
    plans, values = study
    *x, x0 = definitions.projective_distribution(plans, values)
    x = np.array(x)
    p, null_p = definitions.p_values(x0, x, alternative), definitions.null_p_values(x, alternative)
    q = definitions.q_values(p, null_p, pi0 := definitions.pi0(p, null_p))

    test = projavg.projective_test(plans[:-1], values[:-1], plans[-1], values[-1], alternative)
    assert_array_equal(test.p, p)
    assert_allclose([*test.q, test.pi0], [*q, pi0], rtol=1e-10)
    assert_allclose(test.contrast, definitions.projective_contrast(x0, x), atol=1e-12)
    if (test.sd > 0).all():
        assert_allclose(test.z, definitions.z_scores(x0, x), atol=1e-9)
    fast = validation.in_sample(
        Distribution.of(plans[:-1].astype("u1"), values[:-1], 1), alternative
    )
    assert_allclose(fast.st, definitions.least_null_q(null_p), rtol=1e-10)


@given(studies(), alternatives, st.randoms())
def test_relabelling_districts_changes_nothing(study, alternative, random):
    plans, values = study
    labels = np.array([random.sample(range(len(row)), len(row)) for row in values])
    relabelled = np.take_along_axis(labels, plans, axis=1)
    moved = np.take_along_axis(values, np.argsort(labels), axis=1)
    assert_array_equal(outcome(relabelled, moved, alternative), outcome(plans, values, alternative))


@given(studies(), alternatives, st.data())
def test_reordering_precincts_reorders_the_results(study, alternative, data):
    plans, values = study
    order = data.draw(st.permutations(range(plans.shape[1])))
    expected = outcome(plans, values, alternative)[order]
    assert_array_equal(outcome(plans[:, order], values, alternative), expected)


@given(studies(), alternatives, st.data())
def test_reordering_plans_changes_nothing(study, alternative, data):
    plans, values = study
    order = [*data.draw(st.permutations(range(len(plans) - 1))), -1]
    expected = outcome(plans, values, alternative)
    assert_array_equal(outcome(plans[order], values[order], alternative), expected)


@given(st.lists(st.tuples(st.floats(-9, 9), st.integers(0, 3), st.floats(0.01, 1e6)), min_size=1))
def test_the_weighted_mean_is_the_definitions(rows):
    values, regions, weights = map(np.array, zip(*rows, strict=True))
    regions = np.unique(regions, return_inverse=True)[1]
    expected = definitions.aggregate(values, regions, weights)
    assert_allclose(weighted_mean(values, regions, weights), expected, atol=1e-9)
