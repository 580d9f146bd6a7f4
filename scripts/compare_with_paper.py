"""Write the replication table."""

from _job import Job, run
from projavg._analysis import replication
from projavg._model.precincts import Precincts
from projavg._model.records import (
    Contrasts,
    EnsembleFacts,
    Projection,
    RegionTables,
    Scores,
    Selection,
    Validation,
)
from projavg._present.csv_files import write_csv


def main(job: Job) -> None:
    scores = job.load(Scores)
    rows = [
        *replication.published_values(scores, job.load(Projection), job.load(RegionTables)),
        *replication.claims_about_areas(job.load(Precincts), job.load(Contrasts)),
        *replication.claims_about_selections(scores, *job.load_all(Selection)),
        *replication.claims_about_errors(scores.statistics, job.load(Validation)),
    ]
    data = replication.describe_data(job.load(EnsembleFacts).origin, job.params["alternative"])
    write_csv(job.output["table"], [row | {"data": data} for row in rows])


if __name__ == "__main__":
    run(main)
