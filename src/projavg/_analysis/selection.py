"""From q-values to selections, under every procedure and at every level."""

from collections.abc import Sequence

import numpy as np

from projavg._method import fdr
from projavg._model.arrays import Floats
from projavg._model.records import QValues, Sweep, Tests, Validation

_CURVE_POINTS = 240


def apply_procedures(tests: Tests, validation: Validation, compared_plans: int) -> QValues:
    null = validation.least_q["st"]
    calibrated = [fdr.calibrate(q, own) for q, own in zip(tests.st, null["held_out"], strict=True)]
    least = tests.st[:, :compared_plans].min(axis=2)
    omnibus = [fdr.share_at_most(q, own) for q, own in zip(least, null["in_sample"], strict=True)]
    return QValues(
        {"st": tests.st, "bh": tests.bh, "calibrated": np.array(calibrated)}, np.array(omnibus)
    )


def sweep_levels(
    statistics: Sequence[str],
    plans: Sequence[str],
    tests: Tests,
    q_values: QValues,
    population: Floats | None,
    levels: Sequence[float],
) -> Sweep:
    curve = np.union1d(np.geomspace(min(*levels, 0.001), 1, _CURVE_POINTS), levels)
    shape = (len(statistics), len(plans), len(curve))
    precinct_share: dict[str, Floats] = {procedure: np.empty(shape) for procedure in fdr.PROCEDURES}
    population_share: dict[str, Floats] = (
        {} if population is None else {key: np.empty(shape) for key in fdr.PROCEDURES}
    )
    rows = []
    for s, k in np.ndindex(shape[:2]):
        for procedure in fdr.PROCEDURES:
            q, p = q_values.by_procedure[procedure][s, k], tests.p[s, k]
            order = np.argsort(q)
            reached = np.searchsorted(q[order], curve, side="right")
            precinct_share[procedure][s, k] = reached / len(q)
            if population is not None:
                running = np.append(0, np.cumsum(population[order]))
                population_share[procedure][s, k] = running[reached] / running[-1]
            for level in levels:
                chosen = fdr.select(q, level)
                people = (
                    np.nan if population is None else population[chosen].sum() / population.sum()
                )
                rows.append(
                    {
                        "statistic": statistics[s],
                        "plan": plans[k],
                        "procedure": procedure,
                        "level": level,
                        "pi0": 1.0 if procedure == "bh" else tests.pi0[s, k],
                        "threshold": p[chosen].max() if chosen.any() else np.nan,
                        "selected": chosen.sum(),
                        "precinct_share": chosen.mean(),
                        "population_share": people,
                    }
                )
    return Sweep(rows, curve, precinct_share, population_share)
