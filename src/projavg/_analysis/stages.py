"""The method's passes over the ensemble, for all of a study's statistics and plans."""

from typing import get_args

import numpy as np

from projavg._method import fdr, validation
from projavg._method.convergence import split_r_hat
from projavg._method.distribution import Alternative, Distribution
from projavg._model.arrays import Floats, Integers
from projavg._model.records import Contrasts, Projection, Scores, Tests, Validation

HISTOGRAM_BINS = 24
FWER_LEVELS = np.arange(1, 101) / 100


def project(plans: Integers, scores: Scores, chains: Integers, threads: int) -> Projection:
    parts = []
    for values in scores.values:
        distribution = Distribution.of(plans, values, threads)
        summary = distribution.summarise(bins=HISTOGRAM_BINS)
        parts.append(
            {
                "average": summary.average,
                "sd": summary.sd,
                "least": summary.least,
                "greatest": summary.greatest,
                "histograms": summary.histograms,
                "r_hat": split_r_hat(distribution, chains),
                "tolerance": distribution.tolerance,
                "order_statistics": np.quantile(np.sort(values), [0, 0.25, 0.5, 0.75, 1], axis=0),
            }
        )
    return Projection(**{key: np.array([part[key] for part in parts]) for key in parts[0]})


def run_tests(
    plans: Integers,
    scores: Scores,
    contrasts: Contrasts,
    alternative: Alternative,
    threads: int,
) -> Tests:
    n, outsiders = len(plans), len(scores.compared)
    p, st, bh = np.empty((3, *contrasts.value.shape))
    pi0 = np.empty(p.shape[:2])
    for s, values in enumerate(scores.values):
        distribution = Distribution.of(plans, values, threads)
        summary = distribution.summarise(alternative, compared=contrasts.value[s])
        r0, counts = fdr.null_rejections(summary.null_counts), summary.compared_counts
        # The lineup's draws are in the ensemble, so they have already counted themselves.
        counts[:outsiders] = fdr.outside_counts(counts[:outsiders], n)
        p[s] = counts / n
        for k, own in enumerate(counts):
            pi0[s, k], st[s, k], bh[s, k] = fdr.q_values(own, r0)
    return Tests(p, st, bh, pi0)


def validate(
    plans: Integers, scores: Scores, chains: Integers, alternative: Alternative, threads: int
) -> Validation:
    checks = []
    for values in scores.values:
        distribution = Distribution.of(plans, values, threads)
        in_sample = validation.in_sample(distribution, alternative)
        held_out = validation.held_out(distribution, alternative, chains)
        checks.append({"in_sample": in_sample, "held_out": held_out})
    least_q: dict[str, dict[str, Floats]] = {
        procedure: {
            check: np.array([own[check].under(procedure, own["held_out"].st) for own in checks])
            for check in get_args(validation.Check)
        }
        for procedure in fdr.PROCEDURES
    }
    fwer = {
        procedure: {
            check: np.array([fdr.fwer(own, FWER_LEVELS) for own in by_statistic])
            for check, by_statistic in by_check.items()
        }
        for procedure, by_check in least_q.items()
    }
    return Validation(least_q, FWER_LEVELS, fwer)
