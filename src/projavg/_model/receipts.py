"""What each job leaves to show what it did. Receipts, not dates, decide what is redone."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

FORMAT = 1
MEMORY = Path(".snakemake", "projavg")  # of hashes; deleting it costs only time
FILE_HASHES = MEMORY / "hashes"
INCOMPLETE = "INCOMPLETE.txt"


@dataclass
class Receipt:
    recipe: str  # a digest of the job's code, settings and libraries
    after: list[str]  # the SHA-256 of the receipts of the jobs that it followed
    read: list[str]  # of the user's files
    made: list[str]  # of its outputs
    # These three take in those of the jobs that it followed.
    all_read: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def take_in(self, other: Self) -> None:
        self.all_read = list(dict.fromkeys(self.all_read + other.all_read))
        self.warnings = list(dict.fromkeys(self.warnings + other.warnings))
        self.assumptions = list(dict.fromkeys(self.assumptions + other.assumptions))

    def save(self, path: str | Path) -> None:
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(json.dumps({"format": FORMAT, **asdict(self)}, indent=2), "utf-8")

    @classmethod
    def load(cls, path: str | Path) -> Self | None:
        """None if there is no sound one, and then the job is simply run again."""
        with suppress(OSError, ValueError, TypeError, KeyError):
            fields = dict(json.loads(Path(path).read_text("utf-8")))
            if fields.pop("format") == FORMAT:
                return cls(**fields)
        return None


@dataclass(frozen=True)
class Ticket:
    """What the workflow hands a job, for it to write its receipt."""

    receipt: str
    recipe: str
    after: list[str]  # the paths of receipts
