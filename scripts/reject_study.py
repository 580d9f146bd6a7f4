"""Fail with the reason that a study file could not be used."""

from _job import Job, run
from projavg._model.messages import InputError


def main(job: Job) -> None:
    raise InputError(job.params["problem"])


if __name__ == "__main__":
    run(main)
