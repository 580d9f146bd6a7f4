"""Score every district of every plan."""

from _job import Job, run
from projavg._scoring.districts import score_districts


def main(job: Job) -> None:
    results = job.results
    scores = score_districts(
        job.params["statistics"],
        results.plans,
        results.ensemble.districts,
        results.compared,
        results.precincts,
        results.boundaries,
        results.district_columns,
        job.threads,
    )
    scores.save(job.output["scores"])


if __name__ == "__main__":
    run(main)
