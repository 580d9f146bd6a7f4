"""`projavg init`: draft a study file from the data."""

import os
import shlex
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any

import yaml

from projavg._commands import guesses
from projavg._model import column_names
from projavg._model.messages import InputError, count, first_few, log, quoted, recorded_notes
from projavg._model.precincts import Precincts
from projavg._model.records import EnsembleFacts
from projavg._model.study_spec import (
    STUDY_FORMAT,
    CompareSpec,
    EnsembleSpec,
    JoinSpec,
    MapSpec,
    TextSpec,
)
from projavg._read.ensembles.importing import first_plan_name, import_ensemble
from projavg._read.maps.importing import import_map
from projavg._read.plans.compared import read_compared_plan

_ID_COLUMNS_TO_TRY = 6


def init(options: Namespace) -> int:
    output: Path = options.output
    if output.exists():
        raise InputError(f"{output} already exists. Name another file with --output.")
    precincts, ensemble, notes = _read(options)
    with recorded_notes() as more:
        content = _draft(options, precincts, ensemble)
    guessed, warnings = (notes[kind] + more[kind] for kind in ("assumptions", "warnings"))

    comments = [
        "Drafted by `projavg init`. Check these guesses:",
        *(f"- {line}" for line in guessed),
    ]
    header = "".join(f"# {' '.join(line.splitlines())}\n" for line in comments)
    body = yaml.safe_dump(
        content, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100
    )
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(header + body, "utf-8")
    print(f"Wrote {output}, with these guesses:", *(f"  - {line}" for line in guessed), sep="\n")
    print(
        *(f"warning: {line}" for line in warnings),
        f"Next: projavg run {shlex.quote(str(output))}",
        sep="\n",
    )
    return 0


def _read(options: Namespace) -> tuple[Precincts, EnsembleFacts | None, dict[str, list[str]]]:
    """The files, under the first ID column that makes them all fit together."""
    failure = None
    for id_column in _id_columns(options):
        try:
            with recorded_notes() as notes, tempfile.TemporaryDirectory() as folder:
                tables = [JoinSpec(path=str(path)) for path in options.join]
                precincts = import_map(
                    MapSpec(path=str(options.map), id=id_column, join=tables), TextSpec()
                )
                if id_column != options.id:
                    log.info(
                        f"Precincts are identified by {quoted(id_column)}, as the other files do."
                    )
                ensemble = None
                if options.ensemble:
                    matrix, spec = Path(folder, "plans.npy"), _ensemble_spec(options)
                    ensemble, _ = import_ensemble(
                        spec, precincts, matrix, text=TextSpec(), compared=options.compare
                    )
            return precincts, ensemble, notes
        except InputError as error:
            failure = failure or error
            if "ID" not in str(error):
                break
    assert failure is not None
    raise failure


def _id_columns(options: Namespace) -> Any:
    yield options.id
    if options.id is None:
        with recorded_notes():
            precincts = import_map(MapSpec(path=str(options.map), polygons=False), TextSpec())
        unique = (
            name
            for name, column in precincts.table.items()
            if column.is_unique and column.dtype.kind != "f"
        )
        yield from [name for name in unique if name != precincts.facts.id_column][
            :_ID_COLUMNS_TO_TRY
        ]


def _ensemble_spec(options: Namespace) -> EnsembleSpec:
    extras = {key: str(path) for key in ("graph", "stats") if (path := getattr(options, key))}
    return EnsembleSpec.model_validate(
        {"path": [*dict.fromkeys(map(str, options.ensemble))], **extras}
    )


def _draft(options: Namespace, precincts: Precincts, facts: EnsembleFacts | None) -> dict[str, Any]:
    def relative(path: Path | str) -> str:
        return os.path.relpath(
            Path(path).parent.resolve() / Path(path).name, options.output.parent.resolve()
        )

    references = facts.references if facts else {}
    names = options.compare or _guess_compared(options, precincts, facts)
    files = {name for name in names if name not in precincts.table and Path(name).is_file()}
    districts = 0
    for name in names if options.compare or not facts else []:
        spec = CompareSpec(name=name, path=name if name in files else None)
        districts = districts or len(read_compared_plan(spec, precincts, references, TextSpec())[1])
    county = column_names.find_column(precincts.table, column_names.COUNTY)
    if county and precincts.table[county].nunique() in (1, len(precincts)):
        county = None
    if facts:
        ensemble: dict[str, Any] = {"path": [*map(relative, options.ensemble)]}
        ensemble |= {
            key: relative(path) for key in ("graph", "stats") if (path := getattr(options, key))
        }
    else:
        ensemble = {
            "sample": {"districts": districts, "plans": 2000, "chains": 2, "tolerance": 0.01}
        }
        log.info(
            f"With no ensemble given, the study samples plans of {count(districts, 'district')}."
        )

    statistics, weight = guesses.statistics(precincts)
    log.info(f"Results are aggregated by district{f' and by {quoted(county)}' if county else ''}.")
    section = {
        "path": relative(options.map),
        "id": precincts.facts.id_column,
        "population": precincts.facts.population,
        "join": [*map(relative, options.join)],
    }
    return {
        "version": STUDY_FORMAT,
        "map": {key: value for key, value in section.items() if value},
        "ensemble": ensemble,
        "compare": [{"path": relative(name)} if name in files else name for name in names],
        "statistics": statistics,
        "aggregate": {
            "by": ["district", *filter(None, [county])],
            **({"weight": weight} if weight else {}),
        },
    }


def _guess_compared(
    options: Namespace, precincts: Precincts, facts: EnsembleFacts | None
) -> list[str]:
    if facts and (stored := [name for name, own in facts.references.items() if "plan" in own]):
        log.info(f"The compared plans are the ensemble's reference plans: {first_few(stored)}.")
        return stored
    if column := guesses.plan_column(precincts, facts.districts if facts else None):
        log.info(f"The compared plan is the column {quoted(column)}.")
        return [column]
    if facts is None:
        raise InputError(
            f"No column of {options.map} looks like a plan. Name one, or a file, with --compare."
        )
    with recorded_notes():
        name = first_plan_name(_ensemble_spec(options), precincts)
    log.warning(
        f"No plan to compare was found, so the ensemble's own plan {quoted(name)} stands in for "
        "one. Put the real plan under `compare`."
    )
    return [name]
