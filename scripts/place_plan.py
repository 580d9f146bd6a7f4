"""Lay one plan's file on the map."""

from _job import Job, run
from projavg._model.precincts import Precincts
from projavg._read.plans.files import place_plan


def main(job: Job) -> None:
    job.save(place_plan(job.params["plan"], job.load(Precincts), job.params["text"]))


if __name__ == "__main__":
    run(main)
