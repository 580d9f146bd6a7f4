"""Draw how the selection grows with the level."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Sweep
from projavg._present.figures.error_charts import sweep_chart


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(sweep_chart(subject, job.load(Sweep), job.params["levels"]))


if __name__ == "__main__":
    run(main)
