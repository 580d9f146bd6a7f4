"""What happens as a run starts and ends."""

import atexit
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from projavg._commands.workflow.freshness import Freshness
from projavg._commands.workflow.run_plan import LEFT_OUT, RunPlan
from projavg._commands.workflow.steps import Steps
from projavg._model.outputs import ACROSS_STUDIES
from projavg._model.receipts import INCOMPLETE
from projavg._present.closing import INTERRUPTED, describe_failure, describe_success

_WARNING = """\
A run started here and has not finished. These files may be a mixture of old and new.
Do not rely on them. Run the same command again; this file goes when the results are whole.
"""
_OUTDATED = "A study has been redone since these sums were made. Run the studies together again.\n"


class Hooks:
    def __init__(self, workflow: Any, plan: RunPlan, steps: Steps) -> None:
        self._workflow, self._plan, self._steps = workflow, plan, steps
        self._started = time.time()

    def start(self) -> None:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # `projavg run` has one
            with suppress(ValueError):  # not in the main thread
                signal.signal(signal.SIGINT, _interrupt)
        jobs, plan = list(self._workflow.dag.needrun_jobs()), self._plan
        names = {job.wildcards.get("study") for job in jobs} & plan.studies.keys()
        folders = [plan.results / name for name in names]
        if plan.summary_folder and any(job.rule.name == "summarise_studies" for job in jobs):
            folders.append(plan.summary_folder)
        for folder in folders:
            folder.mkdir(parents=True, exist_ok=True)
            (folder / INCOMPLETE).write_text(_WARNING)
        recounted = {job.wildcards.study for job in jobs if job.rule.name == "count_seats"}
        if not plan.summary_folder and recounted & _studies_summed_in(plan.results):
            (plan.results / ACROSS_STUDIES / INCOMPLETE).write_text(_OUTDATED)

    def succeed(self) -> None:
        _say(describe_success(self._plan.studies, self._plan.results))

    def fail(self) -> None:
        if self._plan.summary_folder and self._workflow.execution_settings.keep_going:
            self._sum_up_those_that_finished()
        _say(describe_failure(self._plan.results, self._started))

    def _sum_up_those_that_finished(self) -> None:
        """Snakemake skips a job that lacks any input, so a second run has to do without some."""
        is_fresh, names = Freshness().is_fresh, list(self._plan.studies)
        failed = [n for n in names if not is_fresh(self._steps.step("count_seats", {"study": n}))]
        if not 0 < len(failed) < len(names):
            return
        with tempfile.TemporaryDirectory() as folder:
            config = Path(folder, "config.json")
            config.write_text(json.dumps(self._workflow.config_settings.overwrite_config))
            command = [sys.executable, "-m", "snakemake", "summarise_studies", "--cores", "1"]
            command += ["--nolock", "--no-hooks", "--allowed-rules", "summarise_studies"]
            command += ["--snakefile", self._workflow.main_snakefile, "--configfile", str(config)]
            variables = os.environ | {LEFT_OUT: json.dumps(failed)}
            subprocess.run(command, env=variables, capture_output=True)


def _studies_summed_in(results: Path) -> set[str]:
    table = results / ACROSS_STUDIES / "seats_by_study.csv"
    lines = table.read_text("utf-8").splitlines()[1:] if table.exists() else []
    return {line.partition(",")[0] for line in lines}


def _interrupt(*_: object) -> None:
    atexit.unregister(_say)
    atexit.register(_say, INTERRUPTED)
    raise KeyboardInterrupt


def _say(text: str) -> None:
    print(text, file=sys.stderr)
