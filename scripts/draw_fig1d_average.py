"""Draw the projective average."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Places, Projection, Shapes
from projavg._present.figures.contrast_maps import fig1d_average


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(fig1d_average(subject, job.load(Shapes), job.load(Places), job.load(Projection)))


if __name__ == "__main__":
    run(main)
