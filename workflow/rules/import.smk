# The only stage that knows file formats.


rule import_map:
    """The precinct table, with its joined columns and polygons."""
    input:
        files=of_study(lambda s: s.map_files),
    output:
        **stored("precincts"),
        notes=notes_file("import_map"),
    params:
        code=code("import_map"),
        map=spec("map"),
        text=spec("text"),
        polygons=of_study(lambda s: s.polygons),
    log:
        log_file("import_map"),
    threads: 1
    resources:
        mem_mb=memory(100),
        runtime=minutes(0.2),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/import_map.py"


rule import_ensemble:
    """The plan matrix, in the map's order, and any statistics that came with it."""
    input:
        **stored("precincts"),
        files=of_study(lambda s: s.ensemble_files),
        samples=chain_files(rules.sample.output.plans),
    output:
        **stored("plans", "ensemble", "district_columns"),
        notes=notes_file("import_ensemble"),
    params:
        code=code("import_ensemble"),
        ensemble=spec("ensemble"),
        text=spec("text"),
        compared=of_study(lambda s: s.reference_names),
        alarm_files=of_study(lambda s: s.alarm_files),
        seed=SETTINGS.seed,
    log:
        log_file("import_ensemble"),
    threads: 1
    resources:
        mem_mb=memory(8, base=1200),
        runtime=minutes(0.2),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/import_ensemble.py"


rule import_compared_plans:
    """The plans under study, from map columns, reference plans or assignment files."""
    input:
        **stored("precincts", "ensemble"),
        files=of_study(lambda s: s.plan_files),
    output:
        **stored("compared"),
        notes=notes_file("import_compared_plans"),
    params:
        code=code("import_compared_plans"),
        compare=of_study(lambda s: [plan.model_dump() for plan in s.spec.compare]),
        text=spec("text"),
    log:
        log_file("import_compared_plans"),
    threads: 1
    resources:
        mem_mb=memory(20),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/import_compared_plans.py"


rule reject_study:
    """A faulty study file fails first, as a job, so that --keep-going can run the others."""
    localrule: True
    priority: 2
    output:
        out("stored", "accepted"),
    params:
        problem=lambda wildcards: REJECTED[wildcards.study],
    log:
        log_file("reject_study"),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/reject_study.py"
