"""Record the reasons to doubt a selection."""

from _job import Job, run
from projavg._analysis.cautions import cautions
from projavg._model.messages import log


def main(job: Job) -> None:
    results = job.results
    for caution in cautions(results):
        log.warning(caution)
    if not results.ensemble.chains.any():
        log.info(
            "The ensemble is a single chain, so the checks compare its two halves. They cannot "
            "show how much a second run of the sampler would differ."
        )


if __name__ == "__main__":
    run(main)
