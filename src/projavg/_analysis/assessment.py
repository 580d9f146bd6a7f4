"""How far a study's selections can be trusted."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from projavg._analysis import cautions
from projavg._analysis.stages import false_alarm_rates
from projavg._method.definitions import select
from projavg._model.messages import first_few
from projavg._model.records import (
    Assessment,
    EnsembleFacts,
    Projection,
    RegionTables,
    Selection,
    Tests,
    Validation,
)
from projavg._model.wording import Wording


def assess(
    wording: Wording,
    ensemble: EnsembleFacts,
    projection: Projection,
    tests: Tests,
    validation: Validation,
    regions: RegionTables,
    selections: Sequence[Selection],
) -> Assessment:
    levels, n = [selection.level for selection in selections], len(ensemble.chains)
    rates = false_alarm_rates(validation.least_q, np.array(levels))
    is_well_over = np.vectorize(cautions.is_well_over)
    well_over = {
        procedure: {check: is_well_over(rate, levels, n) for check, rate in by_check.items()}
        for procedure, by_check in rates.items()
    }

    found: list[dict[str, Any]] = [
        c._asdict() for c in cautions.too_few_plans(ensemble.distinct, levels)
    ]
    for s, statistic in enumerate(wording.statistics):
        reasons: list[cautions.Caution] = []
        for k, plan in enumerate(wording.plans):
            counts = {
                own.level: (own.chosen[s, k].sum(), own.by_procedure["bh"][s, k].sum())
                for own in selections
            }
            reasons += cautions.rests_on_pi0(plan, tests.pi0[s, k], counts)
        held_out = rates[selections[0].procedure]["held_out"][s]
        reasons += cautions.flags_too_often(dict(zip(levels, held_out, strict=True)), n)
        reasons += cautions.unconverged(projection.r_hat[s], ensemble.chains.max() + 1)
        found += [
            {"kind": kind, "text": f"{statistic.label}: {text}", "statistic": s}
            for kind, text in reasons
        ]
    found += [caution._asdict() for caution in _too_few_regions(regions, max(levels))]
    return Assessment(found, levels, rates, well_over)


def _too_few_regions(regions: RegionTables, level: float) -> Iterator[cautions.Caution]:
    fragile = [
        f"{entry['statistic']} by {entry['by']}"
        for entry in regions.entries
        if 2 * select(entry["q_bh"], level).sum() < select(entry["q"], level).sum()
    ]
    if fragile:
        yield cautions.Caution(
            "few_regions",
            f"In regions.csv, q for {first_few(dict.fromkeys(fragile))} rests on pi0, which a few "
            "regions cannot estimate well. The column q_bh does without it.",
        )
