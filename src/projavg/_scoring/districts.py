"""The value of a statistic for every district of every plan."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from projavg._method import kernels
from projavg._method.threads import frozen, in_slices
from projavg._model.arrays import Floats, Integers
from projavg._model.column_names import looks_like_shares
from projavg._model.formula import POLSBY_POPPER, parse_formula
from projavg._model.messages import InputError, count, first_few, log, quoted, resolve, suggest
from projavg._model.precincts import Precincts
from projavg._model.records import Boundaries, ComparedPlans, DistrictColumns, Scores
from projavg._scoring.evaluate import evaluate

_STORED_POPULATION = "total_pop"
_FOUR_DIGITS = 1e-3  # ALARM's statistics are cut to four significant digits


class Scorer:
    """Scores one set of plans, summing each column only once."""

    def __init__(
        self,
        plans: Integers,
        districts: int,
        precincts: Precincts,
        boundaries: Boundaries | None,
        stored: Mapping[str, Floats | str],
        name_plan: Callable[[int], str],
        threads: int,
    ) -> None:
        """`stored` has each of the ensemble's own columns, or else why it cannot be used."""
        self.plans, self.precincts, self.stored = plans, precincts, stored
        self._districts, self._boundaries = districts, boundaries
        self._name_plan, self._threads = name_plan, threads
        self.look_up = cache(self._look_up)

    def score(self, name: str, formula: str, undefined: float | None = None) -> Floats:
        values = evaluate(parse_formula(formula), self.look_up)
        if not (bad := np.argwhere(np.isnan(values))).size:
            return values
        if undefined is None:
            raise InputError(
                f"The statistic {quoted(name)} is undefined for {count(len(bad), 'district')}, "
                f"such as {self.name_district(*bad[0])}: {quoted(formula)} divides by zero there, "
                "or meets a blank. Mend the data, or give such districts a value by adding "
                "`undefined: NUMBER` to the statistic."
            )
        log.warning(
            f"{quoted(name)} was undefined, and set to {undefined:g}, for "
            f"{count(len(bad), 'district')}."
        )
        return np.where(np.isnan(values), undefined, values)

    def name_district(self, row: int, district: int) -> str:
        members = np.flatnonzero(self.plans[row] == district)
        return f"the one of {self.precincts.named(members)} in {self._name_plan(row)}"

    def _look_up(self, name: str) -> Floats:
        name = resolve(name, [*self.precincts.table, *self.stored])
        if name in self.precincts.table:
            numbers = self.precincts.numbers(name)
            if looks_like_shares(name, numbers):
                log.warning(
                    f"The column {quoted(name)} looks like shares, but a formula adds it up over "
                    "each district. Divide counts instead, as in `votes / total`."
                )
            return self._add_up(kernels.district_sums, numbers)
        if name in self.stored:
            if isinstance(column := self.stored[name], str):
                raise InputError(column)
            return column
        if name == POLSBY_POPPER:
            return self._polsby_popper()
        raise InputError(
            f"A formula uses {quoted(name)}, which is not a column of "
            f"{self.precincts.facts.source} or of the ensemble's statistics. "
            + suggest(name, [*self.precincts.table, *self.stored, POLSBY_POPPER])
        )

    def _polsby_popper(self) -> Floats:
        if (measured := self._boundaries) is None:
            raise InputError(
                f"{POLSBY_POPPER} needs polygons, and {self.precincts.facts.source} has none. Use "
                "a map that has them, or a compactness column from the ensemble's `stats` file."
            )
        area = self._add_up(kernels.district_sums, measured.area)
        perimeter = self._add_up(kernels.district_sums, measured.outer)
        perimeter += self._add_up(
            kernels.cut_lengths, measured.edges.astype(np.uint32), measured.shared
        )
        with np.errstate(invalid="ignore"):
            return 4 * np.pi * area / perimeter**2

    def _add_up(self, kernel: Any, *arguments: Any) -> Floats:
        sums, fixed = np.zeros((len(self.plans), self._districts)), [*map(frozen, arguments)]

        def add(rows: slice) -> None:
            kernel(frozen(self.plans[rows]), *fixed, sums[rows])

        in_slices(add, len(sums), self._threads, "Plan batches")
        return sums


