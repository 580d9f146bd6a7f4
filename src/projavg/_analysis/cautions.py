"""Reasons to doubt a finding, in plain words."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from projavg._analysis.stored import Results
from projavg._method import fdr
from projavg._model.arrays import Booleans
from projavg._model.messages import count, first_few, percent

R_HAT_LIMIT = 1.05
PLANS_IN_THE_TAIL = 10  # a level is trusted once this many different plans lie beyond it
WELL_OVER = 1.25


def cautions(results: Results) -> Iterator[str]:
    yield from too_few_plans(results.ensemble.distinct, results.levels)
    for s in range(len(results.statistics)):
        yield from cautions_about(results, s)
    yield from cautions_about_regions(results)


def cautions_about(results: Results, s: int) -> list[str]:
    reasons = [*_rests_on_pi0(results, s), *_flags_too_often(results, s), *_unconverged(results, s)]
    return [f"{results.statistics[s].label}: {reason}" for reason in reasons]


def cautions_about_regions(results: Results) -> Iterator[str]:
    level, entries = max(results.levels), results.regions.entries
    if any(e["by"] == "district" and fdr.select(e["q"], level).any() for e in entries):
        yield (
            "Read the tests of a plan's own districts as descriptions, not as evidence. The plan's "
            "borders define the regions, while every simulated plan is blended across them, so "
            "even an ordinary plan often has a district that stands out."
        )
    fragile = [
        f"{entry['statistic']} by {entry['by']}"
        for entry in entries
        if 2 * fdr.select(entry["q_bh"], level).sum() < fdr.select(entry["q"], level).sum()
    ]
    if fragile:
        yield (
            f"In regions.csv, q for {first_few(dict.fromkeys(fragile))} rests on pi0, which a few "
            "regions cannot estimate well. The column q_bh does without it."
        )


def marked_regions(entry: dict[str, Any], level: float) -> Booleans:
    """Those selected with and without pi0: among a few regions it is often 0, and then so is q."""
    return fdr.select(np.maximum(entry["q"], entry["q_bh"]), level)


def selected(results: Results, procedure: str, s: int, k: int, level: float) -> int:
    return int(fdr.select(results.q_values.by_procedure[procedure][s, k], level).sum())


def null_rate(results: Results, procedure: str, check: str, s: int, level: float) -> float:
    return float(fdr.fwer(results.validation.least_q[procedure][check][s], np.array(level)))


def rests_on_pi0(results: Results, s: int, k: int, level: float) -> bool:
    return 2 * selected(results, "bh", s, k, level) < selected(
        results, results.procedure, s, k, level
    )


def is_well_over(rate: float, level: float, plans: int) -> bool:
    """By a quarter, and by more than two standard errors."""
    return rate > max(WELL_OVER * level, level + 2 * math.sqrt(level * (1 - level) / plans))


def too_few_plans(distinct: int, asked: Sequence[float]) -> Iterator[str]:
    if levels := [level for level in asked if distinct * level < PLANS_IN_THE_TAIL]:
        yield (
            f"The ensemble is too small for a level of {' or '.join(map(percent, levels))}: it has "
            f"{count(distinct, 'different plan')}, and {percent(levels[0])} needs about "
            f"{math.ceil(PLANS_IN_THE_TAIL / levels[0]):,}. What is selected there is unreliable."
        )


def _rests_on_pi0(results: Results, s: int) -> Iterator[str]:
    for k, plan in enumerate(results.compared.names):
        cases = [
            f"{selected(results, 'bh', s, k, level):,} rather than "
            f"{selected(results, results.procedure, s, k, level):,} at {percent(level)}"
            for level in results.levels
            if rests_on_pi0(results, s, k, level)
        ]
        if cases:
            yield (
                f"the selection for {plan} rests on pi0, the estimate that only "
                f"{results.tests.pi0[s, k]:.0%} of precincts are ordinary. Without that estimate "
                f"(`procedure: bh`), the number selected is {_listed(cases)}."
            )


def _flags_too_often(results: Results, s: int) -> Iterator[str]:
    rates = {
        level: null_rate(results, results.procedure, "held_out", s, level)
        for level in results.levels
    }
    plans = len(results.ensemble.chains)
    cases = [
        f"{rate:.1%} of the time at a level of {percent(level)}"
        for level, rate in rates.items()
        if is_well_over(rate, level, plans)
    ]
    if cases:
        yield (
            "the test raises false alarms more often than it should. Simulated plans that were "
            f"held out of the comparison are flagged {_listed(cases)}. `procedure: calibrated` "
            "corrects for this, in part."
        )


def _unconverged(results: Results, s: int) -> Iterator[str]:
    r_hat = results.projection.r_hat[s]
    if over := int((r_hat > R_HAT_LIMIT).sum()):
        who = "chains disagree" if results.ensemble.chains.max() else "chain's two halves disagree"
        yield (
            f"the {who} about {count(over, 'precinct')} (R-hat up to {r_hat.max():.2f}; it should "
            f"be under {R_HAT_LIMIT}). Another run of the sampler could give other results: sample "
            "more."
        )


def _listed(cases: list[str]) -> str:
    return " and ".join(cases) if len(cases) <= 2 else f"{', '.join(cases[:3])}, among others"
