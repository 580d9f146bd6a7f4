"""Find each precinct's p- and q-values."""

from _job import Job, run
from projavg._analysis.stages import run_tests


def main(job: Job) -> None:
    results, alternative = job.results, job.params["alternative"]
    tests = run_tests(results.plans, results.scores, results.contrasts, alternative, job.threads)
    tests.save(job.output["tests"])


if __name__ == "__main__":
    run(main)
