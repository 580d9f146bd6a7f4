"""Measure the precincts' areas and shared boundaries."""

from _job import Job, run
from projavg._scoring.boundaries import measure_boundaries


def main(job: Job) -> None:
    measure_boundaries(job.results.precincts).save(job.output["boundaries"])


if __name__ == "__main__":
    run(main)
