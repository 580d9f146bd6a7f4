"""Finding the studies that the settings name, and the files that each one names."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from projavg._model import alarm
from projavg._model.messages import InputError, first_few, quoted, suggest
from projavg._model.naming import check_path, file_name
from projavg._model.schema import Place, validate_leniently
from projavg._model.settings import Settings
from projavg._model.study import Study, built_in
from projavg._model.study_spec import StudySpec
from projavg._read.studies.study_file import StudyFile
from projavg._read.text.sniffing import has_polygons

ACROSS_STUDIES = "all_studies"
_BUILT_IN = ("demo", "oregon")
_PLAN_FILE = re.compile(r"\.(csv|tsv|txt|tab|psv|dat|json|parquet|zip|xlsx?|gz|bz2|xz)$", re.I)


def name_studies(entries: list[str]) -> dict[str, str]:
    """The folder name of each entry of `studies`, with `alarm:all` spelt out."""
    named: dict[str, str] = {}
    for given in entries:
        every = [f"alarm:{state}" for state in alarm.STATES]
        for entry in every if given.lower() == "alarm:all" else [given]:
            state = _state_of(entry)
            name = file_name(f"alarm_{state}" if state is not None else Path(entry).stem)
            entry = entry if state is None else f"alarm:{state}"
            taken = {key.casefold(): value for key, value in named.items()}
            taken[ACROSS_STUDIES] = "the summary across studies"
            if taken.get(name.casefold(), entry) != entry:
                raise InputError(
                    f"{entry} and {taken[name.casefold()]} would share the results folder "
                    f"{quoted(name)}. Rename one study file."
                )
            named[name] = entry
    return named


def load_study(name: str, entry: str, settings: Settings) -> Study:
    study, problems = inspect_study(name, entry, settings)
    if problems:
        raise InputError("\n".join(problems))
    return study


def inspect_study(name: str, entry: str, settings: Settings) -> tuple[Study, list[str]]:
    """As much of the study as is sound, and a line for each thing wrong with the rest."""
    file = StudyFile(_locate(entry))
    content = dict(file.content)
    state = content.pop("alarm", None)
    if (asked := _state_of(entry)) is not None:
        state, content["title"] = asked, f"{asked} congressional districts, 2020 cycle"
    fetchable: dict[str, Path] = {}
    if state is not None:
        state = str(state).upper()
        if state not in alarm.STATES:
            raise InputError(
                f"{entry}: ALARM has no ensemble for {quoted(state)}. It covers the states with "
                f"more than one district: {' '.join(alarm.STATES)}."
            )
        fetchable = alarm.alarm_files(state, Path(settings.alarm_dir).expanduser().absolute())
        _fill(content, "map", path=fetchable["map"])
        _fill(content, "ensemble", path=fetchable["plans"], stats=fetchable["stats"])
    _name_plans(content, file.path.parent)

    spec, problems = validate_leniently(StudySpec, content, file.where)
    data = spec.model_dump()
    for place in _places_of_paths(data):
        holder: Any = data
        for key in place[:-1]:
            holder = holder[key]
        path = _relative_to(file.path.parent, holder[place[-1]])
        holder[place[-1]] = str(path)
        if not path.exists() and path not in fetchable.values():
            problems.append(
                f"{file.where(place)}: there is no file {path}. "
                "Paths in a study file start from the study file's own folder."
            )
    spec = StudySpec.model_validate(data)
    for key, given in [
        ("compare", [p.name for p in spec.compare]),
        ("statistics", spec.statistics),
    ]:
        names = [name.casefold() for name in given]
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise InputError(
                f"{file.where((key,))}: two entries of `{key}` are called {first_few(repeated)}. "
                "Name them apart; a file can be named with {name: ..., path: ...}."
            )
    polygons = spec.map.polygons
    if polygons is None:
        polygons = state is not None or has_polygons(Path(spec.map.path))
    study = Study(name, file.path, spec, polygons, [])
    from_alarm = [path for path in study.files if Path(path) in fetchable.values()]
    return replace(study, alarm_files=from_alarm), problems


def _state_of(entry: str) -> str | None:
    return entry[len("alarm:") :].upper() if entry.lower().startswith("alarm:") else None


def _locate(entry: str) -> Path:
    if _state_of(entry) is not None:
        return built_in("alarm")
    if entry in _BUILT_IN:
        return built_in(entry)
    if (path := Path(entry).expanduser()).is_file():
        return path
    nearby = [str(file) for file in sorted(path.parent.glob("*.y*ml")) if file.stem != "config"]
    raise InputError(
        f"There is no study {quoted(entry)}. A study is demo, oregon, alarm:XX, alarm:all or the "
        f"path of a study file. {suggest(entry, [*_BUILT_IN, *nearby])}"
    )


def _fill(content: dict[str, Any], key: str, **defaults: Path) -> None:
    if isinstance(given := content.get(key, {}), dict):
        content[key] = {name: str(path) for name, path in defaults.items()} | given


def _name_plans(content: dict[str, Any], folder: Path) -> None:
    """Tell files from names in `compare`. A file's plan is named by the file's stem."""

    def spelt_out(plan: Any) -> Any:
        if isinstance(plan, str) and (
            _PLAN_FILE.search(plan)
            or ("." in plan and len(plan) < 200 and (folder / plan).is_file())
        ):
            plan = {"path": plan}
        if isinstance(plan, dict) and isinstance(plan.get("path"), str):
            unpacked = re.sub(r"\.(gz|bz2|xz)$", "", plan["path"].replace("\\", "/"))
            return {"name": Path(unpacked).stem} | plan
        return plan

    if (plans := content.get("compare")) is not None:
        content["compare"] = [*map(spelt_out, plans if isinstance(plans, list) else [plans])]


def _places_of_paths(data: dict[str, Any]) -> list[Place]:
    return [
        ("map", "path"),
        *(("map", "join", i, "path") for i in range(len(data["map"]["join"]))),
        *(("ensemble", "path", i) for i in range(len(data["ensemble"]["path"]))),
        *(("ensemble", key) for key in ("stats", "graph") if data["ensemble"][key]),
        *(("compare", i, "path") for i, plan in enumerate(data["compare"]) if plan["path"]),
    ]


def _relative_to(folder: Path, written: str) -> Path:
    path = folder / Path(written.replace("\\", "/")).expanduser()
    return check_path(path)
