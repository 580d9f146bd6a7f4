"""`projavg check`: run the stages that can fail, and report all that is wrong."""

import tempfile
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from projavg._analysis.cautions import too_few_plans
from projavg._commands.overrides import overrides
from projavg._commands.workflow.in_process import load_steps, run_step
from projavg._commands.workflow.job import listed_files
from projavg._commands.workflow.run_plan import RunPlan, refuse_anothers_folder
from projavg._commands.workflow.steps import Step
from projavg._model.messages import InputError, Notes, carrying_on, count, log, recorded_notes
from projavg._model.records import EnsembleFacts, Roster
from projavg._model.settings import Settings, load_settings
from projavg._model.study import Study
from projavg._read.studies.entries import name_studies
from projavg._read.studies.loading import inspect_study

# After these, no rule can find fault with the input.
_LAST_RULES = ("prepare_columns", "score_districts")
_READING = ("import_", "place_", "sample", "measure_boundaries")


def check(options: Namespace) -> int:
    config = overrides(options)
    settings, failed = load_settings(config), False
    for name, entry in name_studies(settings.studies).items():
        notes = examine(name, entry, settings)
        print(f"{entry}: {count(len(notes.errors), 'problem') if notes.errors else 'ready to run'}")
        kinds = {"error": notes.errors, "warning": notes.warnings, "note": notes.assumptions}
        for kind, lines in kinds.items():
            for line in lines:
                print(f"  {kind}: {line}")
        failed |= bool(notes.errors)
    return int(failed)


def examine(name: str, entry: str, settings: Settings) -> Notes:
    with recorded_notes(collect_errors=True) as notes, tempfile.TemporaryDirectory() as folder:
        try:
            study, problems = inspect_study(name, entry, settings)
        except InputError as error:
            return Notes(errors=str(error).splitlines())
        notes.errors += problems
        with carrying_on():
            refuse_anothers_folder(study, Path(settings.results, name))
        if study.to_fetch:
            log.info(f"A run would first download {', '.join(study.to_fetch)}.")
        else:
            _run_stages(_for_trial(study), Path(folder), notes)
    return notes


def _for_trial(study: Study) -> Study:
    """Less the plans whose files are missing, and with a token sample."""
    spec = study.spec
    present = [plan for plan in spec.compare if all(Path(path).exists() for path in plan.files)]
    ensemble = spec.ensemble
    if ensemble.sample:
        token = ensemble.sample.model_copy(
            update={"plans": 2, "chains": 1, "burn_in": 0, "thin": 1}
        )
        ensemble = ensemble.model_copy(update={"sample": token, "burn_in": 0, "thin": 1})
    return replace(study, spec=spec.model_copy(update={"compare": present, "ensemble": ensemble}))


def _run_stages(study: Study, folder: Path, notes: Notes) -> None:
    settings = study.settings.model_copy(update={"results": str(folder)})
    steps = load_steps(RunPlan(settings, {study.name: study}))
    last = [*_LAST_RULES, "prepare_shapes"] if study.polygons else _LAST_RULES
    is_map_whole = True
    for step in steps.in_order(steps.step(rule, {"study": study.name}) for rule in last):
        if _can_run(step) and (is_map_whole or step.rule.startswith(_READING)):
            before = len(notes.errors)
            with carrying_on():
                run_step(step)
            if step.rule == "import_map":
                is_map_whole = len(notes.errors) == before  # else a column may only seem missing
            elif step.rule == "import_ensemble" and len(notes.errors) == before:
                _describe_ensemble(study, step, folder / study.name / "stored" / "roster.npz")


def _can_run(step: Step) -> bool:
    needed = listed_files(entry for key, entry in step.input.items() if key != "kernels")
    return step.rule != "compile_kernels" and all(Path(path).exists() for path in needed)


def _describe_ensemble(study: Study, step: Step, roster: Path) -> None:
    if study.spec.ensemble.sample:
        return
    facts, precincts = (
        EnsembleFacts.load(str(step.output["ensemble"])),
        len(Roster.load(roster).ids),
    )
    size = f"{count(len(facts.chains), 'plan')} of {facts.districts} districts"
    log.info(f"{size}, on {count(precincts, 'precinct')}.")
    for caution in too_few_plans(facts.distinct, study.settings.levels):
        log.warning(caution.text)
