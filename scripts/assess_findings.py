"""Record the reasons to doubt a selection."""

from _job import Job, run
from projavg._messages import log
from projavg._results.cautions import cautions


def main(job: Job) -> None:
    for caution in cautions(job.results):
        log.warning(caution)


if __name__ == "__main__":
    run(main)
