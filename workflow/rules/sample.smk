# Measuring the map, and drawing an ensemble on it for a study that has none.


rule measure_boundaries:
    """Areas, neighbours and the lengths that they share."""
    input:
        **stored("precincts"),
    output:
        **stored("boundaries"),
        notes=notes_file("measure_boundaries"),
    params:
        code=code("measure_boundaries"),
    log:
        log_file("measure_boundaries"),
    threads: 1
    resources:
        mem_mb=memory(60),
        runtime=minutes(0.3),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/measure_boundaries.py"


rule sample:
    """One chain of GerryChain's ReCom."""
    input:
        **stored("precincts"),
        boundaries=files_if(lambda s: s.polygons, *stored("boundaries").values()),
    output:
        plans=out("samples", "chain_{chain}.npy"),
        notes=notes_file("sample_{chain}"),
    params:
        code=code("sample"),
        ensemble=spec("ensemble", "sample"),
        seed=SETTINGS.seed,
    log:
        log_file("sample_{chain}"),
    threads: 1
    resources:
        mem_mb=memory(60, base=1500),
        runtime=sampling_minutes,
    conda:
        ENVIRONMENT
    script:
        "../../scripts/sample.py"
