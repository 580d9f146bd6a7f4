"""The rows of the tables that users read. `docs/outputs.md` describes their columns."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from projavg._analysis.stored import Results
from projavg._model.records import Validation


def precinct_blocks(results: Results) -> Iterator[dict[str, Any]]:
    projection, contrasts = results.projection, results.contrasts
    for s, statistic in enumerate(results.scores.statistics):
        for k, plan in enumerate(results.compared.names):
            yield {
                "id": results.precincts.ids,
                "statistic": statistic,
                "plan": plan,
                "value": contrasts.value[s, k],
                "average": projection.average[s],
                "sd": projection.sd[s],
                "contrast": contrasts.contrast[s, k],
                "z": contrasts.z[s, k],
                "p": results.tests.p[s, k],
                "q": results.q[s, k],
            }


def summary_rows(results: Results) -> Iterator[dict[str, Any]]:
    for s, statistic in enumerate(results.scores.statistics):
        for k, plan in enumerate(results.compared.names):
            yield {
                "statistic": statistic,
                "plan": plan,
                "pi0": results.tests.pi0[s, k],
                "omnibus_p": results.q_values.omnibus_p[s, k],
                "max_r_hat": np.max(results.projection.r_hat[s]),
                "plans": len(results.ensemble.chains),
                "distinct_plans": results.ensemble.distinct,
                "chains": results.ensemble.chains.max() + 1,
            }


def convergence_blocks(results: Results) -> Iterator[dict[str, Any]]:
    for statistic, r_hat in zip(results.scores.statistics, results.projection.r_hat, strict=True):
        yield {"id": results.precincts.ids, "statistic": statistic, "r_hat": r_hat}


def fwer_blocks(statistics: Sequence[str], validation: Validation) -> Iterator[dict[str, Any]]:
    for s, statistic in enumerate(statistics):
        for procedure, by_check in validation.fwer.items():
            for check, fwer in by_check.items():
                yield {
                    "statistic": statistic,
                    "procedure": procedure,
                    "check": check,
                    "level": validation.levels,
                    "fwer": fwer[s],
                }
