"""Draw all the compared plans on one scale."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Contrasts, Places, RegionTables, Selection, Shapes
from projavg._present.figures.contrast_maps import comparison_maps
from projavg._present.figures.district_charts import comparison_chart


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        shapes, places = job.load_if_any(Shapes), job.load_if_any(Places)
        if shapes and places:
            save(comparison_maps(subject, shapes, places, job.load(Contrasts), job.load(Selection)))
        else:
            save(comparison_chart(subject, job.load(RegionTables), job.load(Selection)))


if __name__ == "__main__":
    run(main)
