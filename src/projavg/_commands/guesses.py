"""Guessing which of a map's columns hold votes, people and plans."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from projavg._model import column_names
from projavg._model.cells import as_numbers
from projavg._model.formula import POLSBY_POPPER, as_name
from projavg._model.messages import InputError, log, quoted
from projavg._model.precincts import Precincts

# A Democratic column, and what its Republican twin would look like.
_PARTY_PAIRS = [
    (r"([na])dv(_\d+)?", r"\1rv\2"),
    (r"(G\d\d[A-Z]{3})D[A-Z]{2,3}", r"\1R[A-Z]{2,3}"),
    (r"(.*_)dem_[a-z]{3}", r"\1rep_[a-z]{3}"),
    (r"(.*?)dem(?:ocrat(?:ic)?)?(.*)", r"\1(rep|republican|gop)\2"),
    (r"(.*[\d_ ])?D([\d_ ].*)?", r"\1R\2"),
    (r"(.*)biden(.*)|(.*)clinton(.*)|(.*)harris(.*)", r"\1\3\5trump\2\4\6"),
]
_PLAN_NAMES = (*column_names.DISTRICT, r".*(enacted|plan|cong|cd|district).*")


def statistics(precincts: Precincts) -> tuple[dict[str, Any], str | None]:
    """The statistics that the columns allow, and the weight to aggregate by."""
    found: dict[str, Any] = {}
    weight = None
    if votes := _votes(precincts):
        democratic, republican = map(as_name, votes)
        weight = f"{democratic} + {republican}"
        share = f"{democratic} / ({weight})"
        found["dem_share"] = {
            "formula": share,
            "label": "Democratic vote share",
            "palette": "party",
        }
        found["dem_win"] = {
            "formula": f"win_probability({share})",
            "label": "Democratic win probability",
        }
        log.info(f"Democratic and Republican votes are {quoted(votes[0])} and {quoted(votes[1])}.")
    else:
        log.warning("No columns of vote counts were found. Add a table of them with --join.")
    adults = column_names.find_column(precincts.table, (r"vap(20)?|total_vap",))
    white = column_names.find_column(precincts.table, (r"vap_white|wvap(20)?|white_vap",))
    if adults and white and _are_counts(precincts, adults, white):
        formula = f"1 - {as_name(white)} / {as_name(adults)}"
        found["minority_vap_share"] = {
            "formula": formula,
            "label": "Minority share of adults",
            "percent": True,
        }
        log.info(f"Adults and White adults are {quoted(adults)} and {quoted(white)}.")
    if precincts.wkb is not None:
        found["compactness"] = {"formula": POLSBY_POPPER, "label": "Polsby-Popper compactness"}
    if not found and (population := precincts.facts.population):
        found["population"] = {"formula": as_name(population), "label": "District population"}
    if not found:
        raise InputError(
            f"{precincts.facts.source} has no votes, population or polygons to make a statistic "
            "from. Add a table of them with --join."
        )
    return found, weight


def _votes(precincts: Precincts) -> tuple[str, str] | None:
    pairs = []
    for pattern, twin in _PARTY_PAIRS:
        for name in precincts.table:
            if match := re.fullmatch(pattern, name, re.I):
                wanted = re.sub(
                    r"\\(\d)", lambda group: re.escape(match[int(group[1])] or ""), twin
                )
                pairs += [
                    (name, other) for other in precincts.table if re.fullmatch(wanted, other, re.I)
                ]

    def preference(pair: tuple[str, str]) -> tuple[bool, bool, bool, int]:
        """An average over elections, else the latest for president; registration comes last."""
        name = pair[0].lower()
        return name == "ndv", "reg" not in name, "pre" in name, _year(name)

    usable = [pair for pair in pairs if _are_counts(precincts, *pair)]
    return max(usable, key=preference, default=None)


def _year(name: str) -> int:
    digits = re.findall(r"\d{4}|\d\d", name)
    return (int(digits[-1]) - 50) % 100 if digits else -1  # so that 96 comes before 20


def _are_counts(precincts: Precincts, *names: str) -> bool:
    """Blanks do not rule a column out: the run will name them, and the setting for them."""
    with suppress(InputError):
        columns = (as_numbers(precincts.table[name], name, ".", str) for name in names)
        found = zip(names, (column[np.isfinite(column)] for column in columns), strict=True)
        return all(len(v) and not column_names.looks_like_shares(name, v) for name, v in found)
    return False


def plan_column(precincts: Precincts, districts: int | None) -> str | None:
    """The best balanced column with that many values; with no number, the best named as a plan."""
    population = precincts.population
    named = column_names.find_columns(precincts.table, _PLAN_NAMES)
    imbalances = {}
    for name in precincts.table if districts and population is not None else named:
        labels, names = pd.factorize(precincts.table[name])
        if (labels >= 0).all() and 2 <= len(names) == (districts or len(names)) < len(precincts):
            totals = np.bincount(labels, population)
            imbalances[name] = np.abs(totals / totals.mean() - 1).max()
    plausible = [
        name for name, imbalance in imbalances.items() if imbalance < 0.25 or name in named
    ]
    return min(
        plausible,
        key=lambda name: (name not in named, -_year(name), imbalances[name]),
        default=None,
    )
