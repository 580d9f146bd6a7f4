"""Starting local jobs from processes that have already imported their libraries.

Importing takes a second, which is longer than most jobs do. Each job is still Snakemake's own
script, in a process of its own. A cluster's jobs, and those on macOS and Windows, start afresh.
"""

import json
import os
import queue
import subprocess
import sys
from typing import Any

from snakemake.script import PythonScript

_AFRESH = PythonScript.execute_script
_idle: "queue.LifoQueue[subprocess.Popen[str]]" = queue.LifoQueue()


def use_warm_starts() -> None:
    if sys.platform == "linux":  # elsewhere, libraries do not survive a fork
        PythonScript.execute_script = _execute


def _execute(script: Any, prepared: str, edit: bool = False) -> None:
    """`prepared` is the copy of the script to which Snakemake has added the job."""
    if script.container_img or script.env_modules:
        _AFRESH(script, prepared, edit)
        return
    try:
        starter = _idle.get_nowait()
    except queue.Empty:
        starter = _new_starter()
    assert starter.stdin and starter.stdout
    path = script.path.get_path_or_uri(secret_free=True)
    print(
        json.dumps([path, prepared, script.resources.get("tmpdir")]), file=starter.stdin, flush=True
    )
    if answer := starter.stdout.readline():
        _idle.put(starter)
    if status := int(answer or 1):
        raise subprocess.CalledProcessError(status, path)


def _new_starter() -> "subprocess.Popen[str]":
    command = [sys.executable, "-P", "-m", "projavg._commands.workflow.starter"]
    variables = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # its threads would only idle
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=variables)
