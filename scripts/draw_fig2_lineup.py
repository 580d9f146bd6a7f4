"""Draw the lineup of contrasts."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Contrasts, Examples, Shapes
from projavg._present.figures.plan_maps import fig2_lineup


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(fig2_lineup(subject, job.load(Shapes), job.load(Examples), job.load(Contrasts)))


if __name__ == "__main__":
    run(main)
