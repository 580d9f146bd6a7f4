"""How often the procedure selects something in a plan that is just another draw (Appendix D)."""

from typing import NamedTuple

import numpy as np

from projavg._method import fdr
from projavg._method.distribution import Distribution
from projavg._method.kernels.ratios import least_ratios
from projavg._method.threads import in_slices
from projavg._model.arrays import Floats, Integers
from projavg._model.choices import Alternative


class LeastQ(NamedTuple):
    """Each plan's smallest q. The plan has a selection at any level that this does not exceed."""

    st: Floats
    bh: Floats


def in_sample(distribution: Distribution, alternative: Alternative) -> LeastQ:
    """The paper's check: each plan against the whole ensemble, itself included."""
    return least_q(distribution, alternative, slice(None), slice(None), in_ensemble=True)


def held_out(distribution: Distribution, alternative: Alternative, chains: Integers) -> LeastQ:
    """Each half of the ensemble against the other."""
    first, second = halves(chains)
    least = np.empty((2, len(chains)))
    for tested, reference in ((first, second), (second, first)):
        least[:, tested] = least_q(distribution, alternative, tested, reference, in_ensemble=False)
    return LeastQ(*least)


def halves(chains: Integers) -> tuple[Integers, Integers]:
    """The first half of the chains and the rest; of a single chain, its two halves."""
    names = np.unique(chains)
    if len(names) > 1:
        early = chains < names[len(names) // 2]
    else:
        early = np.arange(len(chains)) < len(chains) // 2
    return np.flatnonzero(early), np.flatnonzero(~early)


def least_q(
    distribution: Distribution,
    alternative: Alternative,
    tested: Integers | slice,
    reference: Integers | slice,
    *,
    in_ensemble: bool,
) -> LeastQ:
    """The plans at `tested`, against those at `reference` as the ensemble."""
    summary = distribution.summarise(alternative, reference=reference, count_plans=True)
    n, counts = summary.n, summary.plan_counts
    r0 = fdr.null_rejections(summary.null_counts)
    k = fdr.n_times_p(np.arange(n + 1), n, in_ensemble=in_ensemble)  # for every possible count
    r0_by_count, counts_to_half = r0[k], np.searchsorted(k, n // 2, side="right")

    plans = distribution.distinct_plan[tested]
    needed = np.isin(np.arange(counts.shape[1]), plans)
    ratios, rejected_at_half = np.ones(len(needed)), np.zeros(len(needed))

    def examine(part: slice) -> None:
        if needed[part].any():
            outputs = (ratios[part], rejected_at_half[part])
            least_ratios(counts, part.start, r0_by_count, counts_to_half, *outputs)

    in_slices(examine, len(needed), distribution.threads, "Null plan batches", most=512)
    pi0 = fdr.estimate_pi0(rejected_at_half[plans], r0)
    return LeastQ(fdr.q_values(ratios[plans], pi0), fdr.q_values(ratios[plans], 1))
