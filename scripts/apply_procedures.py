"""Find q under each procedure, and the omnibus p-value."""

from _job import Job, run
from projavg._analysis.selection import apply_procedures


def main(job: Job) -> None:
    results = job.results
    q_values = apply_procedures(results.tests, results.validation, len(results.compared.names))
    q_values.save(job.output["q_values"])


if __name__ == "__main__":
    run(main)
