"""Write the precinct tables."""

from _job import Job, run
from projavg._present import tables
from projavg._present.csv_files import write_csv


def main(job: Job) -> None:
    results = job.results
    write_csv(job.output["precincts"], tables.precinct_blocks(results))
    write_csv(job.output["summary"], tables.summary_rows(results))
    write_csv(job.output["convergence"], tables.convergence_blocks(results))


if __name__ == "__main__":
    run(main)
