"""Running the rules' scripts in this process, in order: far quicker than Snakemake."""

import importlib
import json

import pandas as pd

from _job import Job, run_logged
from projavg import InputError
from projavg._model.settings import load_settings
from projavg._read.studies.loading import load_study

IMPORTS = ["import_map", "measure_boundaries", "import_ensemble", "import_compared_plans"]
TABLES = [
    *IMPORTS,
    *["score_districts", "choose_examples", "project", "contrast", "test_precincts"],
    *["validate_fwer", "apply_procedures", "aggregate_regions", "select_precincts"],
    *["assess_findings", "tabulate_precincts"],
]
_STORED = (
    "boundaries ensemble district_columns compared scores examples projection contrasts tests "
    "validation q_values regions sweep shapes"
)
_TABLE_OF = {"validate_fwer": "fwer", "aggregate_regions": "regions", "select_precincts": "sweep"}


class Run:
    """Every script sees all the files and settings. Workflow tests cover what rules declare."""

    def __init__(self, study_file, **config):
        settings = load_settings(config)
        self.study = study = load_study(study_file.stem, str(study_file), settings)
        self.folder = study_file.parent / f"out_{study_file.stem}"
        self.folder.mkdir(exist_ok=True)
        self.paths = {name: str(self.folder / f"{name}.npz") for name in _STORED.split()} | {
            "precincts": str(self.folder / "precincts.parquet"),
            "plans": str(self.folder / "plans.npy"),
            "provenance": str(self.folder / "provenance.json"),
            "files": study.files,
            "samples": [],
        }
        if not study.measures_compactness:
            self.paths["boundaries"] = []
        if not study.polygons:
            self.paths["shapes"] = []
        self.params = (
            settings.model_dump() | study.spec.model_dump() | study.spec.figures.model_dump()
        )
        self.params |= {
            "polygons": study.polygons,
            "compared": study.reference_names,
            "alarm_files": [],
            "place": None,
            "title": study.title,
            "inset_label": study.spec.figures.inset.label,
            "about": study.describe(settings),
            "outputs": [],
        }
        self.notes = {"warnings": [], "assumptions": []}

    def script(self, name, output=None, wildcards=None, threads=1, **params):
        if name == "measure_boundaries" and not self.paths["boundaries"]:
            return
        if name == "score_districts":
            params["statistics"] = self.study.statistics("formula", "undefined")
        if name == "tabulate_precincts":
            output = {key: self.csv(key) for key in ("precincts", "summary", "convergence")}
        notes, log = self.folder / f"{name}.notes", self.folder / f"{name}.log"
        inputs = self.paths | {"notes": list(self.folder.glob("*.notes"))}
        outputs = (
            self.paths | {"notes": notes, "table": self.csv(_TABLE_OF.get(name))} | (output or {})
        )
        job = Job(inputs, outputs, self.params | params, wildcards or {}, threads)
        if run_logged(importlib.import_module(name).main, job, log, name):
            message = log.read_text("utf-8").partition("ERROR: ")[2]
            raise (AssertionError if "Traceback" in message else InputError)(message)
        for kind, lines in json.loads(notes.read_text("utf-8")).items():
            self.notes[kind] += lines

    def through(self, names=TABLES, threads=1):
        for name in names:
            self.script(name, threads=threads)
        return self

    @property
    def results(self):
        return Job(self.paths, {}, self.params).results

    @property
    def warnings(self):
        return "\n".join(self.notes["warnings"])

    def csv(self, name):
        return self.folder / f"{name}.csv"

    def table(self, name):
        return pd.read_csv(self.csv(name), dtype={"id": str, "region": str})

    def table_bytes(self):
        return {path.name: path.read_bytes() for path in self.folder.glob("*.csv")}

    def report(self):
        self.through(["prepare_shapes"] * self.study.polygons + ["record_provenance"])
        self.script("write_report", {"page": self.folder / "report.html"})
        return self.folder / "report.html"
