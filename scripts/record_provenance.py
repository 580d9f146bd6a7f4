"""Record what went into the study."""

from _job import Job, run, write_json
from projavg._present.provenance import provenance


def main(job: Job) -> None:
    about = job.params["about"] | {"outputs": job.params["outputs"]}
    origin = job.results.ensemble.origin
    record = provenance(job.input["files"], job.input["notes"], origin, about)
    write_json(job.output["provenance"], record)


if __name__ == "__main__":
    run(main)
