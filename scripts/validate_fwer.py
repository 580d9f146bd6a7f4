"""Measure the family-wise error rate on the ensemble's own plans."""

from _job import Job, run
from projavg._analysis.stages import validate
from projavg._model.records import EnsembleFacts, Scores
from projavg._model.store import load_plans
from projavg._present import tables
from projavg._present.csv_files import write_csv


def main(job: Job) -> None:
    plans, chains = load_plans(job.input["plans"]), job.load(EnsembleFacts).chains
    scores = job.load(Scores)
    validation = validate(plans, scores, chains, job.params["alternative"], job.threads)
    job.save(validation)
    write_csv(job.output["table"], tables.fwer_blocks(scores.statistics, validation))


if __name__ == "__main__":
    run(main)
