"""Record what went into the study and what came out, and mark it as whole."""

from pathlib import Path

from _job import Job, run
from projavg._model.records import EnsembleFacts
from projavg._present import provenance
from projavg._present.leftovers import set_aside_leftovers


def main(job: Job) -> None:
    folder, about = Path(job.output["provenance"]).parent, job.params["about"]
    source = provenance.locate(job.params["source"], folder) | {
        "sha256": job.params["source_sha256"],
        "built_in": job.params["is_built_in"],
    }
    record = provenance.describe_run(
        about, job.load(EnsembleFacts).origin, job.input["files"], job.so_far, folder
    )
    record |= {
        "study_source": source,
        "outputs": job.params["outputs"],
        "output_files": provenance.hashes_of(job.input["outputs"], folder),
    }
    record["kept_files"], record["set_aside"] = set_aside_leftovers(folder, record)
    provenance.seal(folder, record)


if __name__ == "__main__":
    run(main)
