"""What every script shares: a log, errors without tracebacks, and a receipt for its work."""

import gc
import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from projavg._commands.workflow.job import Job, listed_files, plain_files
from projavg._model.hashing import remembered_sha256, sha256, signature
from projavg._model.messages import InputError, log, recorded_notes
from projavg._model.receipts import FILE_HASHES, Receipt, Ticket

Main = Callable[[Job], None]


def _report_unless_interrupted(kind: type[BaseException], *rest: Any) -> None:
    if kind is not KeyboardInterrupt:
        sys.__excepthook__(kind, *rest)


if hasattr(sys.modules["__main__"], "snakemake"):
    # Jobs are short and make little garbage; looking for it would slow their imports by a fifth.
    gc.set_threshold(200_000)
    sys.excepthook = _report_unless_interrupted


def run(main: Main) -> None:
    snakemake = sys.modules["__main__"].snakemake
    params, wildcards = dict(snakemake.params.items()), dict(snakemake.wildcards.items())
    ticket = params.pop("ticket")
    files = plain_files(snakemake.input), plain_files(snakemake.output)
    job = Job(*files, params, wildcards, snakemake.threads)
    name = " ".join([*list(wildcards.values())[:1], snakemake.rule])
    status = run_logged(main, job, ticket, Path(snakemake.log[0]), name)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)  # unloading the libraries takes longer than many jobs do


def run_logged(main: Main, job: Job, ticket: Ticket, log_path: Path, name: str) -> int:
    """Run a script, and return its exit status."""
    file, terminal = logging.FileHandler(log_path, "w", "utf-8"), logging.StreamHandler()
    file.setFormatter(logging.Formatter("%(levelname)s: %(message)s"))
    terminal.setFormatter(logging.Formatter("[%(job)s] %(message)s", defaults={"job": name}))
    # Notes are printed together when the run ends. Progress and errors cannot wait.
    terminal.addFilter(lambda record: record.levelno not in (logging.INFO, logging.WARNING))
    log.addHandler(file)
    log.addHandler(terminal)
    try:
        _run_with_receipt(main, job, ticket)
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


def _run_with_receipt(main: Main, job: Job, ticket: Ticket) -> None:
    def hashes(paths: list[Path]) -> list[str]:
        return [remembered_sha256(path, FILE_HASHES) for path in paths]

    files = [Path(path) for path in job.input.get("files", [])]
    before = [*map(signature, files)]
    after = [Path(path) for path in ticket.after if Path(path).exists()]
    receipt = Receipt(ticket.recipe, [*map(sha256, after)], hashes(files), [])
    for earlier in filter(None, map(Receipt.load, after)):
        job.so_far.take_in(earlier)

    with recorded_notes() as notes:
        main(job)

    for path, old in zip(files, before, strict=True):
        if signature(path) != old:
            raise InputError(f"{path} changed while it was being read. Run again.")
    receipt.made = hashes([*map(Path, listed_files(job.output.values()))])
    receipt.take_in(job.so_far)
    receipt.take_in(Receipt("", [], [], [], receipt.read, notes.warnings, notes.assumptions))
    receipt.save(ticket.receipt)
