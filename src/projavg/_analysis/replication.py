"""The paper's published values and claims, beside what a run found."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from projavg._analysis.cautions import selected
from projavg._analysis.stored import Results
from projavg._method import fdr

# Read from the vector graphics of McCartan (2024), and good to about this much.
READING_ERROR = 0.002
ROUGHLY = 0.01
ORDER_STATISTICS = {
    "minimum": [0.366, 0.412, 0.462, 0.493, 0.550, 0.656],
    "lower quartile": [0.405, 0.474, 0.495, 0.529, 0.584, 0.785],
    "median": [0.418, 0.491, 0.498, 0.544, 0.601, 0.806],
    "upper quartile": [0.429, 0.495, 0.512, 0.564, 0.616, 0.820],
    "maximum": [0.474, 0.518, 0.571, 0.635, 0.726, 0.830],
    "enacted": [0.375, 0.514, 0.530, 0.554, 0.666, 0.727],
}
AGGREGATED_CONTRASTS = [0.019, -0.062, 0.002, 0.062, -0.018, -0.007]

# The paper names these areas without bounding them; the counties are our reading.
AREAS = {
    "Portland": ("negative", "Multnomah"),
    "The coast": ("positive", "Clatsop, Tillamook, Lincoln, Coos, Curry"),
    "The south and east": (
        "negative",
        "Jackson, Klamath, Lake, Harney, Malheur, Baker, Grant, Union, Wallowa",
    ),
}
LITTLE, ALMOST_ALL = 0.1, 0.85


def replication_rows(results: Results) -> list[dict[str, Any]]:
    """Always under the paper's own procedure, whichever one the run chose for its maps."""
    data = results.ensemble.origin
    if (alternative := results.settings["alternative"]) != "two-sided":
        data += f" Tested with alternative={alternative}; the paper's tests are two-sided."
    return [row | {"data": data} for row in (*_values(results), *_claims(results))]


def _values(results: Results) -> Iterator[dict[str, Any]]:
    found = [*results.projection.order_statistics[0], np.sort(results.scores.compared[0][0])]
    for (name, published), ours in zip(ORDER_STATISTICS.items(), found, strict=True):
        for rank, pair in enumerate(zip(published, ours, strict=False), 1):
            yield _value("Figure 1b", f"Sorted district {rank}: {name}", *pair)
    districts = results.districts("dem_share", results.compared.names[0])
    for name, *both in zip(
        districts["region"], AGGREGATED_CONTRASTS, districts["contrast"], strict=False
    ):
        yield _value("Figure 4", f"Aggregated contrast of district {name}", *both)


def _value(source: str, item: str, published: float, found: float) -> dict[str, Any]:
    gap = abs(found - published)
    agrees = "yes" if gap <= READING_ERROR else "roughly" if gap <= ROUGHLY else "no"
    return {
        "source": source,
        "item": item,
        "published": published,
        "found": round(found, 4),
        "agrees": agrees,
    }


def _claim(source: str, item: str, published: str, found: str, agrees: bool) -> dict[str, Any]:
    return {
        "source": source,
        "item": item,
        "published": published,
        "found": found,
        "agrees": "yes" if agrees else "no",
    }


def _claims(results: Results) -> Iterator[dict[str, Any]]:
    precincts, statistics = results.precincts, results.scores.statistics
    county = np.array([name.removesuffix(" County") for name in precincts.texts("county")])
    votes = precincts.numbers("ndv") + precincts.numbers("nrv")
    for area, (sign, counties) in AREAS.items():
        weights = votes * np.isin(county, counties.split(", "))
        item = f"{area} ({counties}): vote-weighted contrast"
        if not weights.any():
            yield _claim("Figure 1e", item, sign, "the map has no such county", False)
            continue
        mean = np.average(results.contrasts.contrast[0, 0], weights=weights)
        yield _claim("Figure 1e", item, sign, f"{mean:.4f}", (mean > 0) == (sign == "positive"))

    def tracts(statistic: str, level: float) -> tuple[int, str]:
        number = selected(results, "st", statistics.index(statistic), 0, level)
        return number, f"{number:,} of {len(precincts):,} tracts"

    number, found = tracts("dem_share", 0.01)
    yield _claim(
        "Figure 3",
        "Selected at 1%",
        f"little (taken as under {LITTLE:.0%})",
        found,
        number < LITTLE * len(precincts),
    )
    number, found = tracts("dem_share", 0.05)
    yield _claim(
        "Figure 3",
        "Selected at 5%",
        f"almost all (taken as over {ALMOST_ALL:.0%})",
        found,
        number > ALMOST_ALL * len(precincts),
    )
    flagged = fdr.select(results.tests.st[0, len(results.compared.names) :], 0.05).any(axis=1)
    found = f"{flagged.sum()} of {flagged.size} (our own seeded draws)"
    yield _claim(
        "Figure 6", "Lineup draws with any selection at 5%", "none", found, not flagged.any()
    )
    for statistic, published in [
        ("compactness", "none"),
        ("aian_share", "some"),
        ("white_vap_share", "some"),
    ]:
        number, found = tracts(statistic, 0.05)
        yield _claim(
            "Figure 7",
            f"Selected at 5% for {statistic}",
            published,
            found,
            (number > 0) == (published == "some"),
        )

    levels = results.validation.levels
    for statistic, fwer in zip(statistics, results.validation.fwer["st"]["in_sample"], strict=True):
        over, worst = int((fwer > levels).sum()), int((fwer - levels).argmax())
        found = (
            f"exceeds it at {over} of {len(levels)} levels, most at {levels[worst]:.0%} "
            f"({fwer[worst]:.1%})"
        )
        yield _claim(
            "Figure 5",
            f"In-sample FWER for {statistic}",
            "never exceeds the level",
            found if over else "never exceeds it",
            not over,
        )
