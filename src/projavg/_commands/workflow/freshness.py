"""Which steps are out of date, judged by content: a date or a size proves nothing."""

import dataclasses
import hashlib
import json
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic import BaseModel

from projavg._commands.workflow.source_digest import PACKAGE, Sources
from projavg._commands.workflow.steps import Step
from projavg._model.hashing import remembered_sha256
from projavg._model.receipts import FILE_HASHES, INCOMPLETE, MEMORY, Receipt, Ticket
from projavg._model.versions import software_versions

SAMPLE = "sample"


class Freshness:
    """As things stand when the run starts."""

    def __init__(self) -> None:
        self._sources = Sources(MEMORY / "sources")
        self._code = cache(self._code_digest)
        self._hash = cache(_hash)
        self.is_fresh = cache(self._is_fresh)

    def ticket(self, step: Step) -> Ticket:
        return Ticket(step.receipt, self.recipe(step), [other.receipt for other in step.follows])

    def recipe(self, step: Step) -> str:
        """Files count by name and content, not by folder, so that a study can be moved."""
        names = {path: PurePosixPath(path).name for path in step.users_files}

        def plain(value: Any) -> Any:
            if isinstance(value, BaseModel):
                return plain(value.model_dump(exclude_defaults=True))
            if dataclasses.is_dataclass(value):
                return plain(vars(value))
            if isinstance(value, dict):
                return {key: plain(own) for key, own in value.items()}
            if isinstance(value, list | tuple):
                return [plain(own) for own in value]
            if isinstance(value, Path):
                return value.name
            return names.get(value, value) if isinstance(value, str) else value

        outputs = [PurePosixPath(path).name for path in step.outputs]
        parts = [self._code(step.script), plain(step.params), outputs]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()

    def _code_digest(self, script: Path) -> str:
        if script.stem == SAMPLE:
            # Sampling can take days, and its plans stay valid whatever else is upgraded.
            return self._sources.digest((PACKAGE / "_sampling").glob("*.py"))
        return f"{self._sources.digest(self._sources.reachable(script))} {software_versions()}"

    def expected_receipt(self, step: Step) -> Receipt:
        """What the step would have left, had it made the present outputs from the present files."""
        return Receipt(
            self.recipe(step),
            after=[_hash(other.receipt) for other in step.follows],
            read=[*map(self._hash, step.users_files)],
            made=[*map(self._hash, step.outputs)],
        )

    def _is_fresh(self, step: Step) -> bool:
        if not all(map(self.is_fresh, step.follows)) or not (left := Receipt.load(step.receipt)):
            return False
        if (unmarked := _folder_unmarked_by(step)) and (unmarked / INCOMPLETE).exists():
            return False
        due = self.expected_receipt(step)
        return all(vars(left)[key] == vars(due)[key] for key in ("recipe", "after", "read", "made"))


def _folder_unmarked_by(step: Step) -> Path | None:
    is_last = step.rule in ("record_provenance", "summarise_studies")
    return Path(step.outputs[0]).parent if is_last else None


def _hash(path: str) -> str:
    try:
        return remembered_sha256(Path(path), FILE_HASHES)
    except OSError:
        return "missing"
