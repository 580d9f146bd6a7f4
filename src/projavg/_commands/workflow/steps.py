"""The workflow's jobs as plain values: each rule's files and settings, for given wildcards."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from types import SimpleNamespace
from typing import Any

from snakemake.io import is_flagged

from projavg._commands.workflow.job import Files, listed_files, plain_files
from projavg._model.outputs import ACROSS_STUDIES

USERS_FILES = "files"  # the name of a rule's input that no other rule of the study makes


@dataclass(eq=False)
class Step:
    rule: str
    script: Path
    wildcards: dict[str, str]
    input: Files
    output: Files
    params: dict[str, Any]
    receipt: str
    follows: list["Step"] = field(default_factory=list)  # what its results depend on
    waits_for: list["Step"] = field(default_factory=list)  # those and its `ancient` inputs

    @property
    def users_files(self) -> list[str]:
        return listed_files([self.input.get(USERS_FILES, [])])

    @property
    def outputs(self) -> list[str]:
        return listed_files(self.output.values())


class Steps:
    """Reads Snakemake's rules as they were written, before `complete_rules` adds to them."""

    def __init__(self, rules: Iterable[Any], results: Path) -> None:
        self._rules = {rule.name: rule for rule in rules if rule.script}
        self._inputs = {name: dict(rule.input.items()) for name, rule in self._rules.items()}
        self._params = {name: dict(rule.params.items()) for name, rule in self._rules.items()}
        self._results = results
        self._steps: dict[str, Step] = {}
        self._makers: dict[str, Step | None] = {}

    def log(self, rule: str) -> str:
        """With its wildcards still to be filled in."""
        return self._kept_in(rule, "logs") + ".log"

    def _kept_in(self, rule: str, folder: str) -> str:
        names = self._rules[rule].wildcard_names
        name = "_".join([rule, *(f"{{{key}}}" for key in sorted(names - {"study", "plan"}))])
        if "study" in names:
            home = self._results / "{study}" / folder / ("{plan}" if "plan" in names else "")
        elif rule == "summarise_studies":
            home = self._results / ACROSS_STUDIES / folder
        else:
            home = self._results / ".logs"
        return (home / name).as_posix()

    def step(self, rule: str, wildcards: Mapping[str, str]) -> Step:
        receipt = self._kept_in(rule, "stored/receipts").format(**wildcards) + ".json"
        if receipt not in self._steps:
            self._steps[receipt] = self._expand(rule, dict(wildcards), receipt)
        return self._steps[receipt]

    def maker(self, path: str) -> Step | None:
        if path not in self._makers:
            patterns = ((name, own) for name, rule in self._rules.items() for own in rule.output)
            matches = ((name, match) for name, own in patterns if (match := own.match(path)))
            found = (self.step(name, match.groupdict()) for name, match in matches)
            self._makers[path] = next(found, None)
        return self._makers[path]

    def in_order(self, last: Iterable[Step]) -> list[Step]:
        """These steps and all that they need, each after those that it waits for."""
        ordered: dict[Step, None] = {}

        def add(step: Step) -> None:
            if step not in ordered:
                for earlier in step.waits_for:
                    add(earlier)
                ordered[step] = None

        for step in last:
            add(step)
        return list(ordered)

    def _expand(self, name: str, wildcards: dict[str, str], receipt: str) -> Step:
        rule = self._rules[name]

        def value(entry: Any) -> Any:
            return entry(SimpleNamespace(**wildcards)) if callable(entry) else entry

        def paths(entry: Any) -> str | list[str]:
            if isinstance(entry, list):
                return listed_files(map(paths, entry))
            # Snakemake leaves a function's backslashes, which then match no rule's output.
            path = entry if isinstance(entry, PurePath) else PurePath(entry)
            return path.as_posix().format(**wildcards)

        inputs = {key: value(entry) for key, entry in self._inputs[name].items()}
        params = {key: value(entry) for key, entry in self._params[name].items()}
        script = rule.script.format(params=SimpleNamespace(**params))
        step = Step(
            rule=name,
            script=Path(rule.snakefile).parent.joinpath(script).resolve(),
            wildcards=wildcards,
            input={key: paths(entry) for key, entry in inputs.items()},
            output=plain_files(rule.expand_output(wildcards)[0]),
            params=params,
            receipt=receipt,
        )
        for path in listed_files(entry for key, entry in inputs.items() if key != USERS_FILES):
            if (maker := self.maker(str(paths(path)))) and maker not in step.waits_for:
                step.waits_for.append(maker)
                if not is_flagged(path, "ancient"):
                    step.follows.append(maker)
        return step
