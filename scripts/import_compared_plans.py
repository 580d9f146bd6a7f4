"""Gather the plans under study."""

from _job import Job, run
from projavg._model.precincts import Precincts
from projavg._model.records import EnsembleFacts, Placement
from projavg._present import tables
from projavg._present.csv_files import write_csv
from projavg._read.plans.compared import gather_compared_plans


def main(job: Job) -> None:
    precincts = job.load(Precincts)
    from_files = dict(zip(job.params["from_files"], job.load_all(Placement), strict=True))
    compared = gather_compared_plans(
        job.params["names"], from_files, precincts, job.load(EnsembleFacts)
    )
    job.save(compared)
    write_csv(
        job.output["table"], tables.assignment_blocks(precincts.ids, compared), tables.ASSIGNMENTS
    )


if __name__ == "__main__":
    run(main)
