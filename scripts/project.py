"""Summarise each precinct's projective distribution."""

from _job import Job, run
from projavg._analysis.stages import project


def main(job: Job) -> None:
    results = job.results
    projection = project(results.plans, results.scores, results.ensemble.chains, job.threads)
    projection.save(job.output["projection"])


if __name__ == "__main__":
    run(main)
