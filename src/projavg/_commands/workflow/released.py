"""Carrying on from a results folder that has no receipts, as the first release left them."""

import json
from contextlib import suppress
from pathlib import Path

from projavg._commands.workflow.freshness import Freshness
from projavg._commands.workflow.steps import Step
from projavg._model.study import Study
from projavg._model.study_spec import MapSpec, SampleSpec


def adopt_sample(step: Step, study: Study, folder: Path, freshness: Freshness) -> None:
    """Write a chain's receipt, if the old provenance shows that it was drawn as now asked."""
    if Path(step.receipt).exists() or not Path(step.outputs[0]).exists():
        return
    with suppress(OSError, ValueError, KeyError, TypeError):
        old = json.loads((folder / "provenance.json").read_text("utf-8"))
        receipt, spec = freshness.expected_receipt(step), old["study_file"]
        if (
            "output_files" not in old
            and old["settings"]["seed"] == study.settings.seed
            and SampleSpec(**spec["ensemble"]["sample"]) == study.spec.ensemble.sample
            and _reading(MapSpec(**spec["map"])) == _reading(study.spec.map)
            and set(receipt.read) <= {file["sha256"] for file in old["inputs"]}
        ):
            receipt.all_read = receipt.read
            with suppress(OSError):
                name = f"sample_{step.wildcards['chain']}.json"
                notes = json.loads((folder / "stored" / "notes" / name).read_text("utf-8"))
                receipt.warnings, receipt.assumptions = notes["warnings"], notes["assumptions"]
            receipt.save(step.receipt)


def _reading(spec: MapSpec) -> object:
    """How the map is read, wherever its files now are."""
    own = spec.as_sampled().model_dump(exclude={"path", "join"})
    return own, [table.id for table in spec.join]
