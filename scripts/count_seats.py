"""Contrast the compared districts' win probabilities with the ensemble's."""

from _job import Job, run, write_json
from projavg._analysis.seats import count_seats
from projavg._model.store import FORMAT


def main(job: Job) -> None:
    results = job.results
    counts = count_seats(results, job.params["aggregate"]["weight"], job.threads)
    about = {"study": job.wildcards["study"], "credit": results.credit}
    write_json(job.output["seats"], {"format": FORMAT, "plans": [about | own for own in counts]})


if __name__ == "__main__":
    run(main)
