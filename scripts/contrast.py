"""Contrast the plans with the projective average."""

from _job import Job, run
from projavg._analysis.contrasts import contrast
from projavg._model.records import ComparedPlans, Examples, Projection, Scores


def main(job: Job) -> None:
    scores, projection = job.load(Scores), job.load(Projection)
    job.save(contrast(scores, projection, job.load(ComparedPlans), job.load(Examples)))


if __name__ == "__main__":
    run(main)