def score_districts(
    statistics: Mapping[str, Mapping[str, Any]],
    plans: Integers,
    districts: int,
    compared: ComparedPlans,
    precincts: Precincts,
    boundaries: Boundaries | None,
    columns: DistrictColumns,
    threads: int,
) -> Scores:
    """`statistics` gives each one's `formula`, and its value where that is `undefined`."""
    stored: dict[str, Floats | str] = {**columns.sampled, **columns.problems}
    sampled = Scorer(plans, districts, precincts, boundaries, stored, _sampled_name, threads)
    scorers = [sampled]
    for k, name in enumerate(compared.names):
        own = _stored_for(name, compared.stored_as[k], columns)
        plan, size = compared.plans[k : k + 1], len(compared.labels[k])
        plan = plan.astype(plans.dtype) if size <= districts else plan
        scorers.append(Scorer(plan, size, precincts, boundaries, own, _named(name), 1))

    used = {name for rule in statistics.values() for name in parse_formula(rule["formula"]).names}
    used = {resolve(name, [*precincts.table, *stored]) for name in used}
    if from_file := (used & columns.sampled.keys()) - set(precincts.table):
        for scorer in scorers:
            _check_in_step(scorer, first_few({columns.origins[name] for name in from_file}))
    scores = [
        np.array([scorer.score(name, **rule) for name, rule in statistics.items()])
        for scorer in scorers
    ]
    return Scores(list(statistics), scores[0], [own[:, 0] for own in scores[1:]])


def _sampled_name(row: int) -> str:
    return f"sampled plan {row + 1:,}"


def _named(name: str) -> Callable[[int], str]:
    return lambda _: quoted(name)


def _stored_for(
    name: str, stored_as: dict[str, Any] | None, columns: DistrictColumns
) -> dict[str, Floats | str]:
    """A compared plan's stored statistics, looked up by the ensemble's own district numbers."""
    found: dict[str, Floats | str] = dict(columns.problems)
    for column, origin in columns.origins.items():
        by_label = columns.named.get(stored_as["draw"], {}).get(column, {}) if stored_as else {}
        if stored_as and by_label.keys() == set(stored_as["labels"]):
            found[column] = np.array([[by_label[label] for label in stored_as["labels"]]])
        else:
            found[column] = (
                f"{origin} has no {quoted(column)} for the districts of {quoted(name)}. Add a row "
                f"for each, with {quoted(name)} as its `draw`, or use a statistic made from map "
                "columns."
            )
    return found


def _check_in_step(scorer: Scorer, origin: str) -> None:
    """Stored statistics that we can also compute show whether the others belong to these plans."""
    population = scorer.precincts.facts.population
    twins = {name: name for name in scorer.stored if name in scorer.precincts.table}
    twins = (
        {_STORED_POPULATION: population}
        if population and _STORED_POPULATION in scorer.stored
        else twins
    )
    for stored_name, map_name in list(twins.items())[:1]:
        if isinstance(theirs := scorer.stored[stored_name], str):
            continue
        ours = scorer.look_up(map_name)
        if (off := np.argwhere(np.abs(theirs - ours) > _FOUR_DIGITS * np.abs(ours) + 1)).size:
            raise InputError(
                f"The statistics in {origin} do not belong to these plans: {quoted(stored_name)} "
                f"differs from the map's {quoted(map_name)} for {count(len(off), 'district')}, "
                f"such as {scorer.name_district(*off[0])} ({theirs[*off[0]]:g} against "
                f"{ours[*off[0]]:g}). Use the file that was saved with the plans, or delete that "
                "column from it."
            )
