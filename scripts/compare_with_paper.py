"""Write the replication table."""

from _job import Job, run
from projavg._results.csv_files import write_csv
from projavg._results.replication import replication_rows


def main(job: Job) -> None:
    write_csv(job.output["table"], replication_rows(job.results))


if __name__ == "__main__":
    run(main)
