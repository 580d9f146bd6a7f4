"""The Storey-Tibshirani procedure, as in Appendix C of McCartan (2024), and two stricter ones.

With n plans every p-value is some k / n, so a threshold γ is handled as the count k.
"""

from typing import Literal, get_args

import numpy as np

from projavg._model.arrays import Booleans, Floats, Integers

Procedure = Literal["st", "bh", "calibrated"]
PROCEDURES: tuple[Procedure, ...] = get_args(Procedure)

SIGNIFICANT_DIGITS = 12


def outside_counts(at_least_as_extreme: Integers, n: int) -> Integers:
    """n times p for a plan from outside the ensemble, which adds itself to the count."""
    return np.minimum(at_least_as_extreme + 1, n)


def null_rejections(null_counts: Integers) -> Floats:
    """R0(k / n) for k from 0 to n: how many precincts the average ensemble plan has at p ≤ γ."""
    return np.cumsum(null_counts) / (len(null_counts) - 1)


def estimate_pi0(rejected_at_half: Integers | int, r0: Floats) -> Floats:
    """min(1, (V - R(0.5)) / (V - R0(0.5))), or 1 if the denominator is 0."""
    precincts, n = r0[-1], len(r0) - 1
    expected = precincts - r0[n // 2]
    observed = precincts - np.asarray(rejected_at_half)
    return np.minimum(1, observed / expected) if expected > 0 else np.ones_like(observed)


def q_values(counts: Integers, r0: Floats) -> tuple[float, Floats, Floats]:
    """pi0, and the least pi0 * R0(γ) / R(γ) over γ ≥ p: with pi0 estimated, then with pi0 = 1."""
    n = len(r0) - 1
    rejections = np.cumsum(np.bincount(counts, minlength=n + 1))
    pi0 = float(estimate_pi0(rejections[n // 2], r0))
    ratios = r0 / np.maximum(rejections, 1)  # where R is 0, γ is below every p and is never used
    least = np.minimum.accumulate(ratios[::-1])[::-1][counts]
    return pi0, as_q(pi0 * least), as_q(least)


def as_q(estimate: Floats) -> Floats:
    """Cap at 1, and round off noise: a q that is 0.05 on paper must be selected at 0.05."""
    estimate = np.minimum(estimate, 1)
    magnitude = np.floor(np.log10(np.maximum(estimate, 1e-11)))
    scale = 10.0 ** (SIGNIFICANT_DIGITS - 1 - magnitude)
    return np.round(estimate * scale) / scale


def share_at_most(q: Floats, null_least_q: Floats) -> Floats:
    """(1 + #{null plans whose least q is at most this}) / (n + 1)."""
    return (1 + np.searchsorted(np.sort(null_least_q), q, side="right")) / (len(null_least_q) + 1)


def calibrate(q: Floats, held_out_least_q: Floats) -> Floats:
    """Raise each q to the rate at which held-out plans reach it."""
    return as_q(np.maximum(q, share_at_most(q, held_out_least_q)))


def select(q: Floats, level: float) -> Booleans:
    return q <= level


def fwer(least_q: Floats, levels: Floats) -> Floats:
    """The share of plans with any q at or under each level."""
    return np.searchsorted(np.sort(least_q), levels, side="right") / len(least_q)
