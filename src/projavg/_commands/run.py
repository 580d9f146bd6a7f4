"""`projavg run`: the packaged workflow, in the current folder."""

import json
import os
import subprocess
import sys
from argparse import Namespace

from projavg._model.study import workflow_root

_SETTINGS = ("studies", "results", "levels", "procedure", "alternative", "seed", "alarm_dir")


def run(options: Namespace, passed_on: list[str]) -> int:
    command = snakemake_command(options, passed_on)
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that signals go straight to Snakemake
    return subprocess.call(command)


def snakemake_command(options: Namespace, passed_on: list[str]) -> list[str]:
    chosen = {key: value for key in _SETTINGS if (value := getattr(options, key))}
    # JSON is also YAML, and keeps a comma or a colon in a path from meaning anything.
    config = [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in chosen.items()]
    root, rest = workflow_root(), list(passed_on)
    # Snakemake would keep only the last of two --config options.
    if flag := next((flag for flag in ("--config", "-C") if flag in rest), None):
        at, config, ours = rest.index(flag) + 1, [], config
        rest[at:at] = ours
    where = ["--profile", str(root / "workflow" / "profiles" / "slurm")] if options.slurm else []
    cores = ["--cores", options.cores or "all"] if options.cores or not options.slurm else []
    quiet = [] if passed_on else ["--quiet", "rules", "host"]
    # Ending on an option with one value keeps a target in `rest` from being read as a setting.
    ours = [
        *(["--config", *config] if config else []),
        *where,
        *quiet,
        *cores,
        "--snakefile",
        str(root / "Snakefile"),
    ]
    return [sys.executable, "-m", "snakemake", *ours, *rest]
