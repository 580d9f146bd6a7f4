"""For each job named on standard input: import what it needs, fork it, and print its status."""

import gc
import json
import os
import runpy
import sys
import tempfile
import traceback
from contextlib import suppress
from pathlib import Path

import snakemake.iocontainers
import snakemake.logging  # noqa: F401  (every job's preamble imports these)


def serve() -> None:
    gc.set_threshold(200_000)
    for line in sys.stdin:
        script, prepared, temporary = json.loads(line)
        if (folder := str(Path(script).parent)) not in sys.path:
            sys.path.append(folder)
        runpy.run_path(script, run_name="imports_only")
        if numba := sys.modules.get("numba"):
            numba.core.registry.cpu_target.target_context.refresh()  # more imports, made late
        gc.freeze()
        if not (job := os.fork()):
            _run(prepared, temporary)
        print(os.waitstatus_to_exitcode(os.waitpid(job, 0)[1]), flush=True)


def _run(prepared: str, temporary: str | None) -> None:
    """A script that runs to its end exits by itself."""
    try:
        os.dup2(2, 1)  # standard output is for statuses
        if temporary:
            os.environ["TMPDIR"] = tempfile.tempdir = temporary
        runpy.run_path(prepared, run_name="__main__")
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        serve()
    os._exit(0)
