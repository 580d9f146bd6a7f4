"""What a run read, how it was set up, and what software did the work."""

import hashlib
import json
import platform
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from projavg._model.alarm import DOI, receipt_of
from projavg._model.store import FORMAT

_PACKAGES = (
    "projavg snakemake numpy scipy numba pandas pyarrow shapely pyproj pyogrio rdata matplotlib "
    "gerrychain binary-ensemble"
)
# A stand-in for ALARM's Oregon plans that has their file name, and must not be taken for them.
_OREGON_REDRAW = "78f1599e3af2a8f154c447a568fd8bc1d75ebca1cef4f5fce57738056681acbf"


def sha256(path: Path) -> str:
    """Of a file, or of all the files in a folder."""
    digest = hashlib.sha256()
    for part in sorted(path.rglob("*")) if path.is_dir() else [path]:
        if part.is_file():
            with part.open("rb") as file:
                hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()


def describe_alarm_origin(paths: Iterable[str]) -> str:
    """Only files that we downloaded and verified are called the published ones."""
    digests = {Path(path): sha256(Path(path)) for path in paths}
    if _OREGON_REDRAW in digests.values():
        return "Data: a redraw of the paper's ensemble with ALARM's settings, not the original."
    versions = {_verified_version(path, digest) for path, digest in digests.items()}
    if len(versions) == 1 and None not in versions:
        return f"Data: ALARM's 50-State Simulations, {DOI}, version {versions.pop()}."
    return "Data: local files with ALARM's names, not verified as the published ones."


def _verified_version(path: Path, digest: str) -> str | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        receipt = json.loads(receipt_of(path).read_text())
        if receipt["sha256"] == digest:
            return f"{receipt['version']} from {receipt['server']}"
    return None


def read_notes(paths: Iterable[str]) -> dict[str, list[str]]:
    """The warnings and assumptions that the stages recorded, each once."""
    stages = [json.loads(Path(path).read_text(encoding="utf-8")) for path in paths]
    kinds = ("warnings", "assumptions")
    return {
        kind: list(dict.fromkeys(note for stage in stages for note in stage[kind]))
        for kind in kinds
    }


def provenance(
    inputs: Iterable[str], notes: Iterable[str], origin: str, about: Mapping[str, Any]
) -> dict[str, Any]:
    versions = {"python": platform.python_version()}
    for package in _PACKAGES.split():
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    files = [{"path": path, "sha256": sha256(Path(path))} for path in inputs]
    return {
        "format": FORMAT,
        **about,
        "data": origin,
        "inputs": files,
        "versions": versions,
    } | read_notes(notes)
