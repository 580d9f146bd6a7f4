# The settings, the studies, and what the rules share.
#
# A rule states its inputs, outputs and settings. `complete_rules` then gives each one a log,
# default resources, and a receipt by which it is rerun when its code, its `params` or the content
# of an input has changed. `files` are the user's own, and an `ancient` input never causes a rerun.

import os
import re
import sys

from projavg._commands.workflow.completion import Completion
from projavg._commands.workflow.hooks import Hooks
from projavg._commands.workflow.run_plan import RunPlan
from projavg._model.messages import InputError
from projavg._model.naming import level_name
from projavg._model.outputs import ACROSS_STUDIES, outputs_of

# Snakemake puts the interpreter's path into commands unquoted, so let PATH find it instead.
if re.search(r"[^\w/.+-]", sys.executable):
    os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]))
    sys.executable = os.path.basename(sys.executable)

if "conda" in {str(method) for method in workflow.deployment_settings.deployment_method}:
    sys.exit("error: --use-conda is not supported: the Snakefile itself needs projavg. Run Snakemake inside the environment of envs/conda.yaml.")

try:
    PLAN = RunPlan.of(config, overridden=workflow.config_settings.overwrite_config)
except InputError as error:
    sys.exit(f"error: {error}")

SETTINGS, STUDIES, RESULTS = PLAN.settings, PLAN.studies, PLAN.results


wildcard_constraints:
    study="|".join(map(re.escape, [*STUDIES, *PLAN.rejected])),
    plan="[^/]+",
    chain=r"\d+",
    level=r"\d[\d.e-]*",


def out(*parts):
    """A path in the study's folder."""
    return RESULTS.joinpath("{study}", *parts).as_posix()


def stored(*names):
    """Named inputs or outputs: the records that one stage leaves for the next."""
    suffixes = {"precincts": "parquet", "plans": "npy"}
    return {name: out("stored", f"{name}.{suffixes.get(name, 'npz')}") for name in names}


def table(name):
    return report(out("tables", f"{name}.csv"), caption=f"../report/{name}.rst", category="{study}", subcategory="Tables")


def across(name):
    return report((RESULTS / ACROSS_STUDIES / name).as_posix(), caption="../report/seats.rst", category="All studies")


def of_study(pick):
    """An input or parameter that depends on the study."""
    return lambda wildcards: pick(STUDIES[wildcards.study])


def settings(*names):
    """Named parameters. A study file may have its own `settings`."""
    return {name: of_study(lambda s, name=name: s.settings.model_dump()[name]) for name in names}


def stored_if(condition, *names):
    """Inputs that only some studies have, each as a list of one file or of none."""
    return {name: of_study(lambda s, path=path: [path] if condition(s) else []) for name, path in stored(*names).items()}


def selection_at(level):
    return out("stored", "selections", f"{level_name(level)}.npz")


def all_outputs():
    own = [RESULTS / name / path for name, study in STUDIES.items() for path in outputs_of(study)]
    rejections = [RESULTS / name / "stored" / "accepted" for name in PLAN.rejected]
    across = rules.summarise_studies.output if PLAN.summary_folder else []
    return [*(path.as_posix() for path in own + rejections), *across]


def megabytes(files):
    """Of those that exist so far. Snakemake asks again when the job is ready to start."""
    return sum(os.path.getsize(file) for file in files if os.path.exists(file)) / 2**20


def threads_for_input(wildcards, input):
    """A small study's jobs spend their time starting up, and do better side by side."""
    return min(1 + int(megabytes(input) / 25), 16)


def memory(per_input_mb, base=600):
    return lambda wildcards, input, attempt: int(attempt * (base + per_input_mb * megabytes(input)))


def usual_memory(wildcards, input, attempt):
    """The plan matrix is mapped and never copied, so it counts for less."""
    return memory(2 if input.get("plans") else 10, base=900)(wildcards, input, attempt)


def minutes(per_input_mb, base=10):
    return lambda wildcards, input, attempt: int(attempt * (base + per_input_mb * megabytes(input)))


def sampling_minutes(wildcards, input, attempt):
    sample = STUDIES[wildcards.study].spec.ensemble.sample
    steps = sample.burn_in + sample.plans_in(1) * sample.thin
    return int(attempt * (10 + steps * (0.002 + 0.005 * megabytes(input))))


def complete_rules():
    completion = Completion(workflow, PLAN, defaults={"mem_mb": usual_memory, "runtime": minutes(0.05)})
    completion.complete_rules()
    return completion


KERNELS_COMPILED = (RESULTS / ".logs" / "kernels_compiled").as_posix()
# For a pass over the whole ensemble.
ENSEMBLE = {**stored("plans", "ensemble"), "kernels": ancient(KERNELS_COMPILED)}
EVERY_SELECTION = of_study(lambda s: [selection_at(level) for level in s.settings.levels])
WORDING = of_study(lambda s: s.wording)
