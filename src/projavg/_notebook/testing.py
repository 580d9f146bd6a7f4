"""Projective averages, contrasts and tests. `_method/definitions.py` defines them.

Throughout, `plans` is n × V with labels from 0 to d - 1, or an `Ensemble`, and `values` is n × d.
"""

import sys
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from projavg._analysis import cautions
from projavg._method import definitions, fdr, validation
from projavg._method.contrast import standardise
from projavg._method.convergence import split_r_hat
from projavg._method.distribution import Distribution
from projavg._method.districts import DistrictContrasts, Districts
from projavg._method.testing import Tested, run_test
from projavg._method.threads import thread_count
from projavg._model.arrays import Floats, Integers
from projavg._model.choices import (
    ALTERNATIVES,
    CHECKS,
    DEFAULT_LEVELS,
    PROCEDURES,
    Alternative,
    Check,
    Procedure,
)
from projavg._model.messages import InputError
from projavg._notebook.arguments import as_ensemble, as_labels, as_levels, as_values, check_choice
from projavg._notebook.ensemble import Ensemble
from projavg._notebook.result import ProjectiveTest

if TYPE_CHECKING:
    import pandas as pd

Plans = ArrayLike | Ensemble


def projective_distribution(plans: Plans, values: ArrayLike) -> Floats:
    """x[i, v], the value of the district that plan i puts precinct v in. It takes 8nV bytes."""
    return definitions.projective_distribution(*as_ensemble(plans, values))


def projective_average(plans: Plans, values: ArrayLike, *, threads: int | None = None) -> Floats:
    """The mean of x[:, v] for each precinct."""
    return _distribution(plans, values, threads).summarise().average


def projective_test(
    plans: Plans,
    values: ArrayLike,
    plan: ArrayLike,
    plan_values: ArrayLike,
    alternative: Alternative = "two-sided",
    *,
    procedure: Procedure = "st",
    chains: ArrayLike | None = None,
    threads: int | None = None,
) -> ProjectiveTest:
    """Compare `plan`, whose districts have `plan_values`, with an ensemble that it is not part of.

    p = min(1, (1 + #{i: t[i, v] ≥ t0[v]}) / n), where t is |x - average| for "two-sided", x for
    "greater" and -x for "less". `procedure` is the paper's "st", "bh" (pi0 = 1) or "calibrated",
    which holds out half of the plans, by `chains` if each plan's chain is given.
    """
    check_choice(alternative, "alternative", ALTERNATIVES)
    check_choice(procedure, "procedure", PROCEDURES)
    distribution, ids = _distribution(plans, values, threads), _ids(plans, values, plan)
    plan, plan_values = _compared(plan, plan_values, ids, distribution.precincts)
    value = plan_values[plan]

    test = run_test(distribution, value[None], alternative)
    held_out = None
    if procedure == "calibrated":
        held_out = validation.held_out(distribution, alternative, _chains(plans, chains)).st
    q = fdr.under(procedure, test.st[0], test.bh[0], held_out)
    contrast, z = standardise(value, test.average, test.sd, distribution.tolerance)
    pi0 = fdr.pi0_under(procedure, float(test.pi0[0]))
    result = ProjectiveTest(value, test.average, test.sd, contrast, z, test.p[0], q, pi0)
    warn = partial(_warnings, plans, values, chains, alternative, procedure, threads, test, q)
    return result._knowing(ids, warn)


def district_test(
    plans: Plans,
    values: ArrayLike,
    plan: ArrayLike,
    plan_values: ArrayLike,
    weights: ArrayLike | None = None,
    alternative: Alternative = "two-sided",
    *,
    threads: int | None = None,
) -> "pd.DataFrame":
    """Test each of `plan`'s own districts against all the simulated plans' own.

    A district's contrast is its value less the mean, by `weights`, of the projective average over
    its precincts. q is Benjamini and Hochberg's.
    """
    import pandas as pd

    from projavg._notebook.order import in_map_order

    check_choice(alternative, "alternative", ALTERNATIVES)
    ids, (labels, numbers) = _ids(plans, values, plan), as_ensemble(plans, values)
    plan, plan_values = _compared(plan, plan_values, ids, precincts := labels.shape[1])
    weights = in_map_order(weights, pd.RangeIndex(precincts) if ids is None else ids, "weights")
    weights = np.ones(precincts) if weights is None else as_values(weights, "weights", 1)
    if len(weights) != precincts or weights.min() < 0 or not weights.any():
        raise InputError("`weights` needs a number for each precinct, none negative and not all 0.")
    if len(np.unique(plan)) < len(plan_values):
        raise InputError(
            "`plan` leaves a district empty. Number its districts from 0, with no gaps."
        )

    districts = Districts(labels, numbers.shape[1], thread_count(threads))
    average = projective_average(labels, numbers, threads=threads)
    test = DistrictContrasts(districts, numbers, average, weights).test(
        plan, plan_values, alternative
    )
    return pd.DataFrame(asdict(test)).rename_axis("district")


