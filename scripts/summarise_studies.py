"""Write the tables and the figure across studies."""

from pathlib import Path

from _job import Job, run
from projavg._analysis.seats import total_seats
from projavg._model.receipts import INCOMPLETE
from projavg._model.records import Seats
from projavg._present import tables
from projavg._present.csv_files import write_csv
from projavg._present.figures.page import house_style, save
from projavg._present.figures.seats import seats_figure
from projavg._present.leftovers import set_aside


def main(job: Job) -> None:
    studies = job.load_all(Seats)
    counted = {own.study for own in studies if own.plans}
    left_out = [name for name in job.params["studies"] if name not in counted]
    total = total_seats(studies)
    write_csv(
        job.output["by_district"], tables.district_seat_blocks(studies), tables.SEATS_BY_DISTRICT
    )
    write_csv(job.output["by_study"], tables.seat_rows(studies, left_out), tables.SEATS)
    write_csv(job.output["total"], tables.total_rows(total, left_out), tables.SEATS_TOTAL)
    folder, figures = Path(job.output["total"]).parent, job.output.get("figure", [])
    with house_style():
        save(seats_figure(studies, total, left_out), figures)
    for earlier in set(folder.glob("seats.*")) - set(map(Path, figures)):
        set_aside(folder, earlier.name)
    (folder / INCOMPLETE).unlink(missing_ok=True)


if __name__ == "__main__":
    run(main)
