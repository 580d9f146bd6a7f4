"""Write the precinct results for a GIS."""

from pathlib import Path

from _job import Job, run
from projavg._present.geopackage import write_geopackage


def main(job: Job) -> None:
    write_geopackage(job.results, Path(job.output["geopackage"]))


if __name__ == "__main__":
    run(main)
