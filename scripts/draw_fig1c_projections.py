"""Draw four plans' projections."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Contrasts, Examples, Shapes
from projavg._present.figures.plan_maps import fig1c_projections


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(fig1c_projections(subject, job.load(Shapes), job.load(Examples), job.load(Contrasts)))


if __name__ == "__main__":
    run(main)
