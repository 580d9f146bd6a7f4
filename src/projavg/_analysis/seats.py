"""The accounting of the paper's Appendix B: contrasts in win probability, summed to seats."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from projavg._analysis.stored import Results
from projavg._model.formula import parse_formula
from projavg._present.csv_files import write_csv

_NUMBERS = ["value", "average", "contrast"]


def count_seats(results: Results, weight: str | None, threads: int) -> list[dict[str, Any]]:
    """For each compared plan, its districts' win probabilities beside the ensemble's.

    Uses the study's first win probability or, failing that, converts its first party share.
    """
    from projavg._analysis.groupings import precinct_weights
    from projavg._method.projective import projective_average
    from projavg._scoring.evaluate import win_probability

    formulas = [parse_formula(spec["formula"]) for spec in results.settings["statistics"].values()]
    chances = [s for s, formula in enumerate(formulas) if formula.is_win_probability]
    shares = [s for s, statistic in enumerate(results.statistics) if statistic.party]
    if not chances + shares:
        return []
    s, convert = (chances[0], np.asarray) if chances else (shares[0], win_probability)
    statistic, compared = results.statistics[s], results.compared
    average = projective_average(results.plans, convert(results.scores.values[s]), threads=threads)
    weights = precinct_weights(results.precincts, weight)
    counts = []
    for k, plan in enumerate(compared.plans):
        value = convert(results.scores.compared[k][s])
        own = np.where(np.bincount(plan, weights)[plan] > 0, weights, 1)  # no weight: count equally
        expected = np.bincount(plan, own * average) / np.bincount(plan, own)
        counts.append(
            {
                "plan": compared.names[k],
                "statistic": statistic.name if chances else f"win_probability({statistic.name})",
                "party": statistic.party,
                "district": compared.labels[k],
                "value": value.tolist(),
                "average": expected.tolist(),
                "contrast": (value - expected).tolist(),
            }
        )
    return counts


def read_seats(paths: Iterable[str]) -> Iterator[dict[str, Any]]:
    for path in paths:
        yield from json.loads(Path(path).read_text(encoding="utf-8"))["plans"]


def write_seat_tables(
    counts: list[dict[str, Any]], left_out: list[str], by_district: str, by_study: str
) -> None:
    """A study that was left out gets a blank row, so that no one takes the total as complete."""
    keys = ["study", "plan", "statistic"]
    write_csv(by_district, counts, [*keys, "district", *_NUMBERS])
    totals = [
        own | {"districts": len(own["district"])} | {key: sum(own[key]) for key in _NUMBERS}
        for own in counts
    ]
    columns = [*keys, "districts", *_NUMBERS]
    blanks = [dict.fromkeys(columns, "") | {"study": study} for study in left_out]
    write_csv(by_study, totals + blanks, columns)
