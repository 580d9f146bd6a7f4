"""Every public name and keyword of commit 85f05e6. It printed `script.json`."""

import json

import matplotlib

import projavg

matplotlib.use("agg")

precincts = projavg.read_map(
    "map.geojson",
    "GEOID",
    join=(),
    population="pop",
    layer=None,
    crs=None,
    polygons=None,
    drop=(),
    drop_empty=False,
    missing="stop",
    extra_ids="stop",
    text={"decimal": "."},
)
ensemble = projavg.read_ensemble(
    ["chain_1.csv", "chain_2.csv"],
    precincts,
    graph=None,
    name=None,
    burn_in=4,
    thin=1,
    weights="auto",
    layout=None,
    units=(),
    seed=1,
)
ensemble = projavg.Ensemble(ensemble.plans, ensemble.chains, ensemble.references)
plan = projavg.read_plan("enacted", precincts)
share = "ndv / (ndv + nrv)"
values = projavg.score(formula=share, plans=ensemble.plans, precincts=precincts, undefined=0.5)
plan_values = projavg.score(share, plan, precincts, threads=1)

found = {
    "proposal": projavg.read_plan(source="proposal.csv", precincts=precincts),
    "x": projavg.projective_distribution(ensemble.plans, values)[:2],
    "average": projavg.projective_average(ensemble.plans, values, threads=1),
}
for procedure, alternative in [("st", "two-sided"), ("bh", "greater"), ("calibrated", "less")]:
    options = {"procedure": procedure, "chains": ensemble.chains, "threads": 2}
    result = projavg.projective_test(
        ensemble.plans, values, plan, plan_values, alternative, **options
    )
    fields = [result.value, result.average, result.sd, result.contrast, result.z, result.p, result.q]
    found[procedure] = [*fields, result.select(0.2), [result.pi0] * len(plan)]
    found[f"fwer {procedure}"] = projavg.null_fwer(
        ensemble.plans, values, [0.1, 0.5], alternative, check="held_out", **options
    )
found["rebuilt"] = projavg.ProjectiveTest(*fields, result.pi0).select(level=0.5)
found["counties"] = projavg.aggregate(result.contrast, precincts.county, weights=precincts.ndv)
axes = projavg.plot_map(
    precincts,
    result.z,
    ax=None,
    plan=plan,
    selected=result.select(0.2),
    layer="z",
    palette="party",
    limits=3,
    colorbar=True,
)
found["axes"] = len(axes.figure.axes)
found["error"] = issubclass(projavg.InputError, ValueError)
print(json.dumps(found, default=lambda array: array.tolist()))
