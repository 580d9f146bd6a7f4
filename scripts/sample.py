"""Sample one chain of plans."""

import numpy as np

from _job import Job, run
from projavg._model.precincts import Precincts
from projavg._model.records import Boundaries
from projavg._sampling.chains import sample_chain


def main(job: Job) -> None:
    precincts, boundaries = job.load(Precincts), job.load_if_any(Boundaries)
    chain, seed = int(job.wildcards["chain"]), job.params["seed"]
    np.save(
        job.output["plans"], sample_chain(job.params["sample"], precincts, boundaries, chain, seed)
    )


if __name__ == "__main__":
    run(main)
