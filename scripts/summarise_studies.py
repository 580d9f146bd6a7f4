"""Write the tables and the figure across studies."""

from _job import Job, run
from projavg._present.figures.seats import write_summary


def main(job: Job) -> None:
    outputs = (job.output[name] for name in ("by_district", "by_study", "figures"))
    write_summary(job.input["seats"], job.params["studies"], *outputs)


if __name__ == "__main__":
    run(main)
