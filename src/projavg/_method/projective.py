"""Projective averages, contrasts and tests (McCartan 2024, Sections 2 and 3).

Throughout, `plans` is n × V with labels from 0 to d - 1, and `values` is n × d.
"""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from projavg._method import fdr, validation
from projavg._method.arguments import as_ensemble, as_labels, as_levels, as_values, check_choice
from projavg._method.contrast import standardise
from projavg._method.distribution import Alternative, Distribution
from projavg._method.threads import thread_count
from projavg._model.arrays import Booleans, Floats, Integers
from projavg._model.messages import InputError


@dataclass(frozen=True)
class ProjectiveTest:
    """A plan against an ensemble. Every array has one entry for each precinct."""

    value: Floats
    average: Floats
    sd: Floats
    contrast: Floats
    z: Floats
    p: Floats
    q: Floats
    pi0: float

    def select(self, level: float) -> Booleans:
        """The precincts with q ≤ `level`."""
        return fdr.select(self.q, float(as_levels(level)))


def projective_distribution(plans: ArrayLike, values: ArrayLike) -> Floats:
    """x[i, v], the value of the district that plan i puts precinct v in. It takes 8nV bytes."""
    plans, values = as_ensemble(plans, values)
    return np.take_along_axis(values, plans, axis=1)


def projective_average(
    plans: ArrayLike, values: ArrayLike, *, threads: int | None = None
) -> Floats:
    """The mean of x[:, v] for each precinct."""
    return Distribution.of(*as_ensemble(plans, values), thread_count(threads)).summarise().average


def projective_test(
    plans: ArrayLike,
    values: ArrayLike,
    plan: ArrayLike,
    plan_values: ArrayLike,
    alternative: Alternative = "two-sided",
    *,
    procedure: fdr.Procedure = "st",
    chains: ArrayLike | None = None,
    threads: int | None = None,
) -> ProjectiveTest:
    """Compare `plan`, whose districts have `plan_values`, with an ensemble that it is not part of.

    p = min(1, (1 + #{i: t[i, v] ≥ t0[v]}) / n), where t is |x - average| for "two-sided", x for
    "greater" and -x for "less". `procedure` is the paper's "st", "bh" (pi0 = 1) or "calibrated",
    which holds out half of the plans, by `chains` if each plan's chain is given.
    """
    distribution = _distribution(plans, values, alternative, procedure, threads)
    plan_values = as_values(plan_values, "plan_values", 1)
    value = plan_values[as_labels(plan, "plan", 1, len(plan_values))]
    if len(value) != distribution.precincts:
        raise InputError(
            f"`plan` has {len(value):,} precincts but `plans` has {distribution.precincts:,}."
        )

    summary = distribution.summarise(alternative, compared=value[None])
    contrast, z = standardise(value, summary.average, summary.sd, distribution.tolerance)
    counts = fdr.outside_counts(summary.compared_counts[0], summary.n)
    pi0, q, q_without_pi0 = fdr.q_values(counts, fdr.null_rejections(summary.null_counts))
    if procedure == "bh":
        pi0, q = 1.0, q_without_pi0
    elif procedure == "calibrated":
        q = fdr.calibrate(q, _held_out(distribution, alternative, chains).st)
    p = counts / summary.n
    return ProjectiveTest(value, summary.average, summary.sd, contrast, z, p, q, pi0)


def null_fwer(
    plans: ArrayLike,
    values: ArrayLike,
    levels: ArrayLike,
    alternative: Alternative = "two-sided",
    *,
    procedure: fdr.Procedure = "st",
    check: validation.Check = "in_sample",
    chains: ArrayLike | None = None,
    threads: int | None = None,
) -> Floats:
    """For each level, the share of the ensemble's own plans in which any precinct is selected.

    "in_sample" is the paper's check. "held_out" tests each half of the ensemble against the other.
    """
    levels = as_levels(levels)
    check_choice(check, "check", get_args(validation.Check))
    distribution = _distribution(plans, values, alternative, procedure, threads)
    if check == "in_sample" and procedure != "calibrated":
        return fdr.fwer(validation.in_sample(distribution, alternative).under(procedure), levels)
    held_out = _held_out(distribution, alternative, chains)
    tested = held_out if check == "held_out" else validation.in_sample(distribution, alternative)
    return fdr.fwer(tested.under(procedure, held_out.st), levels)


def _distribution(
    plans: ArrayLike, values: ArrayLike, alternative: str, procedure: str, threads: int | None
) -> Distribution:
    check_choice(alternative, "alternative", get_args(Alternative))
    check_choice(procedure, "procedure", fdr.PROCEDURES)
    return Distribution.of(*as_ensemble(plans, values), thread_count(threads))


def _held_out(
    distribution: Distribution, alternative: Alternative, chains: ArrayLike | None
) -> validation.LeastQ:
    n = len(distribution.distinct_plan)
    labels: Integers = np.zeros(n, int) if chains is None else np.asarray(chains)
    if labels.shape != (n,) or n < 2:
        raise InputError("Holding out needs two plans or more, and one entry of `chains` for each.")
    return validation.held_out(distribution, alternative, labels)
