"""Read the map and its joined tables."""

from _job import Job, run
from projavg._model.study_spec import MapSpec, TextSpec
from projavg._read.maps.importing import import_map


def main(job: Job) -> None:
    spec = MapSpec(**job.params["map"] | {"polygons": job.params["polygons"]})
    import_map(spec, TextSpec(**job.params["text"])).save(job.output["precincts"])


if __name__ == "__main__":
    run(main)
