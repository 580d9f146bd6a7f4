"""Write the tables and the figure across studies."""

from _job import Job, run
from projavg._figures.page import house_style, save
from projavg._figures.seats import seats_figure
from projavg._results.seats import read_seats, write_seat_tables


def main(job: Job) -> None:
    counts = list(read_seats(job.input["seats"]))
    left_out = [name for name in job.params["studies"] if all(c["study"] != name for c in counts)]
    write_seat_tables(counts, left_out, job.output["by_district"], job.output["by_study"])
    with house_style():
        save(seats_figure(counts, left_out), job.output["figures"])


if __name__ == "__main__":
    run(main)
