"""What a run is asked to do: its settings, its studies, and where they go."""

import hashlib
import json
import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from projavg._model.messages import InputError
from projavg._model.naming import check_path
from projavg._model.outputs import ACROSS_STUDIES, LAST_PROVENANCE
from projavg._model.settings import Settings, load_settings
from projavg._model.study import Study
from projavg._read.studies.entries import name_studies
from projavg._read.studies.loading import load_study

READY_MADE = "_plan"  # a caller in the same process may put a `RunPlan` in the config
LEFT_OUT = "PROJAVG_LEFT_OUT"  # the studies that failed, for the run that sums up the others


@dataclass(frozen=True)
class RunPlan:
    settings: Settings
    studies: dict[str, Study]
    rejected: dict[str, str] = field(default_factory=dict)  # why each of the others cannot run

    @classmethod
    def of(cls, config: Mapping[str, Any], overridden: Collection[str]) -> Self:
        if READY_MADE in config:
            return config[READY_MADE]
        plan = cls(load_settings(config), {})
        results = plan.results
        for name, entry in name_studies(plan.settings.studies).items():
            try:
                study = load_study(name, entry, plan.settings, overridden)
                refuse_anothers_folder(study, results / name)
                plan.studies[name] = study
            except InputError as error:
                plan.rejected[name] = str(error)
        if not plan.studies:
            raise InputError("\n".join(plan.rejected.values()))
        return plan

    @property
    def results(self) -> Path:
        return check_path(Path(self.settings.results).expanduser())

    @property
    def out_of_date(self) -> str:
        """A file that only orders jobs. Runs that could go on side by side have different ones."""
        name = hashlib.sha256(repr([*self.studies]).encode()).hexdigest()[:12]
        return (self.results / ".logs" / f"out_of_date_{name}").as_posix()

    @property
    def summary_folder(self) -> Path | None:
        is_several = len(self.studies) + len(self.rejected) > 1
        return self.results / ACROSS_STUDIES if is_several else None

    @property
    def summed_studies(self) -> list[str]:
        left_out = json.loads(os.environ.get(LEFT_OUT, "[]"))
        return [name for name in self.studies if name not in left_out]


def refuse_anothers_folder(study: Study, folder: Path) -> None:
    source = {}
    with suppress(OSError, ValueError, KeyError):
        source = json.loads((folder / LAST_PROVENANCE).read_text("utf-8"))["study_source"]
    if not source or (study.is_built_in and source["built_in"]):
        return
    for earlier in (Path(os.path.normpath(folder / source["from_results"])), Path(source["path"])):
        if earlier.is_file():
            if earlier.read_bytes() != study.source.read_bytes():
                raise InputError(
                    f"{folder} holds the results of {earlier}, which {study.source} would "
                    "overwrite. Rename one study file, choose another folder with --results, or "
                    "delete those results."
                )
            return
