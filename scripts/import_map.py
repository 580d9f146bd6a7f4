"""Read the map and its joined tables."""

from _job import Job, run
from projavg._read.maps.importing import import_map
from projavg._read.maps.roster import roster_of


def main(job: Job) -> None:
    precincts = import_map(job.params["map"], job.params["text"])
    job.save(precincts, roster_of(precincts))


if __name__ == "__main__":
    run(main)
