"""Draw what the test would notice."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Sensitivity
from projavg._present.figures.error_charts import sensitivity_chart


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(sensitivity_chart(subject, job.load(Sensitivity)))


if __name__ == "__main__":
    run(main)
