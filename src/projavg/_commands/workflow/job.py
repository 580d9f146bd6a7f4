"""A job as its script sees it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Protocol, Self, TypeVar

from projavg._model.receipts import Receipt

Files = dict[str, str | list[str]]


class Stored(Protocol):
    key: ClassVar[str]

    def save(self, path: str | Path) -> None: ...

    @classmethod
    def load(cls, path: str | Path) -> Self: ...


S = TypeVar("S", bound=Stored)


@dataclass
class Job:
    """A record is found among the rule's inputs and outputs by its `key`."""

    input: dict[str, Any]
    output: dict[str, Any]
    params: dict[str, Any] = field(default_factory=dict)
    wildcards: dict[str, str] = field(default_factory=dict)
    threads: int = 1
    # What the jobs before this one read, warned of and assumed.
    so_far: Receipt = field(default_factory=lambda: Receipt("", [], [], []))

    def load(self, kind: type[S]) -> S:
        return kind.load(self.input[kind.key])

    def load_all(self, kind: type[S]) -> list[S]:
        return [kind.load(path) for path in self.input[kind.key]]

    def load_if_any(self, kind: type[S]) -> S | None:
        """For a record that only some studies have."""
        return next(iter(self.load_all(kind)), None)

    def save(self, *records: Stored) -> None:
        for record in records:
            record.save(self.output[record.key])


def plain_files(files: Any) -> Files:
    """From Snakemake's named list."""
    return {
        name: str(entry) if isinstance(entry, str) else [*map(str, entry)]
        for name, entry in files.items()
    }


def listed_files(entries: Iterable[str | list[str]]) -> list[str]:
    return [path for entry in entries for path in ([entry] if isinstance(entry, str) else entry)]
