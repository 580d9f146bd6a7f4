"""Read the plans under study."""

from _job import Job, run
from projavg._model.study_spec import CompareSpec, TextSpec
from projavg._read.plans.compared import import_compared_plans


def main(job: Job) -> None:
    results, specs = job.results, [CompareSpec(**plan) for plan in job.params["compare"]]
    text = TextSpec(**job.params["text"])
    compared = import_compared_plans(specs, results.precincts, results.ensemble, text)
    compared.save(job.output["compared"])


if __name__ == "__main__":
    run(main)
