"""Outputs of earlier runs that this one did not ask for, such as another level's map."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from projavg._model.hashing import sha256
from projavg._model.outputs import LAST_PROVENANCE, outputs_present

EARLIER = "earlier"


def set_aside_leftovers(folder: Path, record: dict[str, Any]) -> tuple[dict[str, str], list[str]]:
    """Those that are still true stay, with their hashes. The others move to `earlier/`."""
    still_true: dict[str, str] = {}
    with suppress(OSError, ValueError, KeyError):
        last = json.loads((folder / LAST_PROVENANCE).read_text("utf-8"))
        if _basis(last) == _basis(record):
            still_true = last["output_files"] | last["kept_files"]
    kept, moved = {}, []
    for name in sorted(outputs_present(folder) - set(record["outputs"])):
        if still_true.get(name) == sha256(folder / name):
            kept[name] = still_true[name]
        else:
            set_aside(folder, name)
            moved.append(name)
    return kept, moved


def set_aside(folder: Path, name: str) -> None:
    (folder / EARLIER / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).replace(folder / EARLIER / name)


def _basis(record: dict[str, Any]) -> list[Any]:
    """All that a figure depends on, but for the levels, which it shows."""
    settings = record["settings"] | {"levels": None}
    files = [file["sha256"] for file in (record["study_source"], *record["inputs"])]
    return [settings, files, record["study_file"]["statistics"], record["versions"]]
