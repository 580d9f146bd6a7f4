"""Draw the selection at one level."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Contrasts, Places, Selection, Shapes
from projavg._present.figures.contrast_maps import fig3_selection


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(
            fig3_selection(
                subject,
                job.load(Shapes),
                job.load(Places),
                job.load(Contrasts),
                [job.load(Selection)],
            )
        )


if __name__ == "__main__":
    run(main)
