"""Prepare the polygons for drawing."""

from _job import Job, run
from projavg._analysis.shapes import prepare_shapes
from projavg._model.study_spec import InsetSpec


def main(job: Job) -> None:
    precincts, inset = job.results.precincts, InsetSpec(**job.params["inset"])
    shapes = prepare_shapes(precincts.shapes, precincts.facts.crs, precincts.population, inset)
    shapes.save(job.output["shapes"])


if __name__ == "__main__":
    run(main)
