"""From q-values to selections, under every procedure and at every level."""

from collections.abc import Sequence

import numpy as np

from projavg._method import fdr
from projavg._method.definitions import select
from projavg._model.arrays import Booleans, Floats
from projavg._model.choices import PROCEDURES, Procedure
from projavg._model.records import QValues, RegionTables, Selection, Sweep, Tests, Validation

_CURVE_POINTS = 240


def apply_procedures(tests: Tests, validation: Validation, compared_plans: int) -> QValues:
    null = validation.least_q["st"]
    q: dict[str, Floats] = {}
    pi0: dict[str, Floats] = {}
    for procedure in PROCEDURES:
        by_statistic = zip(tests.st, tests.bh, null["held_out"], strict=True)
        q[procedure] = np.array([fdr.under(procedure, *own) for own in by_statistic])
        pi0[procedure] = np.vectorize(fdr.pi0_under)(procedure, tests.pi0[:, :compared_plans])
    least = tests.st[:, :compared_plans].min(axis=2)
    omnibus = [fdr.share_at_most(*own) for own in zip(least, null["in_sample"], strict=True)]
    return QValues(q, np.array(omnibus), pi0)


def select_at(
    level: float, procedure: Procedure, q_values: QValues, regions: RegionTables
) -> Selection:
    selected = {name: select(q, level) for name, q in q_values.by_procedure.items()}
    # Among a few regions pi0 is often 0, and then so is q. A region must do without it too.
    marked = [select(np.maximum(own["q"], own["q_bh"]), level) for own in regions.entries]
    return Selection(level, procedure, selected, np.all(list(selected.values()), axis=0), marked)


def share_of_people(chosen: Booleans, population: Floats | None) -> float:
    return np.nan if population is None else population[chosen].sum() / population.sum()


def sweep_levels(
    statistics: Sequence[str],
    plans: Sequence[str],
    tests: Tests,
    q_values: QValues,
    selections: Sequence[Selection],
    population: Floats | None,
) -> Sweep:
    rows = []
    for s, k in np.ndindex(len(statistics), len(plans)):
        for procedure in PROCEDURES:
            for selection in selections:
                chosen = selection.by_procedure[procedure][s, k]
                rows.append(
                    {
                        "statistic": statistics[s],
                        "plan": plans[k],
                        "procedure": procedure,
                        "level": selection.level,
                        "pi0": q_values.pi0[procedure][s, k],
                        "threshold": tests.p[s, k, chosen].max() if chosen.any() else np.nan,
                        "selected": chosen.sum(),
                        "precinct_share": chosen.mean(),
                        "population_share": share_of_people(chosen, population),
                    }
                )
    levels = [selection.level for selection in selections]
    curve = np.union1d(np.geomspace(min(*levels, 0.001), 1, _CURVE_POINTS), levels)

    def shares(weights: Floats) -> dict[str, Floats]:
        return {
            procedure: np.apply_along_axis(_share_by_level, 2, q[:, : len(plans)], weights, curve)
            for procedure, q in q_values.by_procedure.items()
        }

    by_people = {} if population is None else shares(population)
    return Sweep(rows, curve, shares(np.ones(tests.p.shape[2])), by_people)


def _share_by_level(q: Floats, weights: Floats, levels: Floats) -> Floats:
    order = np.argsort(q)
    running = np.append(0, np.cumsum(weights[order]))
    return running[np.searchsorted(q[order], levels, side="right")] / running[-1]
