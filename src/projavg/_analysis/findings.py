"""What a reader wants first: whether a plan is unusual, where, and in which direction."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from projavg._analysis.selection import share_of_people
from projavg._model.arrays import Booleans
from projavg._model.records import (
    ComparedPlans,
    Contrasts,
    Findings,
    Places,
    QValues,
    RegionTables,
    Roster,
    Selection,
)
from projavg._model.wording import county_name

_MOST_NAMES = 3
_SUBURB = 0.05  # of the distance across all the cities


@dataclass(frozen=True)
class Gazetteer:
    """Names for any part of the map."""

    roster: Roster
    places: Places | None

    def cities(self, part: Booleans) -> list[str]:
        """Those whose centres lie in it, the largest first, less the suburbs of those named."""
        if self.places is None or not self.places.names:
            return []
        points, named = self.places.points, list[int]()
        nearby = _SUBURB * np.ptp(points, axis=0).max()
        for i in np.flatnonzero(part[self.places.precincts]):
            if all(np.hypot(*(points[i] - points[j])) > nearby for j in named):
                named.append(int(i))
        return [self.places.names[i] for i in named[:_MOST_NAMES]]

    def counties(self, part: Booleans) -> list[str]:
        """Those with most of its people."""
        people: Counter[str] = Counter()
        population = self.roster.population
        for v, county in enumerate(self.roster.counties or []):
            if part[v]:
                people[county] += 1 if population is None else population[v]
        del people[""]
        return [county_name(name) for name, _ in people.most_common(_MOST_NAMES)]

    def name(self, part: Booleans) -> dict[str, list[str]]:
        return {"cities": self.cities(part), "counties": self.counties(part)}


def find(
    statistics: list[str],
    compared: ComparedPlans,
    contrasts: Contrasts,
    q_values: QValues,
    regions: RegionTables,
    selection: Selection,
    gazetteer: Gazetteer,
) -> Findings:
    def finding(s: int, k: int) -> dict[str, Any]:
        chosen, contrast = selection.chosen[s, k], contrasts.contrast[s, k]
        entry = regions.find(statistics[s], compared.names[k])
        table, stands_out = regions.entries[entry], selection.regions[entry]
        leaning = {"up": chosen & (contrast > 0), "down": chosen & (contrast < 0)}
        highest, lowest = int(table["contrast"].argmax()), int(table["contrast"].argmin())
        extremes = [j for j, way in ((highest, 1), (lowest, -1)) if way * table["contrast"][j] > 0]
        return {
            "omnibus_p": q_values.omnibus_p[s, k],
            "is_unusual": q_values.omnibus_p[s, k] <= selection.level,
            "selected": chosen.sum(),
            "firm": selection.firm[s, k].sum(),
            "population_share": share_of_people(chosen, gazetteer.roster.population),
            "mean_absolute_contrast": np.abs(contrast).mean(),
            "leaning": {way: gazetteer.name(part) for way, part in leaning.items() if part.any()},
            "districts_standing_out": [table["region"][j] for j in np.flatnonzero(stands_out)],
            "largest_differences": [
                {
                    **{key: table[key][j] for key in ("region", "value", "average", "contrast")},
                    **gazetteer.name(compared.plans[k] == j),
                }
                for j in sorted(extremes, key=lambda j: -abs(table["contrast"][j]))
            ],
        }

    by_plan = [[finding(s, k) for s in range(len(statistics))] for k in range(len(compared.names))]
    return Findings(selection.level, len(gazetteer.roster.ids), by_plan)
