"""Write down the answer to the lineup."""

from pathlib import Path

from _job import Job, run
from projavg._model.statistic import lineup_answer


def main(job: Job) -> None:
    results = job.results
    name = results.compared.names[results.plan_in_folder(job.wildcards["plan"])]
    answer = lineup_answer(name, results.examples.place, results.examples.rows.tolist())
    Path(job.output["answer"]).write_text(answer + "\n", "utf-8")


if __name__ == "__main__":
    run(main)
