"""Whether the chains agree."""

import numpy as np

from projavg._method.distribution import Distribution
from projavg._model.arrays import Floats, Integers


def split_r_hat(distribution: Distribution, chains: Integers) -> Floats:
    """Gelman and Rubin's statistic for each precinct, over the two halves of every chain.

    It is 1 for a precinct that never varies, and NaN if no chain has four plans.
    """
    members = [np.flatnonzero(chains == chain) for chain in np.unique(chains)]
    halves = [
        half
        for rows in members
        if (size := len(rows) // 2) >= 2
        for half in (rows[:size], rows[-size:])
    ]
    if not halves:
        return np.full(distribution.precincts, np.nan)
    summaries = [distribution.summarise(reference=half) for half in halves]
    length = np.mean([summary.n for summary in summaries])
    means = np.array([summary.average for summary in summaries])
    within = np.mean([s.sd**2 * s.n / (s.n - 1) for s in summaries], axis=0)
    between = np.where(np.ptp(means, axis=0) > distribution.tolerance, means.var(axis=0, ddof=1), 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        r_hat = np.sqrt((length - 1) / length + between / within)
    return np.where((within == 0) & (between == 0), 1.0, r_hat)
