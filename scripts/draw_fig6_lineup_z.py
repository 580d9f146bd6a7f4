"""Draw the lineup as z-scores, hatched."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Contrasts, Examples, Selection, Shapes
from projavg._present.figures.plan_maps import fig6_lineup_z


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(
            fig6_lineup_z(
                subject,
                job.load(Shapes),
                job.load(Examples),
                job.load(Contrasts),
                job.load(Selection),
            )
        )


if __name__ == "__main__":
    run(main)
