"""Seeded random ensembles, full of ties and repeats, against the exact definitions."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import brute_force
import projavg

ALTERNATIVES = ["two-sided", "greater", "less"]
LEVELS = [0.01, 0.05, 0.1, 0.2, 0.25, 0.4, 0.5, 0.75, 1]


def case(seed):
    """Values are tenths or thousandths, so that exact ties are inexact as floats."""
    rng = np.random.default_rng(seed)
    n, precincts, districts = rng.integers(2, 26), rng.integers(1, 14), rng.integers(1, 5)
    plans = rng.integers(0, districts, (n + 1, precincts))
    plans = np.sort(plans) if seed % 2 else plans
    grain = 10 if seed % 3 else 1000
    whole = rng.integers(-grain // 2, grain, (n + 1, districts))
    rows = np.append(rng.integers(0, n, n) if seed % 4 == 0 else np.arange(n), n)
    plans, whole = plans[rows], whole[rows]
    exact = brute_force.project(plans, [[Fraction(int(k), grain) for k in row] for row in whole])
    return plans, whole / grain, exact


def floats(fractions):
    return np.array(fractions, float)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("seed", range(40))
def test_projective_test(seed, alternative):
    plans, values, (*x, own) = case(seed)
    reference = brute_force.Reference(x, alternative)
    p = reference.p(own)
    first_half = [i < len(x) // 2 for i in range(len(x))]
    held_out = brute_force.held_out_least_q(x, first_half, alternative, "st")
    expected = {procedure: reference.q(p, procedure) for procedure in ("st", "bh")}
    expected["calibrated"] = brute_force.calibrated(expected["st"], held_out)
    for procedure, q in expected.items():
        arguments = (plans[:-1], values[:-1], plans[-1], values[-1], alternative)
        result = projavg.projective_test(*arguments, procedure=procedure, threads=1 + seed % 3)
        assert_array_equal(result.p, floats(p))
        assert_allclose(result.q, floats(q), rtol=1e-11)
        assert result.pi0 == pytest.approx(1 if procedure == "bh" else float(reference.pi0(p)))
        for level in LEVELS:
            assert result.select(level).tolist() == [one <= Fraction(str(level)) for one in q]
    assert_allclose(result.average, floats(reference.average), atol=1e-15)
    assert_allclose(result.sd, floats(x).std(axis=0), atol=1e-15)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("seed", range(40, 64))
def test_null_fwer(seed, alternative):
    plans, values, x = case(seed)
    chains = np.arange(len(x)) % 3  # interleaved, and the first of three is the first half
    least = {
        (check, procedure): least_q
        for procedure in ("st", "bh")
        for check, least_q in {
            "in_sample": brute_force.in_sample_least_q(x, alternative, procedure),
            "held_out": brute_force.held_out_least_q(
                x, (chains == 0).tolist(), alternative, procedure
            ),
        }.items()
    }
    for check in ("in_sample", "held_out"):
        least[check, "calibrated"] = brute_force.calibrated(
            least[check, "st"], least["held_out", "st"]
        )
    for (check, procedure), least_q in least.items():
        options = {"procedure": procedure, "check": check, "chains": chains}
        found = projavg.null_fwer(plans, values, LEVELS, alternative, **options)
        assert found.tolist() == [brute_force.fwer(least_q, level) for level in LEVELS]
