"""Aggregate the projections to regions, and test those."""

from _job import Job, run
from projavg._analysis.groupings import precinct_weights
from projavg._analysis.regional import RegionalTests
from projavg._present.csv_files import write_csv


def main(job: Job) -> None:
    results, by = job.results, job.params["aggregate"]["by"]
    weights = precinct_weights(results.precincts, job.params["aggregate"]["weight"])
    regions = RegionalTests(
        results.plans,
        results.ensemble.chains,
        results.scores,
        results.compared,
        job.params["alternative"],
        job.params["procedure"],
        job.threads,
    ).run(results.precincts, by, weights)
    regions.save(job.output["regions"])
    asked_for = [entry for entry in regions.entries if entry["by"] in by]
    write_csv(job.output["table"], asked_for, list(regions.entries[0]))


if __name__ == "__main__":
    run(main)
