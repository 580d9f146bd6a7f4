# The only stage that knows file formats.


rule import_map:
    """The precinct table, with its joined columns and polygons."""
    input:
        files=of_study(lambda s: s.map_files),
    output:
        **stored("precincts", "roster"),
    params:
        map=of_study(lambda s: s.spec.map.as_imported().model_copy(update={"polygons": s.polygons})),
        text=of_study(lambda s: s.spec.text),
    resources:
        mem_mb=memory(100),
        runtime=minutes(0.2),
    script:
        "../../scripts/import_map.py"


rule import_ensemble:
    """The plan matrix, in the map's order, and any statistics that came with it."""
    input:
        **stored("precincts"),
        files=of_study(lambda s: s.ensemble_files + s.plan_files + s.alarm_files),
        samples=of_study(lambda s: [out("samples", f"chain_{chain}.npy") for chain in s.sampled_chains]),
    output:
        **stored("plans", "ensemble", "district_columns"),
    params:
        **settings("seed"),
        ensemble=of_study(lambda s: s.spec.ensemble),
        text=of_study(lambda s: s.spec.text),
        compared=of_study(lambda s: list(s.plan_folders.values())),
        alarm_files=of_study(lambda s: s.alarm_files),
        is_papers=of_study(lambda s: s.is_papers),
        remarks=of_study(lambda s: s.remarks),
    resources:
        mem_mb=memory(8, base=1200),
        runtime=minutes(0.2),
    script:
        "../../scripts/import_ensemble.py"


rule place_plan:
    """One plan's file, of precincts, blocks or polygons, laid on the map."""
    input:
        **stored("precincts"),
        files=lambda w: STUDIES[w.study].files_of(STUDIES[w.study].plan_folders[w.plan]),
    output:
        placement=out("stored", "placements", "{plan}.npz"),
    params:
        plan=lambda w: STUDIES[w.study].plan_folders[w.plan],
        text=of_study(lambda s: s.spec.text),
    resources:
        mem_mb=memory(60),
    script:
        "../../scripts/place_plan.py"


rule import_compared_plans:
    """The plans under study, from map columns, reference plans or files."""
    input:
        **stored("precincts", "ensemble"),
        placement=of_study(lambda s: [out("stored", "placements", f"{name}.npz") for name, plan in s.plan_folders.items() if plan.path]),
    output:
        **stored("compared"),
        table=table("assignments"),
    params:
        names=of_study(lambda s: [plan.name for plan in s.spec.compare]),
        from_files=of_study(lambda s: [plan.name for plan in s.spec.compare if plan.path]),
    script:
        "../../scripts/import_compared_plans.py"


rule prepare_columns:
    """The weights and regions to aggregate by, and an early look at the formulas' columns."""
    input:
        **stored("precincts"),
    output:
        **stored("groupings"),
    params:
        by=of_study(lambda s: s.spec.aggregate.by),
        weights=of_study(lambda s: s.weights),
        formulas=of_study(lambda s: [own.formula for own in s.spec.statistics.values()]),
        may_be_stored=of_study(lambda s: s.may_have_district_columns),
    script:
        "../../scripts/prepare_columns.py"


rule reject_study:
    """A faulty study file fails first, as a job, so that --keep-going can run the others."""
    localrule: True
    priority: 2
    output:
        accepted=out("stored", "accepted"),
    params:
        problem=lambda wildcards: PLAN.rejected[wildcards.study],
    script:
        "../../scripts/reject_study.py"
