"""An ensemble's projective distribution, summarised without ever being held whole."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, Self

import numpy as np

from projavg._method import kernels
from projavg._method.threads import frozen, in_slices
from projavg._model.arrays import Floats, Integers, scratch_array

Alternative = Literal["two-sided", "greater", "less"]

# Values closer than this, relative to a typical plan's largest, differ only by rounding. It is
# hundreds of units in the last place; a wider one ties values that truly differ in New Jersey.
RELATIVE_TOLERANCE = 1e-13

_TAILS = {"two-sided": (0.0, 0.0), "greater": (-np.inf, 0.0), "less": (0.0, -np.inf)}
_BYTES_TO_COMPARE = 100_000  # small enough for the allocator to reuse its memory


@dataclass(frozen=True)
class Block:
    """Some of the precincts, with each distinct plan's district values replaced by their ranks."""

    plans: Integers
    rows: Integers
    ranks: Integers
    distinct: Floats

    @classmethod
    def of(cls, plans: Integers, rows: Integers, values: Floats) -> Self:
        distinct, ranks = np.unique(values, return_inverse=True)
        ranks = ranks.reshape(values.shape).astype(np.uint32)
        return cls(frozen(plans), rows.astype(np.uint32), ranks, distinct)


@dataclass(frozen=True)
class Summary:
    """A count is the number of reference plans at least as extreme as some value."""

    n: int
    average: Floats
    sd: Floats
    least: Floats
    greatest: Floats
    histograms: Integers  # V × bins, from `least` to `greatest`
    compared_counts: Integers  # a row for each compared plan
    null_counts: Integers  # at k, how many pairs of reference plan and precinct have count k
    plan_counts: Integers  # V × distinct plans, if asked for


@dataclass(frozen=True)
class Distribution:
    precincts: int
    distinct_plan: Integers  # which of the distinct plans each of the n plans is
    tolerance: float
    blocks: Callable[[], Iterator[Block]]
    threads: int

    @classmethod
    def of(cls, plans: Integers, values: Floats, threads: int) -> Self:
        rows, distinct_plan = collapse_repeats(plans, values)
        block = Block.of(plans, rows, values[rows])
        return cls(plans.shape[1], distinct_plan, tolerance(values), lambda: iter([block]), threads)

    def summarise(
        self,
        alternative: Alternative = "two-sided",
        *,
        compared: Floats | None = None,
        reference: Integers | slice = slice(None),
        bins: int = 0,
        count_plans: bool = False,
    ) -> Summary:
        """One pass over the precincts, taking the plans at `reference` as the ensemble."""
        distinct, width = self.distinct_plan.max() + 1, self.precincts
        weights = np.bincount(self.distinct_plan[reference], minlength=distinct)
        n = int(weights.sum())
        used = slice(None) if count_plans or weights.all() else np.flatnonzero(weights)
        stakes = weights[used] * kernels.ONE_PLAN + 1
        compared = np.empty((0, width)) if compared is None else compared
        moments, histograms = np.empty((width, 4)), np.zeros((width, bins), np.uint32)
        count_type = np.uint16 if n < 2**16 else np.uint32
        plan_counts = scratch_array((width if count_plans else 0, distinct), count_type)
        compared_counts, null_counts = [], np.zeros(n + 1, np.int64)
        settings = (_TAILS[alternative], self.tolerance)

        def sweep(inputs: tuple[Any, ...], here: slice, counts: Integers, part: slice) -> Integers:
            nulls = np.zeros(n + 1, np.int64)
            own = np.require(compared[:, here], requirements=["C", "W"])  # as compiled
            outputs = (moments[here], histograms[here], counts, nulls, plan_counts[here])
            kernels.sweep(*inputs, part.start, part.stop, *settings, own, *outputs)
            return nulls

        offset = 0
        for block in self.blocks():
            size = block.plans.shape[1]
            inputs = (block.plans, block.rows[used], block.ranks[used], block.distinct, stakes)
            compared_counts.append(np.empty((len(compared), size), np.int64))
            work = partial(sweep, inputs, slice(offset, offset + size), compared_counts[-1])
            most = max(512, size // (16 * self.threads))
            null_counts += sum(in_slices(work, size, self.threads, "Precinct batches", most))
            offset += size
        average, sd, least, greatest = moments.T.copy()
        return Summary(
            n,
            average,
            sd,
            least,
            greatest,
            histograms,
            np.hstack(compared_counts),
            null_counts,
            plan_counts,
        )


def tolerance(values: Floats) -> float:
    largest = np.abs(values).max(axis=1)
    return RELATIVE_TOLERANCE * float(np.median(largest[largest > 0])) if largest.any() else 0.0


def collapse_repeats(plans: Integers, values: Floats) -> tuple[Integers, Integers]:
    """The row of each distinct plan, and which of those each plan is. Only for speed."""
    # Equal fingerprints suggest a repeat, and the plans themselves then confirm it.
    some = plans[:, :: max(plans.shape[1] // 16, 1)]
    fingerprint = sum(part * np.sqrt(2.0 + j) for j, part in enumerate([*values.T[:16], *some.T]))
    _, first, group = np.unique(fingerprint, return_index=True, return_inverse=True)
    original = first[group]
    suspects = np.flatnonzero(original != np.arange(len(plans)))
    step = max(_BYTES_TO_COMPARE // plans.shape[1], 1)
    for start in range(0, len(suspects), step):
        rows = suspects[start : start + step]
        same = (plans[rows] == plans[original[rows]]).all(axis=1)
        same &= (values[rows] == values[original[rows]]).all(axis=1)
        original[rows[~same]] = rows[~same]
    rows, distinct_plan = np.unique(original, return_inverse=True)
    return rows, distinct_plan
