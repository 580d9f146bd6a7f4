"""Draw one figure for one compared plan, in every format."""

from _job import Job, run
from projavg._present.figures import charts, contrast_maps, plan_maps
from projavg._present.figures.page import house_style, save


def main(job: Job) -> None:
    if "level" in job.wildcards:
        job.params["level"] = float(job.wildcards["level"])
    results, name = job.results, job.params["figure"]
    (draw,) = (getattr(m, name) for m in (charts, contrast_maps, plan_maps) if hasattr(m, name))
    with house_style():
        save(draw(results, results.plan_in_folder(job.wildcards["plan"])), job.output["files"])


if __name__ == "__main__":
    run(main)
