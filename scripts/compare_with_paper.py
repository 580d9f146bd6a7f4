"""Write the replication table."""

from _job import Job, run
from projavg._analysis.replication import replication_rows
from projavg._present.csv_files import write_csv


def main(job: Job) -> None:
    write_csv(job.output["table"], replication_rows(job.results))


if __name__ == "__main__":
    run(main)
