# The settings, the studies, and what the rules share.

import os
import re
import sys
import time
from pathlib import Path

from projavg._model.messages import InputError
from projavg._present.closing import describe_failure, describe_success, failed_studies
from projavg._model.naming import check_path, file_name
from projavg._model.outputs import FIGURES, outputs_of
from projavg._model.settings import load_settings
from projavg._commands.workflow.source_digest import source_digest
from projavg._read.studies.loading import ACROSS_STUDIES, load_study, name_studies

STARTED = time.time()
SCRIPTS = Path(workflow.basedir, "scripts")
ENVIRONMENT = str(Path(workflow.basedir, "envs", "conda.yaml"))

# Snakemake puts the interpreter's path into commands unquoted, so let PATH find it instead.
if re.search(r"[^\w/.+-]", sys.executable):
    os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]))
    sys.executable = os.path.basename(sys.executable)


def load_studies(settings):
    """The studies that can run, and why each of the others cannot."""
    studies, rejected = {}, {}
    for name, entry in name_studies(settings.studies).items():
        try:
            studies[name] = load_study(name, entry, settings)
        except InputError as error:
            rejected[name] = str(error)
    if not studies:
        raise InputError("\n".join(rejected.values()))
    return studies, rejected


try:
    SETTINGS = load_settings(config)
    RESULTS = check_path(Path(SETTINGS.results).expanduser())
    STUDIES, REJECTED = load_studies(SETTINGS)
except InputError as error:
    sys.exit(f"error: {error}")

SEVERAL_STUDIES = len(STUDIES) + len(REJECTED) > 1


wildcard_constraints:
    study="|".join(map(re.escape, [*STUDIES, *REJECTED])),
    plan="[^/]+",
    chain=r"\d+",


def out(*parts):
    """A path in the study's folder."""
    return str(RESULTS.joinpath("{study}", *parts))


def log_file(name):
    return out("logs", f"{name}.log")


def notes_file(name):
    """Where a rule records its warnings and assumptions, for the report."""
    return out("stored", "notes", f"{name}.json")


def stored(*names):
    """Named inputs or outputs: files that one stage leaves for the next."""
    suffixes = {"precincts": "parquet", "plans": "npy", "seats": "json"}
    return {name: out("stored", f"{name}.{suffixes.get(name, 'npz')}") for name in names}


def of_study(pick):
    """An input or parameter that depends on the study."""
    return lambda wildcards: pick(STUDIES[wildcards.study])


def spec(section, *keys):
    """A section of the study file, or just some keys of it, as a parameter."""
    return of_study(lambda s: getattr(s.spec, section).model_dump(include=set(keys) or None))


def statistics(*keys):
    return of_study(lambda s: s.statistics(*keys))


def files_if(condition, *paths):
    return of_study(lambda s: [fill(path, s) for path in paths] if condition(s) else [])


def fill(path, study, **wildcards):
    return path.format(study=study.name, **wildcards)


def chain_files(path):
    """A file for each chain that the study samples."""
    return of_study(lambda s: [fill(path, s, chain=chain) for chain in s.sampled_chains])


def code(script):
    """Snakemake does not watch the modules that a script imports; this parameter does."""
    return source_digest(SCRIPTS / f"{script}.py")


def megabytes(files):
    """Of those that exist so far. Snakemake asks again when the job is ready to start."""
    return sum(os.path.getsize(file) for file in files if os.path.exists(file)) / 2**20


def threads_for_input(wildcards, input):
    """A small study's jobs spend their time starting up, and do better side by side."""
    return min(1 + int(megabytes(input) / 25), 16)


def memory(per_input_mb, base=600):
    return lambda wildcards, input, attempt: int(attempt * (base + per_input_mb * megabytes(input)))


def minutes(per_input_mb, base=10):
    return lambda wildcards, input, attempt: int(attempt * (base + per_input_mb * megabytes(input)))


def sampling_minutes(wildcards, input, attempt):
    sample = STUDIES[wildcards.study].spec.ensemble.sample
    steps = sample.burn_in + sample.plans_in(1) * sample.thin
    return int(attempt * (10 + steps * (0.002 + 0.005 * megabytes(input))))


def all_outputs():
    own = [RESULTS / name / path for name, s in STUDIES.items() for path in outputs_of(s, SETTINGS)]
    rejections = [RESULTS / name / "stored" / "accepted" for name in REJECTED]
    across = rules.summarise_studies.output if SEVERAL_STUDIES else []
    return [*map(str, own + rejections), *across]


def sum_up_success():
    print(describe_success(STUDIES.values(), SETTINGS, RESULTS), file=sys.stderr)


def sum_up_failure():
    if SEVERAL_STUDIES and workflow.execution_settings.keep_going:
        summarise_those_that_finished()
    print(describe_failure(RESULTS, STARTED), file=sys.stderr)


def summarise_those_that_finished():
    """Snakemake skips a job that lacks any input, but one bad state should not cost the summary."""
    from projavg._present.figures.seats import write_summary

    failed = failed_studies(RESULTS, STARTED)
    summary = rules.summarise_studies
    finished = zip(STUDIES, summary.input.seats)
    seats = [path for name, path in finished if name not in failed and os.path.exists(path)]
    if seats and len(seats) < len(STUDIES):
        RESULTS.joinpath(ACROSS_STUDIES).mkdir(exist_ok=True)
        write_summary(seats, summary.params.studies, **dict(summary.output.items()))
        print(f"\n{RESULTS / ACROSS_STUDIES} leaves out the studies that failed.", file=sys.stderr)
