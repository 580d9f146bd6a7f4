"""Read the ensemble's files, or the chains just sampled."""

from dataclasses import replace
from pathlib import Path

from _job import Job, run
from projavg._model.study_spec import EnsembleSpec, TextSpec
from projavg._present.provenance import describe_alarm_origin
from projavg._read.ensembles.importing import import_ensemble


def main(job: Job) -> None:
    samples = job.input["samples"]
    own_files = {"path": samples, "sample": None, "layout": "plans_in_rows"} if samples else {}
    ensemble, columns = import_ensemble(
        EnsembleSpec(**job.params["ensemble"] | own_files),
        job.results.precincts,
        Path(job.output["plans"]),
        text=TextSpec(**job.params["text"]),
        compared=job.params["compared"],
        seed=job.params["seed"],
        sampled_here=bool(samples),
    )
    if files := job.params["alarm_files"]:
        ensemble = replace(ensemble, origin=describe_alarm_origin(files))
    ensemble.save(job.output["ensemble"])
    columns.save(job.output["district_columns"])


if __name__ == "__main__":
    run(main)
