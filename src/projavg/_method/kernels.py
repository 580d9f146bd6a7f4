"""The tuned loops, tested against the plain definitions in `tests/brute_force.py`.

Each fills one slice of its outputs and releases the GIL, so callers run them on threads.
"""

import os
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.cpython.unsafe import numbers

from projavg._model.arrays import Floats, Integers

trailing_zeros: Any = numbers.trailing_zeros
U: Any = np.uint64  # unsigned indices spare Numba its check for negative ones
ONE = U(1)
MOVES = 1 << 22  # room for the moves of a tile of precincts, which are found together
STRIP, BUCKETS = 32, 512  # plans, and coarse buckets for each, that fit the fastest cache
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
    m, n = len(rows), 0
    tally, present = np.zeros(len(distinct), np.int64), np.zeros(len(distinct) // 64 + 1, U)
    for r in range(m):
        tally[0] += stakes[r]  # every row starts at rank 0, and moves at the first precinct
        n += stakes[r] >> 32
    tile = min(max(MOVES // m, 4), stop - start)
    moves, n_moves = np.empty((tile, m + 8), U), np.zeros(tile, U)
    current, seen, order = (
        np.zeros(m, np.uint32),
        np.zeros(m + 4, np.uint32),
        np.zeros(m, np.uint32),
    )
    weights, values, extremeness = np.zeros(m, np.uint32), np.zeros(m), np.zeros(m + 1)
    counts, count_of = np.zeros(m, np.uint32), np.zeros(len(distinct), row_counts.dtype)

    for v in range(start, stop):
        slot = (v - start) % tile
        if slot == 0:
            end = min(v + tile, stop)
            _find_moves(plans, rows, ranks, v, end, v == start, moves, n_moves)
        for k in range(n_moves[slot]):
            r, new = moves[slot, k] >> U(32), moves[slot, k] & U(ONE_PLAN - 1)
            old, current[r] = U(current[r]), new
            tally[old] -= stakes[r]
            present[old >> U(6)] &= ~(U(tally[old] == 0) << (old & U(63)))
            tally[new] += stakes[r]
            present[new >> U(6)] |= ONE << (new & U(63))

        size = _set_bits(present, seen)
        for k in range(size):
            weights[k], values[k] = tally[seen[k]] >> 32, distinct[seen[k]]
        mean = _describe(values[:size], weights, n, tolerance, moments[v], histograms[v])
        _merge(values[:size], mean, tails, order, extremeness)
        _count(extremeness[: size + ONE], order, weights, tolerance, counts, null_counts)
        for c in range(len(compared)):
            own = max(mean - compared[c, v] + tails[0], compared[c, v] - mean + tails[1])
            compared_counts[c, v] = _count_one(extremeness[:size], order, weights, own - tolerance)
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
    moves: Integers,
    n_moves: Integers,
) -> None:
    """For each precinct of a tile, list the rows that change district, with their new rank."""
    for b in range(stop - start):
        n_moves[b] = 0
    for r in range(len(rows)):
        plan = rows[r]
        if afresh:
            moves[0, r], n_moves[0] = U(r) << U(32) | U(ranks[r, plans[plan, start]]), r + 1
        for first in range(start + afresh, stop, 64):
            changed = U(0)
            for b in range(U(min(64, stop - first))):
                changed |= U(plans[plan, U(first) + b] != plans[plan, U(first - 1) + b]) << b
            while changed:
                v = U(first) + U(trailing_zeros(changed))
                slot = v - U(start)
                moves[slot, n_moves[slot]] = U(r) << U(32) | U(ranks[r, plans[plan, v]])
                n_moves[slot] += ONE
                changed &= changed - ONE


@_compiled
def _set_bits(words: Integers, places: Integers) -> Any:
    """List the set bits in order, and return how many there are."""
    size = U(0)
    for w in range(len(words)):
        word = words[w]
        while word:
            places[size] = U(w * 64) + U(trailing_zeros(word))
            size += ONE
            word &= word - ONE
    return size


@_compiled
def _describe(
    values: Floats,
    weights: Integers,
    n: int,
    tolerance: float,
    moments: Floats,
    histogram: Integers,
) -> float:
    """Fill in the moments and histogram of sorted, weighted values, and return their mean."""
    low, high = 0, len(values) - 1
    while weights[low] == 0:
        low += 1
    while weights[high] == 0:
        high -= 1
    least, spread = values[low], values[high] - values[low]
    # The median is within one sd of the mean, so sums of squares about it lose no digits.
    middle, below = low, 0
    while 2 * (below + weights[middle]) < n:
        middle, below = middle + 1, below + weights[middle]
    centre = values[middle]
    total = squares = 0.0
    for k in range(len(values)):
        total += weights[k] * (values[k] - centre)
        squares += weights[k] * (values[k] - centre) ** 2
    mean, variance = centre + total / n, squares / n - (total / n) ** 2
    bins = len(histogram)
    scale = bins / spread
    if spread <= tolerance:  # the precinct never varies
        variance = spread = scale = 0.0
    moments[0], moments[1], moments[2], moments[3] = mean, np.sqrt(variance), least, least + spread
    if bins > 0:
        for k in range(low, high + 1):
            histogram[min(int((values[k] - least) * scale), bins - 1)] += weights[k]
    return mean


@_compiled
def _merge(
    values: Floats, mean: float, tails: tuple[float, float], order: Integers, extremeness: Floats
) -> None:
    """Order sorted values by extremeness, greatest first, by merging from both ends.

    `tails` is added to the distances below and above the mean: minus infinity turns a tail off.
    """
    size, floor, ceiling = U(len(values)), mean + tails[0], mean - tails[1]

    def taken_from_below(k: Any) -> Any:
        """How many of the k most extreme values come from the low end."""
        fewest, most = U(0), k
        while fewest < most:
            low = (fewest + most) >> ONE
            if floor - values[low] > values[size - k + low] - ceiling:
                fewest = low + ONE
            else:
                most = low
        return fewest

    def step(k: Any, low: Any) -> Any:
        high = size - ONE - k + low
        below, above = floor - values[low], values[high] - ceiling
        from_below = U(below > above)
        order[k], extremeness[k] = high - (high - low) * from_below, np.maximum(below, above)
        return low + from_below

    # Each step waits on the one before, so four stretches of the merge run side by side.
    length = (size + U(3)) >> U(2)
    second, third, fourth = (
        min(length, size - length),
        min(length + length, size - length),
        size - length,
    )
    a, b, c, d = U(0), taken_from_below(second), taken_from_below(third), taken_from_below(fourth)
    for k in range(length):
        a, b, c, d = step(k, a), step(second + k, b), step(third + k, c), step(fourth + k, d)
    extremeness[size] = -np.inf


@_compiled
def _count(
    extremeness: Floats,
    order: Integers,
    weights: Integers,
    tolerance: float,
    counts: Integers,
    null_counts: Integers,
) -> None:
    """For each value in turn, the plans up to it and those after it that it ties with."""
    reach, plans = U(0), U(0)
    for k in range(len(extremeness) - 1):
        while extremeness[reach] >= extremeness[k] - tolerance:
            plans += weights[order[reach]]
            reach += ONE
        counts[k] = plans
        null_counts[plans] += weights[order[k]]


@_compiled
def _count_one(extremeness: Floats, order: Integers, weights: Integers, threshold: float) -> int:
    plans = 0
    for k in range(len(extremeness)):
        if extremeness[k] < threshold:
            break
        plans += weights[order[k]]
    return plans


@_compiled
def least_ratios(
    counts: Integers, start: int, r0: Floats, half: int, ratios: Floats, at_half: Floats
) -> None:
    """For the plans in the columns of `counts` from `start` on: the least R0 / R, and R at `half`.

    A coarse histogram of a plan's counts bounds the ratio in each bucket, and only the buckets
    that could hold the least are then looked at count by count.
    """
    precincts, shift = len(counts), U(0)
    while U(len(r0)) >> shift > BUCKETS - 1:
        shift += ONE
    own, coarse = (
        np.zeros((STRIP, precincts), counts.dtype),
        np.zeros((STRIP, BUCKETS + 8), np.uint32),
    )
    fine, is_open = np.zeros(len(r0) + (1 << shift), np.uint32), np.zeros(BUCKETS, np.bool_)
    buckets, last = int(U(len(r0) - 1) >> shift) + 1, len(r0) - 1
    for first in range(0, len(ratios), STRIP):
        width = min(STRIP, len(ratios) - first)
        for v in range(precincts):
            for j in range(width):
                own[j, v] = count = counts[v, U(start + first + j)]
                coarse[j, count >> shift] += 1
        for j in range(width):
            least, rejected = np.inf, 0
            for b in range(buckets):
                rejected += coarse[j, b]
                if rejected:
                    least = min(least, r0[min(((b + 1) << shift) - 1, last)] / rejected)
            rejected = 0
            for b in range(buckets):
                rejected += coarse[j, b]
                is_open[b] = (coarse[j, b] > 0) & (r0[b << shift] < least * rejected)
            under = 0
            for v in range(precincts):
                under += own[j, v] < half
            for v in range(precincts):
                if is_open[own[j, v] >> shift]:
                    fine[own[j, v]] += 1
            rejected = 0
            for b in range(buckets):
                if is_open[b]:
                    running = rejected
                    for k in range(b << shift, (b + 1) << shift):
                        if fine[k]:
                            running += fine[k]
                            least, fine[k] = min(least, r0[k] / running), 0
                rejected += coarse[j, b]
                coarse[j, b] = 0
            ratios[first + j], at_half[first + j] = least, under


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
