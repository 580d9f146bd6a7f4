"""Fill the cache of compiled kernels by using each once."""

import numpy as np

from _job import Job, run
from projavg._method import kernels
from projavg._method.projective import null_fwer
from projavg._method.regions import Regions
from projavg._method.threads import frozen


def main(job: Job) -> None:
    plans, values, ones = np.eye(2, dtype=np.uint8), np.eye(2), frozen(np.ones(2))
    null_fwer(plans, values, [0.05], threads=1)
    Regions(np.arange(2), ones).project(plans, values, slice(0, 2), threads=1)
    kernels.district_sums(frozen(plans), ones, np.zeros((2, 2)))
    kernels.cut_lengths(frozen(plans), frozen(plans.astype(np.uint32)), ones, np.zeros((2, 2)))


if __name__ == "__main__":
    run(main)
