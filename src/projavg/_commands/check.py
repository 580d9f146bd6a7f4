"""`projavg check`: read everything that a study names, and report all that is wrong."""

import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from projavg._analysis.cautions import too_few_plans
from projavg._analysis.groupings import group, precinct_weights
from projavg._model.formula import POLSBY_POPPER, parse_formula
from projavg._model.messages import InputError, count, log, quoted, recorded_notes, resolve, suggest
from projavg._model.precincts import Precincts
from projavg._model.records import ComparedPlans, DistrictColumns, EnsembleFacts
from projavg._model.settings import Settings, load_settings
from projavg._model.study import Study
from projavg._model.study_spec import OWN_DISTRICTS
from projavg._read.ensembles.importing import import_ensemble
from projavg._read.maps.importing import import_map
from projavg._read.plans.compared import import_compared_plans
from projavg._read.studies.loading import inspect_study, name_studies
from projavg._scoring.boundaries import measure_boundaries
from projavg._scoring.districts import score_districts


def check(options: Namespace) -> int:
    settings = load_settings({"alarm_dir": options.alarm_dir} if options.alarm_dir else {})
    failed = False
    for name, entry in name_studies(options.studies).items():
        with recorded_notes() as notes:
            problems = find_problems(name, entry, settings)
        print(f"{entry}: {count(len(problems), 'problem') if problems else 'ready to run'}")
        for kind, lines in (
            ("error", problems),
            ("warning", notes["warnings"]),
            ("note", notes["assumptions"]),
        ):
            for line in lines:
                print(f"  {kind}: {line}")
        failed |= bool(problems)
    return int(failed)


def find_problems(name: str, entry: str, settings: Settings) -> list[str]:
    try:
        study, problems = inspect_study(name, entry, settings)
    except InputError as error:
        return str(error).splitlines()
    if study.to_fetch:
        log.info(f"A run would first download {', '.join(map(str, study.to_fetch))}.")
    elif Path(study.spec.map.path).exists():
        with tempfile.TemporaryDirectory() as folder:
            _Checker(study, settings, problems, Path(folder, "plans.npy")).check_files()
    return list(dict.fromkeys(problems))


class _Checker:
    """Goes on after a failure, skipping only what depends on the part that failed."""

    def __init__(self, study: Study, settings: Settings, problems: list[str], matrix: Path) -> None:
        self.study, self.spec, self.settings = study, study.spec, settings
        self.problems, self.matrix = problems, matrix

    @contextmanager
    def noting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems.append(str(error))

    def check_files(self) -> None:
        precincts, has_all_columns = self._map()
        if precincts is None:
            return
        self.precincts, self.boundaries = precincts, None
        if precincts.wkb is not None and (
            self.study.measures_compactness or self.spec.ensemble.sample
        ):
            self.boundaries = measure_boundaries(precincts)
        ensemble, columns = self._ensemble()
        compared = self._compared(ensemble)
        if not has_all_columns:
            return
        self._aggregation()
        for name, rule in self.study.statistics("formula", "undefined").items():
            if self._columns_are_sound(rule["formula"], columns) and ensemble and columns:
                with self.noting():
                    plans = np.load(self.matrix, mmap_mode="r")
                    score_districts(
                        {name: rule},
                        plans,
                        ensemble.districts,
                        compared,
                        precincts,
                        self.boundaries,
                        columns,
                        1,
                    )

    def _map(self) -> tuple[Precincts | None, bool]:
        """The map with as many of its joined tables as can be read, and whether that is all."""
        spec = self.spec.map.model_copy(update={"polygons": self.study.polygons})
        if all(Path(table.path).exists() for table in spec.join):
            with self.noting():
                return import_map(spec, self.spec.text), True
        bare, precincts = {"population": None, "drop_empty": False}, None
        for tables in [[], *([table] for table in spec.join if Path(table.path).exists())] * bool(
            spec.join
        ):
            with self.noting():
                precincts = import_map(
                    spec.model_copy(update=bare | {"join": tables}), self.spec.text
                )
        return precincts, False

    def _ensemble(self) -> tuple[EnsembleFacts | None, DistrictColumns | None]:
        spec = self.spec.ensemble
        with self.noting():
            if spec.sample:
                from projavg._sampling.chains import set_up

                set_up(spec.sample, self.precincts, self.boundaries)
                return None, DistrictColumns({}, {}, {}, {})
            if all(Path(path).exists() for path in self.study.ensemble_files):
                names = self.study.reference_names
                facts, columns = import_ensemble(
                    spec,
                    self.precincts,
                    self.matrix,
                    text=self.spec.text,
                    compared=names,
                    seed=self.settings.seed,
                )
                log.info(
                    f"{count(len(facts.chains), 'plan')} of {facts.districts} districts, on "
                    f"{count(len(self.precincts), 'precinct')}."
                )
                for caution in too_few_plans(facts.distinct, self.settings.levels):
                    log.warning(caution)
                return facts, columns
        return None, None

    def _compared(self, ensemble: EnsembleFacts | None) -> ComparedPlans:
        sound = []
        sample = self.spec.ensemble.sample
        known = ensemble or EnsembleFacts(np.empty(0), sample.districts if sample else 0, 0, {})
        for plan in self.spec.compare:
            may_be_reference = not (
                ensemble or sample or plan.path or plan.name in self.precincts.table
            )
            if not may_be_reference and (plan.path is None or Path(plan.path).exists()):
                with self.noting():
                    import_compared_plans([plan], self.precincts, known, self.spec.text)
                    sound.append(plan)
        return import_compared_plans(sound, self.precincts, known, self.spec.text)

    def _aggregation(self) -> None:
        weights = np.ones(len(self.precincts))
        with self.noting():
            weights = precinct_weights(self.precincts, self.spec.aggregate.weight)
        for column in self.spec.aggregate.by:
            if column != OWN_DISTRICTS:
                with self.noting():
                    group(self.precincts.texts(column), weights, column, self.precincts)

    def _columns_are_sound(self, formula: str, columns: DistrictColumns | None) -> bool:
        before, ensemble = len(self.problems), self.spec.ensemble
        others = [*columns.sampled, *columns.problems] if columns else []
        others += [POLSBY_POPPER] * (self.precincts.wkb is not None or bool(ensemble.path))
        for name in parse_formula(formula).names:
            name = resolve(name, [*self.precincts.table, *others])
            with self.noting():
                if name in self.precincts.table:
                    self.precincts.numbers(name)
                elif name not in others and (columns or not ensemble.stats):
                    raise InputError(
                        f"The formula {quoted(formula)} uses {quoted(name)}, which is not a column "
                        f"of {self.precincts.facts.source}. "
                        f"{suggest(name, [*self.precincts.table, *others])}"
                    )
        return len(self.problems) == before
