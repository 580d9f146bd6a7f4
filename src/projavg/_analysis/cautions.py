"""Reasons to doubt a finding, in an analyst's terms. The workflow and the notebook share them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from projavg._model.arrays import Floats
from projavg._model.messages import count, listed, percent

R_HAT_LIMIT = 1.05
PLANS_IN_THE_TAIL = 10  # a level is trusted once this many different plans lie beyond it
WELL_OVER = 1.25


class Caution(NamedTuple):
    kind: Literal["few_plans", "estimate", "false_alarms", "unconverged", "few_regions"]
    text: str


def too_few_plans(distinct: int, asked: Sequence[float]) -> Iterator[Caution]:
    if levels := [level for level in asked if distinct * level < PLANS_IN_THE_TAIL]:
        yield Caution(
            "few_plans",
            f"The ensemble is too small for a level of {' or '.join(map(percent, levels))}: it has "
            f"{count(distinct, 'different plan')}, and {percent(levels[0])} needs about "
            f"{math.ceil(PLANS_IN_THE_TAIL / levels[0]):,}. What is selected there is unreliable.",
        )


def rests_on_pi0(
    plan: str, pi0: float, counts: Mapping[float, tuple[int, int]]
) -> Iterator[Caution]:
    """`counts` has, by level, how many precincts are selected with the estimate and without."""
    cases = [
        f"{without:,} rather than {chosen:,} at {percent(level)}"
        for level, (chosen, without) in counts.items()
        if 2 * without < chosen
    ]
    if cases:
        yield Caution(
            "estimate",
            f"the selection for {plan} rests on pi0, the estimate that only {pi0:.0%} of precincts "
            "are ordinary. Without that estimate (`procedure: bh`), the number selected is "
            f"{_first_three(cases)}.",
        )


def flags_too_often(held_out: Mapping[float, float], plans: int) -> Iterator[Caution]:
    cases = [
        f"{rate:.1%} of the time at a level of {percent(level)}"
        for level, rate in held_out.items()
        if is_well_over(rate, level, plans)
    ]
    if cases:
        yield Caution(
            "false_alarms",
            "the test raises false alarms more often than it should. Simulated plans that were "
            f"held out of the comparison are flagged {_first_three(cases)}. "
            "`procedure: calibrated` corrects for this, in part.",
        )


def unconverged(r_hat: Floats, chains: int) -> Iterator[Caution]:
    if over := int((r_hat > R_HAT_LIMIT).sum()):
        who = "chains disagree" if chains > 1 else "chain's two halves disagree"
        yield Caution(
            "unconverged",
            f"the {who} about {count(over, 'precinct')} (R-hat up to {r_hat.max():.2f}; it should "
            f"be under {R_HAT_LIMIT}). Another run of the sampler could give other results: sample "
            "more.",
        )


def is_well_over(rate: float, level: float, plans: int) -> bool:
    """By a quarter, and by more than two standard errors."""
    return rate > max(WELL_OVER * level, level + 2 * math.sqrt(level * (1 - level) / plans))


def _first_three(cases: list[str]) -> str:
    return listed(cases) if len(cases) <= 3 else f"{', '.join(cases[:3])}, among others"
