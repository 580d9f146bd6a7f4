"""Draw the family-wise error rate against the level."""

from _drawing import drawing
from _job import Job, run
from projavg._model.records import Validation
from projavg._present.figures.error_charts import fig5_fwer


def main(job: Job) -> None:
    with drawing(job) as (subject, save):
        save(fig5_fwer(subject, job.load(Validation)))


if __name__ == "__main__":
    run(main)
