"""The tuned loops, tested against the plain definitions in `tests/brute_force.py`.

Each fills one slice of its outputs and releases the GIL, so callers run them on threads.
"""

import os
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.cpython.unsafe.numbers import trailing_zeros

from projavg._arrays import Floats, Integers

U = np.uint64  # unsigned indices spare Numba its check for negative ones
ONE = U(1)
TILE = 64  # precincts whose moves are found together: one bit each in a word
ONE_PLAN = 1 << 32  # a tally counts plans above this bit, and rows below it


def _compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use, keeping the machine code in the user's cache, not the installation."""
    config: Any = numba.config
    shared = config.CACHE_DIR
    config.CACHE_DIR = shared or os.fspath(platformdirs.user_cache_path("projavg"))
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    finally:
        config.CACHE_DIR = shared


@_compiled
def sweep(
    plans: Integers,
    rows: Integers,
    ranks: Integers,
    distinct: Floats,
    stakes: Integers,
    start: int,
    stop: int,
    tails: tuple[float, float],
    tolerance: float,
    compared: Floats,
    moments: Floats,
    histograms: Integers,
    compared_counts: Integers,
    null_counts: Integers,
    row_counts: Integers,
) -> None:
    """Summarise the projective distributions of the precincts from `start` to `stop`.

    Row r is the plan `plans[rows[r]]`, and stands for `stakes[r] // ONE_PLAN` plans. Its district
    j has the value `distinct[ranks[r, j]]`, and `distinct` is sorted. Neighbouring precincts share
    a district in most plans, so a precinct's tally of values is the last one's after a few moves.
    A bit is set for each value in the tally, and scanning the bits yields them in order.

    A value's count is the number of plans at least as extreme. The outputs, by precinct, are
    `moments` (mean, sd, least, greatest), `histograms`, the counts of the `compared` values and,
    if it has room, of every row's. `null_counts[k]` gains the number of plans whose count is k.
    """
    m = len(rows)
    tally, present = np.zeros(len(distinct), np.int64), np.zeros(len(distinct) // 64 + 1, U)
    current = np.zeros(m, np.uint32)
    for r in range(m):
        tally[0] += stakes[r]  # every row starts at rank 0, and moves at the first precinct
    masks, moves, n_moves = np.zeros(m, U), np.zeros((TILE, m + 8), U), np.zeros(TILE, U)
    seen, weights, values = np.zeros(m, np.uint32), np.zeros(m, np.int64), np.zeros(m)
    order, reached, extremeness = np.zeros(m, np.uint32), np.zeros(m, np.int64), np.zeros(m)
    counts, count_of = np.zeros(m, np.uint32), np.zeros(len(distinct), np.uint32)

    for v in range(start, stop):
        slot = (v - start) % TILE
        if slot == 0:
            _find_moves(
                plans, rows, ranks, v, min(v + TILE, stop), v == start, masks, moves, n_moves
            )
        for k in range(n_moves[slot]):
            r, new = moves[slot, k] >> U(32), moves[slot, k] & U(ONE_PLAN - 1)
            old, current[r] = U(current[r]), new
            tally[old] -= stakes[r]
            present[old >> U(6)] &= ~(U(tally[old] == 0) << (old & U(63)))
            tally[new] += stakes[r]
            present[new >> U(6)] |= ONE << (new & U(63))

        size = U(0)
        for w in range(len(present)):
            word = present[w]
            while word:
                rank = U(w * 64) + U(trailing_zeros(word))
                seen[size], weights[size], values[size] = rank, tally[rank] >> 32, distinct[rank]
                size += ONE
                word &= word - ONE

        mean = _describe(values[:size], weights, tolerance, moments[v], histograms[v])
        _rank(values[:size], weights, mean, tails, tolerance, order, extremeness, reached, counts)
        for k in range(size):
            null_counts[counts[k]] += weights[order[k]]
        for c in range(len(compared)):
            own = max(mean - compared[c, v] + tails[0], compared[c, v] - mean + tails[1])
            compared_counts[c, v] = _count(extremeness[:size], reached, own - tolerance)
        if len(row_counts):
            for k in range(size):
                count_of[seen[order[k]]] = counts[k]
            for r in range(m):
                row_counts[v, r] = count_of[current[r]]


@_compiled
def _find_moves(
    plans: Integers,
    rows: Integers,
    ranks: Integers,
    start: int,
    stop: int,
    afresh: bool,
    masks: Integers,
    moves: Integers,
    n_moves: Integers,
) -> None:
    """For each precinct of a tile, list the rows that change district there, with their new rank."""
    first = U(afresh)
    for r in range(len(rows)):  # no branch in here, so that many rows load from memory at once
        mask = first
        for b in range(first, U(stop - start)):
            v = U(start) + b
            mask |= U(plans[rows[r], v] != plans[rows[r], v - ONE]) << b
        masks[r] = mask
    for b in range(TILE):
        n_moves[b] = 0
    for r in range(len(rows)):
        mask = masks[r]
        while mask:
            b = U(trailing_zeros(mask))
            moves[b, n_moves[b]] = U(r) << U(32) | U(ranks[r, plans[rows[r], U(start) + b]])
            n_moves[b] += ONE
            mask &= mask - ONE


@_compiled
def _describe(
    values: Floats, weights: Integers, tolerance: float, moments: Floats, histogram: Integers
) -> float:
    """Fill in the moments and histogram of sorted, weighted values, and return their mean."""
    low, high = 0, len(values) - 1
    while weights[low] == 0:
        low += 1
    while weights[high] == 0:
        high -= 1
    least, spread = values[low], values[high] - values[low]
    n, total, squares = 0, 0.0, 0.0
    for k in range(len(values)):
        n += weights[k]
        total += weights[k] * (values[k] - least)
    mean = least + total / n
    for k in range(len(values)):
        squares += weights[k] * (values[k] - mean) ** 2
    bins = len(histogram)
    scale = bins / spread
    if spread <= tolerance:  # the precinct never varies
        squares = spread = scale = 0.0
    moments[0], moments[1], moments[2], moments[3] = (
        mean,
        np.sqrt(squares / n),
        least,
        least + spread,
    )
    if bins > 0:
        for k in range(low, high + 1):
            histogram[min(int((values[k] - least) * scale), bins - 1)] += weights[k]
    return mean


@_compiled
def _rank(
    values: Floats,
    weights: Integers,
    mean: float,
    tails: tuple[float, float],
    tolerance: float,
    order: Integers,
    extremeness: Floats,
    reached: Integers,
    counts: Integers,
) -> None:
    """Merge sorted values from both ends, most extreme first, and count the plans up to each.

    `tails` is added to the distance below and above the mean: minus infinity turns a tail off.
    """
    low, high, plans = U(0), U(len(values) - 1), 0
    for k in range(len(values)):
        below, above = mean - values[low] + tails[0], values[high] - mean + tails[1]
        from_below = U(below > above)
        order[k] = taken = low if from_below else high
        plans += weights[taken]
        extremeness[k], reached[k] = max(below, above), plans
        low += from_below
        high -= ONE - from_below
    last = 0
    for k in range(len(values)):  # a value also counts the later ones that it ties with
        last = max(last, k)
        while last + 1 < len(values) and extremeness[U(last + 1)] >= extremeness[k] - tolerance:
            last += 1
        counts[k] = reached[U(last)]


@_compiled
def _count(extremeness: Floats, reached: Integers, threshold: float) -> int:
    """How many plans are at least this extreme."""
    low, high = 0, len(extremeness)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if extremeness[middle] >= threshold else (low, middle)
    return reached[low - 1] if low else 0


@_compiled
def gather_columns(counts: Integers, start: int, strip: Integers) -> None:
    """Copy the columns of `counts` from `start` on into the rows of `strip`."""
    for first in range(0, len(counts), TILE):
        for j in range(len(strip)):
            for v in range(first, min(first + TILE, len(counts))):
                strip[j, U(v)] = counts[U(v), U(start + j)]


@_compiled
def least_ratios(sorted_counts: Integers, null_rejections: Floats, out: Floats) -> None:
    """For each plan, from its sorted counts: the least R0(γ) / R(γ)."""
    for j in range(len(sorted_counts)):
        least = np.inf
        for r in range(sorted_counts.shape[1]):
            expected = null_rejections[sorted_counts[j, r]]
            if expected < least * (r + 1):
                least = expected / (r + 1)
        out[j] = least


@_compiled
def district_sums(plans: Integers, column: Floats, sums: Floats) -> None:
    """Add each precinct's entry of `column` to its district's sum, in every plan."""
    for first in range(0, len(plans), 8):  # eight plans at once, as each sum waits on its last
        for v in range(plans.shape[1]):
            for i in range(first, min(first + 8, len(plans))):
                sums[U(i), plans[U(i), v]] += column[v]


@_compiled
def cut_lengths(plans: Integers, edges: Integers, lengths: Floats, sums: Floats) -> None:
    """Add the length of each edge between two districts to both."""
    for i in range(len(plans)):
        for e in range(len(edges)):
            one, other = plans[i, edges[e, 0]], plans[i, edges[e, 1]]
            if one != other:
                sums[i, one] += lengths[e]
                sums[i, other] += lengths[e]


@_compiled
def region_sums(
    plans: Integers, values: Floats, members: Integers, ends: Integers, shares: Floats, sums: Floats
) -> None:
    """Weighted sums of each plan's projection. Region g's `members` stop at `ends[g]`."""
    for i in range(len(plans)):
        k = U(0)
        for g in range(len(ends)):
            total = 0.0
            while k < ends[g]:
                total += shares[k] * values[i, plans[i, members[k]]]
                k += ONE
            sums[i, g] = total
