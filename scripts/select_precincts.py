"""Select precincts at each level."""

from _job import Job, run
from projavg._analysis.selection import sweep_levels
from projavg._present.csv_files import write_csv


def main(job: Job) -> None:
    results = job.results
    sweep = sweep_levels(
        results.scores.statistics,
        results.compared.names,
        results.tests,
        results.q_values,
        results.precincts.population,
        results.levels,
    )
    sweep.save(job.output["sweep"])
    write_csv(job.output["table"], sweep.rows)


if __name__ == "__main__":
    run(main)
