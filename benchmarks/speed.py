"""Time a whole study rule by rule, then one statistic's test against the dense baseline.

python benchmarks/speed.py                                   generated, of New Jersey's size
python benchmarks/speed.py --plans 100000                    ten times the plans
python benchmarks/speed.py --study oregon --alarm-dir DIR    any study
"""

import argparse
import platform
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import rankdata

import projavg
from generated import generate
from projavg._model.arrays import Floats, Integers
from projavg._model.records import ComparedPlans, Scores
from watch import watch

_DENSE_CELLS = 10**8  # beyond this the baseline needs more than 5 GB


def dense_baseline(plans: Integers, values: Floats, plan: Integers, plan_values: Floats) -> Floats:
    """q the plain way: project, centre, rank, count."""
    n, precincts = plans.shape
    x = np.take_along_axis(values, plans, axis=1)
    average = x.mean(axis=0)
    t = np.abs(x - average)
    counts = np.minimum(1 + (t >= np.abs(plan_values[plan] - average) - 1e-13).sum(axis=0), n)
    r0 = np.bincount(rankdata(-t, "max", axis=0).astype(int).ravel(), minlength=n + 1).cumsum() / n
    r = np.bincount(counts, minlength=n + 1).cumsum()
    pi0 = min(1, (precincts - r[n // 2]) / (precincts - r0[n // 2]))
    return np.minimum.accumulate((pi0 * r0 / np.maximum(r, 1))[::-1])[::-1][counts].clip(max=1)


def median_seconds(work: Callable[[], Any], repeats: int) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return statistics.median(once() for _ in range(repeats))


def time_the_workflow(command: list[str], folder: Path) -> None:
    seconds, usage = watch(command, folder)
    print("| Script | Jobs | Seconds | Peak MB | Less mapped files |\n|---|--:|--:|--:|--:|")
    for name, own in sorted(usage.items(), key=lambda item: -sum(item[1].seconds.values())):
        total = sum(own.seconds.values())
        print(
            f"| {name} | {len(own.seconds)} | {total:.1f} | {own.resident:.0f} | "
            f"{own.unmapped:.0f} |"
        )
    print(f"\nWhole study: {seconds:.1f} s")
    print(
        f"One more level: {watch([*command, '--levels', '0.01', '0.05', '0.1'], folder)[0]:.1f} s\n"
    )


def time_the_method(stored: Path, threads: int) -> None:
    plans, scores = np.load(stored / "plans.npy"), Scores.load(stored / "scores.npz")
    values, plan = scores.values[0], ComparedPlans.load(stored / "compared.npz").plans[0]
    arguments = (plans, values, plan, scores.compared[0][0])
    q = projavg.projective_test(*arguments, threads=threads).q
    repeats = 9 if plans.size <= _DENSE_CELLS else 3
    test = median_seconds(lambda: projavg.projective_test(*arguments, threads=threads), repeats)
    fwer = median_seconds(
        lambda: projavg.null_fwer(plans, values, [0.05], threads=threads), repeats
    )
    print(f"{scores.statistics[0]}, {plans.shape[1]:,} precincts × {len(plans):,} plans")
    print(
        f"projective_test: {test:.3f} s\nnull_fwer: {fwer:.3f} s, {fwer / test:.1f} times the test"
    )
    if plans.size <= _DENSE_CELLS:
        difference = np.abs(dense_baseline(*arguments) - q).max()
        dense = median_seconds(lambda: dense_baseline(*arguments), 3)
        print(f"Dense baseline: {dense:.2f} s, {dense / test:.0f} times the test")
        print(f"Largest difference in q: {difference:.1g}")


def main() -> None:
    raw = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=raw)
    parser.add_argument("--study", help="a study file, or the name of a built-in study")
    parser.add_argument("--alarm-dir", type=Path, default=Path("data/alarm"))
    parser.add_argument("--precincts", type=int, default=6356)
    parser.add_argument("--plans", type=int, default=10_000)
    parser.add_argument("--districts", type=int, default=12)
    parser.add_argument("--cores", type=int, default=2)
    options = parser.parse_args()
    print(f"{platform.platform()}, Python {platform.python_version()}, {options.cores} cores\n")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        study = options.study or generate(
            folder, options.precincts, options.plans, options.districts
        )
        study = Path(study).absolute() if Path(study).is_file() else study
        command = [
            sys.executable,
            "-m",
            "projavg",
            "run",
            str(study),
            "--cores",
            str(options.cores),
        ]
        time_the_workflow([*command, "--alarm-dir", str(options.alarm_dir.absolute())], folder)
        time_the_method(next(folder.glob("results/*/stored")), options.cores)


if __name__ == "__main__":
    main()
