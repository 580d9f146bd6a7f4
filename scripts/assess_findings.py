"""Tabulate the selections, and record the reasons to doubt them."""

from _job import Job, run
from projavg._analysis.assessment import assess
from projavg._analysis.selection import sweep_levels
from projavg._model.messages import log
from projavg._model.records import (
    ComparedPlans,
    EnsembleFacts,
    Projection,
    QValues,
    RegionTables,
    Roster,
    Selection,
    Tests,
    Validation,
)
from projavg._present.csv_files import write_csv


def main(job: Job) -> None:
    wording, selections = job.params["wording"], job.load_all(Selection)
    ensemble, tests = job.load(EnsembleFacts), job.load(Tests)
    sweep = sweep_levels(
        [statistic.name for statistic in wording.statistics],
        job.load(ComparedPlans).names,
        tests,
        job.load(QValues),
        selections,
        job.load(Roster).population,
    )
    assessment = assess(
        wording,
        ensemble,
        job.load(Projection),
        tests,
        job.load(Validation),
        job.load(RegionTables),
        selections,
    )
    job.save(sweep, assessment)
    write_csv(job.output["table"], sweep.rows)
    for caution in assessment.cautions:
        log.warning(caution["text"])
    if not ensemble.chains.any():
        log.info(
            "The ensemble is a single chain, so the checks compare its two halves. They cannot "
            "show how much a second run of the sampler would differ."
        )


if __name__ == "__main__":
    run(main)
