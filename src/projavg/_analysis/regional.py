"""Regional tests for each of a study's groupings, statistics and plans."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from projavg._analysis.groupings import group
from projavg._method import fdr, validation
from projavg._method.contrast import standardise
from projavg._method.distribution import Alternative
from projavg._method.regions import Regions, regional_ensemble
from projavg._model.arrays import Floats, Integers
from projavg._model.precincts import Precincts
from projavg._model.records import ComparedPlans, RegionTables, Scores
from projavg._model.study_spec import OWN_DISTRICTS


@dataclass(frozen=True)
class RegionalTests:
    plans: Integers
    chains: Integers
    scores: Scores
    compared: ComparedPlans
    alternative: Alternative
    procedure: fdr.Procedure
    threads: int

    def run(self, precincts: Precincts, by: Sequence[str], weights: Floats) -> RegionTables:
        """Always includes each compared plan's own districts, which the figures need."""
        entries: list[dict[str, Any]] = []
        every_plan = range(len(self.compared.names))
        for k in every_plan:
            cells = [self.compared.labels[k][district] for district in self.compared.plans[k]]
            entries += self._test(
                OWN_DISTRICTS, *group(cells, weights, OWN_DISTRICTS, precincts), weights, [k]
            )
        for column in by:
            if column != OWN_DISTRICTS:
                grouping = group(precincts.texts(column), weights, column, precincts)
                entries += self._test(column, *grouping, weights, every_plan)
        return RegionTables(entries)

    def _test(
        self, by: str, region_of: Integers, names: list[str], weights: Floats, plans: Sequence[int]
    ) -> Iterator[dict[str, Any]]:
        regions = Regions(region_of, weights)
        for s, statistic in enumerate(self.scores.statistics):
            ensemble = regional_ensemble(self.plans, self.scores.values[s], regions, self.threads)
            distribution = ensemble.distribution
            values = np.array(
                [regions.mean(self.scores.compared[k][s][self.compared.plans[k]]) for k in plans]
            )
            summary = distribution.summarise(self.alternative, compared=values)
            r0 = fdr.null_rejections(summary.null_counts)
            if self.procedure == "calibrated":
                held_out = validation.held_out(distribution, self.alternative, self.chains).st
            for k, value, counts in zip(plans, values, summary.compared_counts, strict=True):
                contrast, z = standardise(
                    value, summary.average, summary.sd, distribution.tolerance
                )
                counts = fdr.outside_counts(counts, summary.n)
                pi0, st, bh = fdr.q_values(counts, r0)
                q = fdr.calibrate(st, held_out) if self.procedure == "calibrated" else st
                yield {
                    "by": by,
                    "region": names,
                    "statistic": statistic,
                    "plan": self.compared.names[k],
                    "value": value,
                    "average": summary.average,
                    "sd": summary.sd,
                    "contrast": contrast,
                    "z": z,
                    "p": counts / summary.n,
                    "q": bh if self.procedure == "bh" else q,
                    "quantile_05": ensemble.quantiles[0],
                    "quantile_95": ensemble.quantiles[1],
                    "pi0": 1.0 if self.procedure == "bh" else pi0,
                    "q_bh": bh,
                }
