"""What every rule would otherwise repeat: its log, its resources, and when it must run again."""

import os
import time
import uuid
from pathlib import Path
from typing import Any

from snakemake.io import ancient, unpack

from projavg._commands.workflow.freshness import SAMPLE, Freshness
from projavg._commands.workflow.job import listed_files
from projavg._commands.workflow.released import adopt_sample
from projavg._commands.workflow.run_plan import RunPlan
from projavg._commands.workflow.steps import Step, Steps
from projavg._model.receipts import MEMORY

CONDA_ENVIRONMENT = "projavg"  # as envs/conda.yaml names it


class Completion:
    """Snakemake goes by dates. So it is told that every input is ancient, and a job that is out of
    date by content is given one more input, a file written just now."""

    def __init__(self, workflow: Any, plan: RunPlan, defaults: dict[str, Any]) -> None:
        self._workflow, self._plan, self._defaults = workflow, plan, defaults
        self.steps, self.freshness = Steps(workflow.rules, plan.results), Freshness()
        self._signal: Path | None = None

    def complete_rules(self) -> None:
        for rule in self._workflow.rules:
            if rule.script:
                self._complete(rule)
        if self._workflow.is_main_process:
            self._adopt_released_samples()

    def _complete(self, rule: Any) -> None:
        def step(wildcards: Any) -> Step:
            return self.steps.step(rule.name, dict(wildcards.items()))

        rule.set_log(self.steps.log(rule.name))
        rule.conda_env = CONDA_ENVIRONMENT
        rule._input = type(rule.input)()
        rule.set_input(unpack(lambda wildcards: self._inputs(step(wildcards))))
        rule.set_params(ticket=lambda wildcards: self.freshness.ticket(step(wildcards)))
        for name, default in self._defaults.items():
            if name not in rule.resources:
                rule.resources[name] = default

    def _inputs(self, step: Step) -> dict[str, Any]:
        # What is forced should be followed by all that depends on it, as Snakemake has it.
        settings = self._workflow.dag_settings
        is_forced = settings and (settings.forcerun or settings.forcetargets)
        followed = (
            {path for other in step.follows for path in other.outputs} if is_forced else set()
        )

        def mark(entry: str | list[str]) -> Any:
            marked = [path if path in followed else ancient(path) for path in listed_files([entry])]
            return marked[0] if isinstance(entry, str) else marked

        inputs = {name: mark(entry) for name, entry in step.input.items()}
        if self._workflow.is_main_process and self._must_be_redone(step):
            inputs["out_of_date"] = self._signal_for(step)
        return inputs

    def _adopt_released_samples(self) -> None:
        for name, study in self._plan.studies.items():
            for chain in study.sampled_chains:
                step = self.steps.step(SAMPLE, {"study": name, "chain": str(chain)})
                adopt_sample(step, study, self._plan.results / name, self.freshness)

    def _must_be_redone(self, step: Step) -> bool:
        return any(map(os.path.exists, step.outputs)) and not self.freshness.is_fresh(step)

    def _signal_for(self, step: Step) -> str:
        if self._signal is None:
            self._signal = MEMORY / "out_of_date" / self._plan.name
            self._signal.parent.mkdir(parents=True, exist_ok=True)
            self._signal.write_text(uuid.uuid4().hex)  # Snakemake overlooks a file that it has seen
        written = self._signal.stat().st_mtime
        for path in map(Path, step.outputs):
            if path.exists() and path.stat().st_mtime >= written - 2:
                os.utime(path, (time.time(), written - 2))  # it came from a clock that runs ahead
        return self._signal.as_posix()
