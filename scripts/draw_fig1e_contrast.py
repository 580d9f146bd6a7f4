"""Draw the projective contrast."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Contrasts, Places, Shapes
from projavg._present.figures.contrast_maps import fig1e_contrast


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(fig1e_contrast(subject, job.load(Shapes), job.load(Places), job.load(Contrasts)))


if __name__ == "__main__":
    run(main)
