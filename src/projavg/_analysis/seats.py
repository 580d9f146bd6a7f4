"""The accounting of the paper's Appendix B: contrasts in win probability, and seats."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from projavg._method import seats
from projavg._model.arrays import Floats, Integers
from projavg._model.messages import log
from projavg._model.records import ComparedPlans, Groupings, RegionTables, Scores, Seats
from projavg._model.wording import Statistic, Wording


def count_seats(
    wording: Wording,
    plans: Integers,
    scores: Scores,
    compared: ComparedPlans,
    groupings: Groupings,
    regions: RegionTables,
    threads: int,
) -> list[dict[str, Any]]:
    """From the study's first win probability or, failing that, its first party share."""
    usable = [own for own in wording.statistics if own.is_chance]
    usable += [own for own in wording.statistics if own.party]
    if not usable:
        return []
    statistic, s = usable[0], wording.statistics.index(usable[0])
    chances, plan_chances = scores.values[s], [own[s] for own in scores.compared]
    if statistic.is_chance:
        averages = [regions.districts(statistic.name, name)["average"] for name in compared.names]
    else:
        chances, *plan_chances = map(seats.swing_win_probability, [chances, *plan_chances])
        averages = _district_averages(plans, chances, compared, groupings.weights[s], threads)

    counts = []
    for k, (value, average) in enumerate(zip(plan_chances, averages, strict=True)):
        effects = seats.seat_effects(chances, value)
        counts.append(
            {
                "plan": compared.names[k],
                "label": wording.plans[k],
                "statistic": _name_of_chance(statistic),
                "party": statistic.party,
                "district": compared.labels[k],
                "value": value,
                "average": average,
                "contrast": value - average,
                "effects": effects,
                **seats.intervals(effects),
            }
        )
    return counts


def _name_of_chance(statistic: Statistic) -> str:
    return statistic.name if statistic.is_chance else f"swing_win_probability({statistic.name})"


def _district_averages(
    plans: Integers, chances: Floats, compared: ComparedPlans, weights: Floats, threads: int
) -> list[Floats]:
    from projavg._method.distribution import Distribution  # only these need the kernels
    from projavg._method.districts import weighted_mean

    average = Distribution.of(plans, chances, threads).summarise().average
    return [weighted_mean(average, plan, weights) for plan in compared.plans]


def total_seats(studies: Sequence[Seats]) -> dict[str, Any] | None:
    """The sum of each study's first plan, its enacted one if plans were added with --compare."""
    firsts = [own.plans[0] for own in studies if own.plans]
    if not firsts:
        return None
    effects = seats.total_effects([own["effects"] for own in firsts])
    if any(len(own["effects"]) > len(effects) for own in firsts):
        log.info(f"The total pairs the first {len(effects):,} plans of each ensemble.")
    return {
        "studies": len(firsts),
        "districts": sum(len(own["district"]) for own in firsts),
        "plans": len(effects),
        "contrast": float(np.sum([own["contrast"].sum() for own in firsts])),
        **seats.intervals(effects),
    }
