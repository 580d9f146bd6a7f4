"""Do the procedures keep their promise on plans that they have never seen? Seeded.

python benchmarks/evidence.py                  the enumerated grid
python benchmarks/evidence.py MAP ENSEMBLE     and several real chains, on ndv and nrv
"""

import sys
from itertools import combinations

import numpy as np

import projavg
from grid import enumerate_plans
from projavg._method import fdr, validation
from projavg._method.distribution import Distribution
from projavg._method.regions import Regions
from projavg._model.arrays import Floats, Integers

SEED = 2024
LEVELS = np.array([0.01, 0.05, 0.1])
REPEATS = 200


def fwer_on_fresh_plans(
    plans: Integers, values: Floats, chains: Integers, fit: Integers, fresh: Integers
) -> Floats:
    """Procedures × levels. Calibration sees only the plans at `fit`."""
    fitted = Distribution.of(plans[fit], values[fit], 2)
    held_out = validation.held_out(fitted, "two-sided", chains[fit]).st
    least_q = validation.against(Distribution.of(plans, values, 2), "two-sided", fresh, fit)
    return np.array([fdr.fwer(least_q.under(name, held_out), LEVELS) for name in fdr.PROCEDURES])


def print_heading(first: str) -> None:
    print(f"| {first} | Procedure | " + " | ".join(f"At {level:.0%}" for level in LEVELS) + " |")
    print("|---|---|" + "--:|" * len(LEVELS))


def print_rates(label: str, rates: Floats, spread: str) -> None:
    """`rates` is trials × procedures × levels."""
    for name, own in zip(fdr.PROCEDURES, 100 * rates.transpose(1, 2, 0), strict=True):
        cells = [
            f"{r.mean():.1f}% ({r.min():.1f} to {r.max():.1f})"
            if spread == "range"
            else f"{r.mean():.1f}% ± {r.std(ddof=1) / np.sqrt(len(r)):.2f}"
            for r in own
        ]
        print(f"| {label} | `{name}` | {' | '.join(cells)} |")


def on_the_grid(rng: np.random.Generator) -> None:
    every = enumerate_plans(5)
    row, column = np.divmod(np.arange(25), 5)
    share = (
        0.35 + 0.45 * np.exp(-((row - 1) ** 2 + (column - 1) ** 2) / 4) + rng.normal(0, 0.04, 25)
    )
    values = np.array([np.bincount(plan, share) / 5 for plan in every])
    x = np.take_along_axis(values, every, axis=1)
    print(f"A 5 × 5 grid has {len(every):,} plans of five districts.\n")

    print("| Plans drawn | Root mean square error | Expected, sd / √n |\n|--:|--:|--:|")
    for n in (100, 1_000, 10_000, 100_000):
        draws = (rng.integers(len(every), size=n) for _ in range(REPEATS))
        errors = [projavg.projective_average(every[d], values[d]) - x.mean(axis=0) for d in draws]
        print(
            f"| {n:,} | {np.sqrt(np.mean(np.square(errors))):.5f} | "
            f"{np.sqrt(x.var(axis=0).mean() / n):.5f} |"
        )

    print()
    print_heading("Plans drawn")
    for n in (100, 1_000, 10_000):
        rates = []
        for _ in range(REPEATS):
            # Testing every plan gives the exact chance that an independent draw is flagged.
            rows = np.append(rng.integers(len(every), size=n), np.arange(len(every)))
            fit, fresh = np.split(np.arange(len(rows)), [n])
            rates.append(fwer_on_fresh_plans(every[rows], values[rows], 0 * rows, fit, fresh))
        print_rates(f"{n:,}", np.array(rates), "standard error")


def on_real_chains(map_file: str, ensemble_file: str) -> None:
    precincts = projavg.read_map(map_file)
    ensemble = projavg.read_ensemble(ensemble_file, precincts)
    values, chains = projavg.score("ndv / (ndv + nrv)", ensemble.plans, precincts), ensemble.chains
    print()
    print_heading("Chains fitted")
    for number in range(1, chains.max() + 1):
        splits = [np.isin(chains, some) for some in combinations(np.unique(chains), number)]
        rates = [
            fwer_on_fresh_plans(
                ensemble.plans, values, chains, np.flatnonzero(fit), np.flatnonzero(~fit)
            )
            for fit in splits
        ]
        print_rates(f"{number} of {chains.max() + 1}", np.array(rates), "range")
    on_own_districts(ensemble.plans, values, (precincts.ndv + precincts.nrv).to_numpy())


def on_own_districts(plans: Integers, values: Floats, votes: Floats) -> None:
    """The regional test of a plan's own districts, and of another plan's as a control."""
    rows = np.random.default_rng(SEED).choice(len(plans), (REPEATS, 2), replace=False)
    print()
    print_heading("Regions")
    for label, which in (("Its own districts", 0), ("Another plan's", 1)):
        rates = []
        for pair in rows:
            regions = Regions(plans[pair[which]].astype(int), votes)
            means = regions.project(plans, values, slice(0, len(regions)), 2)
            each = np.broadcast_to(np.arange(len(regions)), means.shape)
            fresh, fit = pair[:1], np.delete(np.arange(len(plans)), pair[0])
            rates.append(
                fwer_on_fresh_plans(each.astype(np.uint8), means, 0 * each[:, 0], fit, fresh)
            )
        print_rates(label, np.array(rates), "standard error")


if __name__ == "__main__":
    if len(sys.argv) not in (1, 3):
        sys.exit(__doc__)
    on_the_grid(np.random.default_rng(SEED))
    if len(sys.argv) == 3:
        on_real_chains(*sys.argv[1:])
