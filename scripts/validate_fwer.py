"""Measure the family-wise error rate on the ensemble's own plans."""

from _job import Job, run
from projavg._analysis.stages import validate
from projavg._present.csv_files import write_csv
from projavg._present.tables import fwer_blocks


def main(job: Job) -> None:
    results, alternative = job.results, job.params["alternative"]
    validation = validate(
        results.plans, results.scores, results.ensemble.chains, alternative, job.threads
    )
    validation.save(job.output["validation"])
    write_csv(job.output["table"], fwer_blocks(results.scores.statistics, validation))


if __name__ == "__main__":
    run(main)
