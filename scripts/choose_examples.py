"""Draw the lineup's plans."""

from _job import Job, run
from projavg._analysis.contrasts import choose_examples


def main(job: Job) -> None:
    results, seed, place = job.results, job.params["seed"], job.params["place"]
    examples = choose_examples(
        results.plans, results.ensemble.distinct, results.compared, seed, place
    )
    examples.save(job.output["examples"])


if __name__ == "__main__":
    run(main)
