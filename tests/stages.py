"""Running the rules' scripts in this process, each given what its rule declares and no more."""

import sys
from pathlib import Path

import pandas as pd

from projavg._commands.workflow.in_process import load_steps, run_step
from projavg._commands.workflow.run_plan import RunPlan
from projavg._model import records
from projavg._model.hashing import sha256
from projavg._model.messages import recorded_notes
from projavg._model.precincts import Precincts
from projavg._model.receipts import Receipt
from projavg._model.store import Record, load_plans

IMPORTS = ["import_compared_plans"]
TABLES = ["tabulate_precincts", "assess_findings"]
RECORDS = {kind.key: kind for kind in Record.__subclasses__()}


class Stored:
    """A study's records, by their keys."""

    def __init__(self, folder):
        self._folder = folder / "stored"

    def __getattr__(self, key):
        if key == "plans":
            return load_plans(self._folder / "plans.npy")
        if key == "precincts":
            return Precincts.load(self._folder / "precincts.parquet")
        return RECORDS[key].load(self._folder / f"{key}.npz")

    def at(self, level):
        return records.Selection.load(self._folder / "selections" / f"{level}.npz")


class Run:
    def __init__(self, study_file, **config):
        results = study_file.parent / "out"
        config = {"studies": [str(study_file)], "results": str(results)} | config
        self.plan = RunPlan.of({"figure_formats": ["png"]} | config, overridden=config)
        self.study = next(iter(self.plan.studies.values()))
        self.settings, self.steps = self.study.settings, load_steps(self.plan)
        self._globals = dict(vars(sys.modules["snakemake.workflow"]))
        self.folder = results / self.study.name
        self.results = Stored(self.folder)
        self._done, self._so_far = set(), Receipt("", [], [], [])

    def step(self, rule, **wildcards):
        vars(sys.modules["snakemake.workflow"]).update(
            self._globals
        )  # every Snakefile in a process shares them
        return self.steps.step(rule, {"study": self.study.name} | wildcards)

    def script(self, rule, threads=1, **wildcards):
        """Run one rule's script, again if need be, after any earlier ones that have not run."""
        last = self.step(rule, **wildcards)
        for step in self.steps.in_order([last]):
            if step is last or (step not in self._done and step.rule != "compile_kernels"):
                read = [sha256(Path(path)) for path in step.users_files]
                with recorded_notes() as notes:
                    run_step(step, threads, self._so_far)
                self._so_far.take_in(
                    Receipt("", [], [], [], read, notes.warnings, notes.assumptions)
                )
                self._done.add(step)
        return last

    def through(self, rules=TABLES, threads=1):
        for rule in rules:
            self.script(rule, threads)
        return self

    @property
    def warnings(self):
        return "\n".join(self._so_far.warnings)

    @property
    def assumptions(self):
        return "\n".join(self._so_far.assumptions)

    def table(self, name):
        text = dict.fromkeys(("id", "region", "district"), str)
        return pd.read_csv(self.folder / "tables" / f"{name}.csv", dtype=text)

    def table_bytes(self):
        return {path.name: path.read_bytes() for path in self.folder.glob("tables/*.csv")}

    def report(self):
        self.script("write_report")
        return self.folder / "report.html"
