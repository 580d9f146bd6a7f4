"""The test, assembled: for precincts, for regions and for the notebook alike."""

from dataclasses import dataclass

import numpy as np

from projavg._method import fdr
from projavg._method.distribution import Distribution
from projavg._model.arrays import Floats, Integers
from projavg._model.choices import Alternative


@dataclass(frozen=True)
class Tested:
    """`average` and `sd` are the ensemble's. The others have a row for each plan tested."""

    average: Floats
    sd: Floats
    p: Floats
    pi0: Floats
    st: Floats  # q with pi0 as estimated
    bh: Floats  # q with pi0 = 1


def run_test(
    distribution: Distribution,
    projections: Floats,
    alternative: Alternative,
    *,
    from_ensemble: int = 0,
    reference: Integers | slice = slice(None),
) -> Tested:
    """Test each row of `projections` against the plans at `reference`.

    The last `from_ensemble` rows are among those plans, and the others are outsiders.
    """
    summary = distribution.summarise(alternative, compared=projections, reference=reference)
    n, r0 = summary.n, fdr.null_rejections(summary.null_counts)
    p, st, bh = np.empty((3, *projections.shape))
    pi0 = np.empty(len(projections))
    for row, counts in enumerate(summary.compared_counts):
        k = fdr.n_times_p(counts, n, in_ensemble=row >= len(projections) - from_ensemble)
        p[row] = k / n
        pi0[row] = fdr.estimate_pi0((k <= n // 2).sum(), r0)
        ratios = fdr.least_ratios(k, r0)
        st[row], bh[row] = fdr.q_values(ratios, pi0[row])[k], fdr.q_values(ratios, 1)[k]
    return Tested(summary.average, summary.sd, p, pi0, st, bh)
