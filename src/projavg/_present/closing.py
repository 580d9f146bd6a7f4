"""The last words of a run, which should be the ones that the user needs."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from projavg._model.messages import count, first_few
from projavg._model.outputs import outputs_of
from projavg._model.settings import Settings
from projavg._model.study import Study


def describe_success(studies: Iterable[Study], settings: Settings, results: Path) -> str:
    lines = []
    for study in studies:
        folder = results / study.name
        if not (folder / "report.html").exists() or not (folder / "provenance.json").exists():
            continue  # the run was asked for some files only
        record = json.loads((folder / "provenance.json").read_text("utf-8"))
        lines += ["", f"{study.name}: open {folder / 'report.html'}"]
        lines += [
            f"  note: {note}" for note in filter(None, [record["data"], *record["assumptions"]])
        ]
        lines += [f"  warning: {warning}" for warning in record["warnings"]]
        present = {path.relative_to(folder).as_posix() for path in folder.glob("figures/*/**/*.*")}
        if earlier := sorted(present - set(outputs_of(study, settings))):
            lines.append(
                f"  note: {count(len(earlier), 'figure file')} from earlier settings were kept, "
                f"and may be out of date: {first_few(earlier, 2)}."
            )
    return "\n".join(lines)


def describe_failure(results: Path, since: float) -> str:
    """The errors in this run's logs, which Snakemake's own messages will have pushed off screen."""
    logs = {error: path for path, error in _errors(results, since)}
    return "\n".join(f"\nerror: {error}\n  (log: {path})" for error, path in logs.items())


def failed_studies(results: Path, since: float) -> set[str]:
    return {path.relative_to(results).parts[0] for path, _ in _errors(results, since)}


def _errors(results: Path, since: float) -> Iterator[tuple[Path, str]]:
    for path in sorted(results.glob("*/logs/**/*.log")) + sorted(results.glob(".logs/*.log")):
        if path.stat().st_mtime >= since - 0.05:
            _, found, error = f"\n{path.read_text('utf-8', 'replace')}".partition("\nERROR: ")
            if found:
                yield path, error.strip()
