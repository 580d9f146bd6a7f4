"""A fingerprint of all the library code that a script can reach."""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(r"^\s*from projavg([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def source_digest(script: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(reachable_sources(script)):
        digest.update(_read(path).encode())
    return digest.hexdigest()[:16]


def reachable_sources(script: Path) -> set[Path]:
    found: set[Path] = set()
    waiting = list(_imported_by(script))
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            waiting += _imported_by(module)
    assets = (asset for folder in {m.parent for m in found} for asset in folder.glob("assets/*.*"))
    return found | set(assets)


@cache
def _read(path: Path) -> str:
    return path.read_text("utf-8")


@cache
def _imported_by(path: Path) -> list[Path]:
    modules = []
    for dotted, names in _IMPORT.findall(_read(path)):
        base = _PACKAGE.joinpath(*dotted.split("."))
        modules += [base.with_suffix(".py"), *(base / f"{n}.py" for n in re.findall(r"\w+", names))]
    return [module for module in modules if module.is_file()]
