"""How often the procedure selects something in a plan that is just another draw."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from projavg._method import fdr, kernels
from projavg._method.distribution import Alternative, Distribution
from projavg._method.threads import in_slices
from projavg._model.arrays import Floats, Integers

Check = Literal["in_sample", "held_out"]


@dataclass(frozen=True)
class LeastQ:
    """Each plan's smallest q. The plan has a selection at any level that this does not exceed."""

    st: Floats
    bh: Floats

    def under(self, procedure: fdr.Procedure, held_out_st: Floats | None = None) -> Floats:
        if procedure == "calibrated":
            assert held_out_st is not None
            return fdr.calibrate(self.st, held_out_st)
        return self.st if procedure == "st" else self.bh


def in_sample(distribution: Distribution, alternative: Alternative) -> LeastQ:
    """The paper's check: each plan against the whole ensemble, itself included."""
    return _least_q(distribution, alternative, slice(None), slice(None), outside=False)


def held_out(distribution: Distribution, alternative: Alternative, chains: Integers) -> LeastQ:
    """Each half of the ensemble against the other."""
    first, second = halves(chains)
    least = np.empty((2, len(chains)))
    for tested, reference in ((first, second), (second, first)):
        half = against(distribution, alternative, tested, reference)
        least[:, tested] = half.st, half.bh
    return LeastQ(*least)


def against(
    distribution: Distribution, alternative: Alternative, tested: Integers, reference: Integers
) -> LeastQ:
    """Some plans as outsiders, against others as the ensemble."""
    return _least_q(distribution, alternative, tested, reference, outside=True)


def halves(chains: Integers) -> tuple[Integers, Integers]:
    """The first half of the chains and the rest; of a single chain, its two halves."""
    names = np.unique(chains)
    if len(names) > 1:
        early = chains < names[len(names) // 2]
    else:
        early = np.arange(len(chains)) < len(chains) // 2
    return np.flatnonzero(early), np.flatnonzero(~early)


def _least_q(
    distribution: Distribution,
    alternative: Alternative,
    tested: Integers | slice,
    reference: Integers | slice,
    outside: bool,
) -> LeastQ:
    summary = distribution.summarise(alternative, reference=reference, count_plans=True)
    n, counts = summary.n, summary.plan_counts
    r0 = fdr.null_rejections(summary.null_counts)
    p_counts = fdr.outside_counts(np.arange(n + 1), n) if outside else np.arange(n + 1)
    r0_by_count, counts_to_half = r0[p_counts], np.searchsorted(p_counts, n // 2, side="right")

    plans = distribution.distinct_plan[tested]
    needed = np.isin(np.arange(counts.shape[1]), plans)
    ratios, rejected_at_half = np.ones(len(needed)), np.zeros(len(needed))

    def examine(part: slice) -> None:
        if needed[part].any():
            outputs = (ratios[part], rejected_at_half[part])
            kernels.least_ratios(counts, part.start, r0_by_count, counts_to_half, *outputs)

    in_slices(examine, len(needed), distribution.threads, "Null plan batches", most=512)
    pi0 = fdr.estimate_pi0(rejected_at_half[plans], r0)
    return LeastQ(fdr.as_q(pi0 * ratios[plans]), fdr.as_q(ratios[plans]))
