"""Tests of districts and of fixed regions, for each of a study's statistics and plans."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from projavg._method import fdr, validation
from projavg._method.contrast import standardise
from projavg._method.districts import DistrictContrasts, Districts, weighted_mean
from projavg._method.regions import RegionalEnsemble
from projavg._method.testing import run_test
from projavg._model.arrays import Floats, Integers
from projavg._model.choices import OWN_DISTRICTS, Alternative, Procedure
from projavg._model.records import ComparedPlans, Groupings, Projection, RegionTables, Scores

Entry = dict[str, Any]


@dataclass(frozen=True)
class RegionalTests:
    plans: Integers
    chains: Integers
    scores: Scores
    compared: ComparedPlans
    alternative: Alternative
    procedure: Procedure
    threads: int

    def run(self, groupings: Groupings, projection: Projection) -> RegionTables:
        """Always includes each compared plan's own districts, which the figures need."""
        entries: list[Entry] = []
        for s, weights in enumerate(groupings.weights):
            entries += self._own_districts(s, projection.average[s], weights)
        entries.sort(key=lambda entry: self.compared.names.index(entry["plan"]))
        for by, by_statistic in groupings.regions.items():
            for s, regions in enumerate(by_statistic):
                about = {"by": by, "region": regions["names"]}
                tests = self._fixed_regions(s, regions["region_of"], groupings.weights[s])
                entries += [about | test for test in tests]
        return RegionTables(entries)

    def _own_districts(self, s: int, average: Floats, weights: Floats) -> Iterator[Entry]:
        values = self.scores.values[s]
        districts = Districts(self.plans, values.shape[1], self.threads)
        contrasts = DistrictContrasts(districts, values, average, weights)
        for k, plan in enumerate(self.compared.plans):
            test = contrasts.test(plan, self.scores.compared[k][s], self.alternative)
            about = {"by": OWN_DISTRICTS, "region": self.compared.labels[k], **self._names(s, k)}
            yield about | asdict(test) | {"pi0": 1.0, "q_bh": test.q}

    def _fixed_regions(self, s: int, region_of: Integers, weights: Floats) -> Iterator[Entry]:
        ensemble = RegionalEnsemble(
            self.plans, self.scores.values[s], region_of, weights, self.threads
        )
        distribution, inside = ensemble.distribution, region_of >= 0
        values = np.array(
            [
                weighted_mean(own[s][plan][inside], region_of[inside], weights[inside])
                for own, plan in zip(self.scores.compared, self.compared.plans, strict=True)
            ]
        )
        test = run_test(distribution, values, self.alternative)
        contrast, z = standardise(values, test.average, test.sd, distribution.tolerance)
        held_out = None
        if self.procedure == "calibrated":
            held_out = validation.held_out(distribution, self.alternative, self.chains).st
        q = fdr.under(self.procedure, test.st, test.bh, held_out)
        low, high = ensemble.quantiles([0.05, 0.95])
        for k, value in enumerate(values):
            yield self._names(s, k) | {
                "value": value,
                "average": test.average,
                "sd": test.sd,
                "contrast": contrast[k],
                "z": z[k],
                "p": test.p[k],
                "q": q[k],
                "quantile_05": low,
                "quantile_95": high,
                "pi0": fdr.pi0_under(self.procedure, test.pi0[k]),
                "q_bh": test.bh[k],
            }

    def _names(self, s: int, k: int) -> Entry:
        return {"statistic": self.scores.statistics[s], "plan": self.compared.names[k]}
