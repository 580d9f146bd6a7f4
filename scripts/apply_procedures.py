"""Find q under each procedure, and the omnibus p-value."""

from _job import Job, run
from projavg._analysis.selection import apply_procedures
from projavg._model.records import ComparedPlans, Tests, Validation


def main(job: Job) -> None:
    compared_plans = len(job.load(ComparedPlans).names)
    job.save(apply_procedures(job.load(Tests), job.load(Validation), compared_plans))


if __name__ == "__main__":
    run(main)
