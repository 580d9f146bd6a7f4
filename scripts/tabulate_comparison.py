"""Write the table that sets several plans side by side."""

from _job import Job, run
from projavg._model.records import ComparedPlans, Findings, Seats
from projavg._present import tables
from projavg._present.csv_files import write_csv


def main(job: Job) -> None:
    names, wording = job.load(ComparedPlans).names, job.params["wording"]
    write_csv(
        job.output["table"],
        tables.comparison_rows(wording, names, job.load(Findings), job.load(Seats)),
    )


if __name__ == "__main__":
    run(main)
