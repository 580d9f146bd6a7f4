"""Contrast the plans with the projective average."""

from _job import Job, run
from projavg._analysis.contrasts import contrast


def main(job: Job) -> None:
    results = job.results
    contrasts = contrast(results.scores, results.projection, results.compared, results.examples)
    contrasts.save(job.output["contrasts"])


if __name__ == "__main__":
    run(main)
