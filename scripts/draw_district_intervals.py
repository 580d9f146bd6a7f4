"""Draw each district against the ensemble's range."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import RegionTables, Selection
from projavg._present.figures.district_charts import district_intervals


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(district_intervals(subject, job.load(RegionTables), job.load(Selection)))


if __name__ == "__main__":
    run(main)
