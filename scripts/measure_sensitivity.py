"""Shift districts of held-out plans, and see what the test makes of them."""

from _job import Job, run
from projavg._analysis.stages import measure_sensitivity
from projavg._model.records import EnsembleFacts, Projection, Scores, Validation
from projavg._model.store import load_plans
from projavg._present import tables
from projavg._present.csv_files import write_csv


def main(job: Job) -> None:
    sensitivity = measure_sensitivity(
        load_plans(job.input["plans"]),
        job.load(Scores),
        job.load(EnsembleFacts).chains,
        job.load(Projection),
        job.load(Validation),
        alternative=job.params["alternative"],
        seed=job.params["seed"],
        threads=job.threads,
    )
    job.save(sensitivity)
    write_csv(job.output["table"], tables.sensitivity_blocks(sensitivity))


if __name__ == "__main__":
    run(main)
