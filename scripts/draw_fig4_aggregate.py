"""Draw the contrast by precinct and by district."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Contrasts, Places, RegionTables, Shapes
from projavg._present.figures.contrast_maps import fig4_aggregate


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(
            fig4_aggregate(
                subject,
                job.load(Shapes),
                job.load(Places),
                job.load(Contrasts),
                job.load(RegionTables),
            )
        )


if __name__ == "__main__":
    run(main)
