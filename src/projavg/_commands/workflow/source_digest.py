"""A fingerprint of the code that a script can reach. Comments and docstrings are no part of it."""

import ast
import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).resolve().parents[2]


class Module(NamedTuple):
    digest: str
    imports: list[str]  # dotted names, some of which may be of functions


class Sources:
    """Parsing every module would slow each start, so the folder `memory` keeps the results."""

    def __init__(self, memory: Path) -> None:
        self._memory = memory
        self._module = cache(self._read)
        self._imported_by = cache(self._resolve)

    def digest(self, paths: Iterable[Path]) -> str:
        digests = sorted(self._module(path).digest for path in paths)
        return hashlib.sha256(" ".join(digests).encode()).hexdigest()

    def reachable(self, script: Path) -> set[Path]:
        found, waiting = set(), [script]
        while waiting:
            if (path := waiting.pop()) not in found:
                found.add(path)
                waiting += self._imported_by(path)
        folders = {path.parent for path in found}
        return found | {asset for folder in folders for asset in folder.glob("assets/*.*")}

    def _resolve(self, path: Path) -> list[Path]:
        """The top `__init__` is left out: it names the notebook's modules, but loads none."""
        found = []
        for first, *rest in (name.split(".") for name in self._module(path).imports):
            if first != "projavg":
                found.append(path.with_name(f"{first}.py"))  # a script's helper
            for depth in range(1, len(rest) + 1 if first == "projavg" else 0):
                stem = PACKAGE.joinpath(*rest[:depth])
                found += [stem.with_suffix(".py"), stem / "__init__.py"]
        return [module for module in dict.fromkeys(found) if module.is_file()]

    def _read(self, path: Path) -> Module:
        content = path.read_bytes()
        note = self._memory / hashlib.sha256(content).hexdigest()
        if path.suffix != ".py":
            return Module(note.name, [])
        with suppress(OSError, ValueError, TypeError):
            return Module(*json.loads(note.read_text()))
        module = _parse(content)
        with suppress(OSError):
            self._memory.mkdir(parents=True, exist_ok=True)
            note.write_text(json.dumps(module))
        return module


def _parse(content: bytes) -> Module:
    tree, imports = ast.parse(content), []
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = node.body[1:] if ast.get_docstring(node) else node.body
        elif isinstance(node, ast.Import):
            imports += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imports += [f"{node.module}.{alias.name}" for alias in node.names]
    # Unlike the tree's dump, its text is the same in every version of Python.
    return Module(hashlib.sha256(ast.unparse(tree).encode()).hexdigest(), imports)
