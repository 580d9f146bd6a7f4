"""What every script shares: its job as plain values, a log, and errors without tracebacks."""

import gc
import json
import logging
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from projavg._model.messages import InputError, log, recorded_notes

if TYPE_CHECKING:
    from projavg._analysis.stored import Results

# Jobs are short and make little garbage; looking for it would slow their imports by a fifth.
gc.set_threshold(100_000)


@dataclass
class Job:
    input: dict[str, Any]
    output: dict[str, Any]
    params: dict[str, Any] = field(default_factory=dict)
    wildcards: dict[str, str] = field(default_factory=dict)
    threads: int = 1

    @property
    def results(self) -> "Results":
        """The stored results that the rule declares as input."""
        from projavg._analysis.stored import Results

        return Results(self.input, self.params)


def run(main: Callable[[Job], None]) -> None:
    snakemake = sys.modules["__main__"].snakemake
    files = (_paths(snakemake.input), _paths(snakemake.output))
    job = Job(
        *files, dict(snakemake.params.items()), dict(snakemake.wildcards.items()), snakemake.threads
    )
    name = " ".join([*list(job.wildcards.values())[:1], snakemake.rule])
    status = run_logged(main, job, Path(snakemake.log[0]), name)
    gc.freeze()
    sys.exit(status)


def run_logged(main: Callable[[Job], None], job: Job, log_path: Path, name: str) -> int:
    """Run a script, and return its exit status."""
    file, terminal = logging.FileHandler(log_path, "w", "utf-8"), logging.StreamHandler()
    file.setFormatter(logging.Formatter("%(levelname)s: %(message)s"))
    terminal.setFormatter(logging.Formatter("[%(job)s] %(message)s", defaults={"job": name}))
    # Notes are printed together when the run ends. Progress and errors cannot wait.
    terminal.addFilter(lambda record: record.levelno not in (logging.INFO, logging.WARNING))
    log.addHandler(file)
    log.addHandler(terminal)
    try:
        with recorded_notes() as notes:
            main(job)
        if "notes" in job.output:
            write_json(job.output["notes"], notes)
        return 0
    except (InputError, OSError) as error:
        log.error(error)
    except MemoryError:
        log.error("Out of memory. Thin the ensemble, or use a larger machine.")
    except Exception:
        log.exception("This is a fault in projavg, not in your files. Please report it.")
    finally:
        log.removeHandler(terminal)
        log.removeHandler(file)
        file.close()
    return 1


def write_json(path: str, content: Any) -> None:
    Path(path).write_text(json.dumps(content, indent=2, ensure_ascii=False) + "\n", "utf-8")


def _paths(files: Any) -> dict[str, Any]:
    return {
        name: str(entry) if isinstance(entry, str) else [*map(str, entry)]
        for name, entry in files.items()
    }
