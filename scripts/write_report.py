"""Write the study's report."""

from pathlib import Path

from _job import Job, run
from projavg._present.report.page import render_report


def main(job: Job) -> None:
    Path(job.output["page"]).write_text(render_report(job.results), "utf-8")


if __name__ == "__main__":
    run(main)
