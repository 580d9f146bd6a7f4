"""Sample one chain of plans."""

import numpy as np

from _job import Job, run
from projavg._model.study_spec import SampleSpec
from projavg._sampling.chains import sample_chain


def main(job: Job) -> None:
    results, spec = job.results, SampleSpec(**job.params["ensemble"]["sample"])
    chain, seed = int(job.wildcards["chain"]), job.params["seed"]
    plans = sample_chain(spec, results.precincts, results.boundaries, chain, seed)
    np.save(job.output["plans"], plans)


if __name__ == "__main__":
    run(main)
