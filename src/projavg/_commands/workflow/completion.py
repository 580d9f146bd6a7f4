"""What every rule would otherwise repeat: its log, its resources, and when it must run again."""

from typing import Any

from snakemake.io import ancient, unpack

from projavg._commands.workflow.freshness import SAMPLE, Freshness
from projavg._commands.workflow.job import listed_files
from projavg._commands.workflow.released import adopt_sample
from projavg._commands.workflow.run_plan import RunPlan
from projavg._commands.workflow.steps import Step, Steps
from projavg._commands.workflow.warm_starts import use_warm_starts
from projavg._model.study import workflow_root


class Completion:
    """Snakemake goes by dates. So it is told that every input is ancient, and a job that is out of
    date by content is made to follow the rule `out_of_date`, which is forced."""

    def __init__(self, workflow: Any, plan: RunPlan, defaults: dict[str, Any]) -> None:
        self._workflow, self._plan, self._defaults = workflow, plan, defaults
        self.steps, self.freshness = Steps(workflow.rules, plan.results), Freshness()

    def complete_rules(self) -> None:
        for rule in self._workflow.rules:
            if rule.script:
                self._complete(rule)
        if self._workflow.is_main_process:
            self._adopt_released_samples()
            use_warm_starts()

    def _complete(self, rule: Any) -> None:
        def step(wildcards: Any) -> Step:
            return self.steps.step(rule.name, dict(wildcards.items()))

        rule.log_modifier = rule.input_modifier = rule.output_modifier
        rule.set_log(self.steps.log(rule.name))
        rule.conda_env = str(workflow_root() / "envs" / "conda.yaml")  # for --lint and --report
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
        if self._workflow.is_main_process and not self.freshness.is_fresh(step):
            inputs["out_of_date"] = self._plan.out_of_date
            self._workflow.dag.forcefiles.add(self._plan.out_of_date)
        return inputs

    def _adopt_released_samples(self) -> None:
        for name, study in self._plan.studies.items():
            for chain in study.sampled_chains:
                step = self.steps.step(SAMPLE, {"study": name, "chain": str(chain)})
                adopt_sample(step, study, self._plan.results / name, self.freshness)