def null_fwer(
    plans: Plans,
    values: ArrayLike,
    levels: ArrayLike,
    alternative: Alternative = "two-sided",
    *,
    procedure: Procedure = "st",
    check: Check = "in_sample",
    chains: ArrayLike | None = None,
    threads: int | None = None,
) -> Floats:
    """For each level, the share of the ensemble's own plans in which any precinct is selected.

    "in_sample" is the paper's check. "held_out" tests each half of the ensemble against the other.
    """
    levels = as_levels(levels)
    check_choice(alternative, "alternative", ALTERNATIVES)
    check_choice(procedure, "procedure", PROCEDURES)
    check_choice(check, "check", CHECKS)
    distribution, held_out = _distribution(plans, values, threads), None
    if check == "held_out" or procedure == "calibrated":
        held_out = validation.held_out(distribution, alternative, _chains(plans, chains))
    tested = (
        held_out
        if held_out and check == "held_out"
        else validation.in_sample(distribution, alternative)
    )
    return fdr.fwer(fdr.under(procedure, *tested, held_out.st if held_out else None), levels)


def _warnings(
    plans: Plans,
    values: ArrayLike,
    chains: ArrayLike | None,
    alternative: Alternative,
    procedure: Procedure,
    threads: int | None,
    test: Tested,
    q: Floats,
) -> list[str]:
    distribution, levels = _distribution(plans, values, threads), DEFAULT_LEVELS
    select, n = definitions.select, len(distribution.distinct_plan)
    counts = {level: (select(q, level).sum(), select(test.bh, level).sum()) for level in levels}
    found = [*cautions.too_few_plans(distribution.distinct_plan.max() + 1, levels)]
    found += cautions.rests_on_pi0("this plan", test.pi0[0], counts)
    if n > 1:
        chains = _chains(plans, chains)
        options: Any = {"procedure": procedure, "chains": chains, "threads": threads}
        rates = null_fwer(plans, values, levels, alternative, check="held_out", **options)
        found += cautions.flags_too_often(dict(zip(levels, rates, strict=True)), n)
        found += cautions.unconverged(split_r_hat(distribution, chains), len(np.unique(chains)))
    return [text[0].upper() + text[1:] for _, text in found]


def _distribution(plans: Plans, values: ArrayLike, threads: int | None) -> Distribution:
    return Distribution.of(*as_ensemble(plans, values), thread_count(threads))


def _chains(plans: Plans, chains: ArrayLike | None) -> Integers:
    n = len(plans.plans if isinstance(plans, Ensemble) else np.asarray(plans))
    if chains is None:
        chains = plans.chains if isinstance(plans, Ensemble) else np.zeros(n, int)
    if np.shape(chains) != (n,) or n < 2:
        raise InputError("Holding out needs two plans or more, and one entry of `chains` for each.")
    return np.asarray(chains)


def _ids(plans: Plans, values: ArrayLike, plan: ArrayLike) -> "pd.Index | None":
    """The precincts' IDs, if any argument came from a reader or from `score`."""
    if "pandas" not in sys.modules:  # then none can have, and importing it would only be slow
        return None
    from projavg._notebook.order import map_of

    given = (plans.plans if isinstance(plans, Ensemble) else plans, values, plan)
    return next((ids for ids in map(map_of, given) if ids is not None), None)


def _compared(
    plan: ArrayLike, plan_values: ArrayLike, ids: "pd.Index | None", precincts: int
) -> tuple[Integers, Floats]:
    if "pandas" in sys.modules:
        import pandas as pd

        from projavg._notebook.order import in_district_order, in_map_order

        plan = in_map_order(plan, pd.RangeIndex(precincts) if ids is None else ids, "plan")
        plan_values = in_district_order(plan_values, "plan_values")
    numbers = as_values(plan_values, "plan_values", 1)
    labels = as_labels(plan, "plan", 1, len(numbers))
    if len(labels) != precincts:
        raise InputError(f"`plan` has {len(labels):,} precincts but `plans` has {precincts:,}.")
    return labels, numbers
