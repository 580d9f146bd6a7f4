"""Download one of ALARM's files."""

from pathlib import Path

from _job import Job, run
from projavg._model.messages import InputError
from projavg._read.dataverse import Dataverse, Unavailable, manual_download_advice


def main(job: Job) -> None:
    version = job.wildcards["version"]
    try:
        Dataverse(job.params["url"], version).fetch(Path(job.output["file"]))
    except Unavailable as error:
        advice = manual_download_advice(job.params["missing"], version)
        raise InputError(f"{error}\n{advice}") from None


if __name__ == "__main__":
    run(main)
