"""What a run read and wrote, how it was set up, and what software did the work."""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from projavg._model.hashing import remembered_sha256
from projavg._model.messages import InputError
from projavg._model.outputs import LAST_PROVENANCE
from projavg._model.receipts import FILE_HASHES, INCOMPLETE, Receipt
from projavg._model.versions import software_versions

FORMAT = 1  # keys have only been added


def describe_run(
    about: Mapping[str, Any], origin: str, files: Iterable[str], so_far: Receipt, folder: Path
) -> dict[str, Any]:
    inputs = [locate(Path(path), folder) | {"sha256": _hash(path)} for path in files]
    for file in inputs:
        if file["sha256"] not in so_far.all_read:
            raise InputError(f"{file['path']} has changed since this run read it. Run again.")
    return {
        "format": FORMAT,
        **about,
        "data": origin,
        "inputs": inputs,
        "versions": software_versions(),
        "warnings": so_far.warnings,
        "assumptions": so_far.assumptions,
    }


def locate(path: Path, folder: Path) -> dict[str, Any]:
    """From the working folder, and from the results, which can then be moved along with it."""
    from_results = path.absolute()
    with suppress(ValueError):  # on another drive
        from_results = Path(os.path.relpath(path, folder))
    return {"path": path.as_posix(), "from_results": from_results.as_posix()}


def hashes_of(paths: Iterable[str], folder: Path) -> dict[str, str]:
    return {Path(path).relative_to(folder).as_posix(): _hash(path) for path in paths}


def seal(folder: Path, record: Mapping[str, Any]) -> None:
    text = json.dumps(record, indent=2, ensure_ascii=False) + "\n"
    for name in (LAST_PROVENANCE, "provenance.json"):
        (folder / name).write_text(text, "utf-8")
    (folder / INCOMPLETE).unlink(missing_ok=True)


def _hash(path: str) -> str:
    return remembered_sha256(Path(path), FILE_HASHES)
