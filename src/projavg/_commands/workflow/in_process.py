"""Running the rules' own scripts in this process, one by one, for `projavg check`."""

import importlib.util
import logging
import sys
from functools import cache
from pathlib import Path
from types import ModuleType

from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, OutputSettings, ResourceSettings

from projavg._commands.workflow.job import Job
from projavg._commands.workflow.run_plan import READY_MADE, RunPlan
from projavg._commands.workflow.steps import Step, Steps
from projavg._model.receipts import Receipt
from projavg._model.study import workflow_root


def load_steps(plan: RunPlan) -> Steps:
    with SnakemakeApi(
        OutputSettings(enable_file_logging=False, log_level_override=logging.ERROR)
    ) as api:
        loaded = api.workflow(
            ResourceSettings(cores=1),
            ConfigSettings(config={READY_MADE: plan}),
            snakefile=workflow_root() / "Snakefile",
        )
        return loaded._workflow.globals["COMPLETION"].steps


def run_step(step: Step, threads: int = 1, so_far: Receipt | None = None) -> None:
    """The script gets what its rule declares, and no more."""
    for path in step.outputs:
        Path(path).parent.mkdir(parents=True, exist_ok=True)
    job = Job(step.input, step.output, step.params, step.wildcards, threads)
    job.so_far = so_far or job.so_far
    _load_script(step.script).main(job)


@cache
def _load_script(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(f"projavg_script_{path.stem}", path)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    sys.path.append(str(path.parent))  # as when it is run
    try:
        spec.loader.exec_module(module)
    finally:
        sys.path.pop()
    return module
