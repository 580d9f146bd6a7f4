"""Measure the precincts' areas and shared boundaries."""

from _job import Job, run
from projavg._model.precincts import Precincts
from projavg._scoring.boundaries import measure_boundaries


def main(job: Job) -> None:
    job.save(measure_boundaries(job.load(Precincts)))


if __name__ == "__main__":
    run(main)
