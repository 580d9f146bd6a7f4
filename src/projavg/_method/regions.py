"""Aggregating projections to regions (McCartan 2024, Appendix B), and testing the regions."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from projavg._method import kernels
from projavg._method.distribution import Block, Distribution, collapse_repeats, tolerance
from projavg._method.threads import frozen, in_slices
from projavg._model.arrays import Floats, Integers

_VALUES_PER_BLOCK = 2**22


class Regions:
    """Weighted means over regions numbered from 0. A precinct numbered -1 is in none."""

    def __init__(self, region_of: Integers, weights: Floats) -> None:
        inside = np.flatnonzero(region_of >= 0)
        self.members = inside[np.argsort(region_of[inside], kind="stable")].astype(np.uint32)
        self._region = region_of[self.members]
        self.weights = np.bincount(self._region, weights[self.members])
        self.shares = weights[self.members] / self.weights[self._region]
        self.ends = np.cumsum(np.bincount(self._region)).astype(np.uint64)

    def __len__(self) -> int:
        return len(self.ends)

    def mean(self, by_precinct: Floats) -> Floats:
        return np.bincount(self._region, self.shares * by_precinct[self.members]).astype(float)

    def project(self, plans: Integers, values: Floats, some: slice, threads: int) -> Floats:
        """Each plan's projection, aggregated to some of the regions."""
        first = self.ends[some.start - 1] if some.start else np.uint64(0)
        layout = (self.members[first:], self.ends[some] - first, self.shares[first:])
        sums = np.empty((len(plans), len(layout[1])))

        def add_up(rows: slice) -> None:
            kernels.region_sums(frozen(plans[rows]), frozen(values[rows]), *layout, sums[rows])

        in_slices(add_up, len(plans), threads, "Plan batches")
        return sums


@dataclass(frozen=True)
class RegionalEnsemble:
    """The regions as the precincts of a distribution, each one a district of its own."""

    distribution: Distribution
    quantiles: Floats  # 5% and 95%, for each region


def regional_ensemble(
    plans: Integers, values: Floats, regions: Regions, threads: int
) -> RegionalEnsemble:
    rows, distinct_plan = collapse_repeats(plans, values)
    step = min(max(_VALUES_PER_BLOCK // len(plans), 1), 256)
    starts = range(0, len(regions), step)
    quantiles = np.empty((2, len(regions)))

    @lru_cache(maxsize=1)
    def block(start: int) -> Block:
        some = slice(start, start + step)
        means = regions.project(plans, values, some, threads)
        quantiles[:, some] = np.quantile(means, [0.05, 0.95], axis=0)
        own_district = np.arange(means.shape[1], dtype=np.uint8)[None]
        return Block.of(own_district, np.zeros(len(rows)), means[rows])

    def blocks() -> Iterator[Block]:
        return map(block, starts)

    for start in starts:
        block(start)
    distribution = Distribution(len(regions), distinct_plan, tolerance(values), blocks, threads)
    return RegionalEnsemble(distribution, quantiles)
