# Measuring the map, and drawing an ensemble on it for a study that has none.


rule measure_boundaries:
    """Areas, neighbours and the lengths that they share."""
    input:
        **stored("precincts"),
    output:
        **stored("boundaries"),
    resources:
        mem_mb=memory(60),
        runtime=minutes(0.3),
    script:
        "../../scripts/measure_boundaries.py"


rule sample:
    """One chain of GerryChain's ReCom. It is redrawn for a new map, not for a new reader of maps."""
    input:
        files=of_study(lambda s: s.map_files),
        precincts=ancient(stored("precincts")["precincts"]),
        boundaries=of_study(lambda s: [ancient(stored("boundaries")["boundaries"])] if s.polygons else []),
    output:
        plans=out("samples", "chain_{chain}.npy"),
    params:
        **settings("seed"),
        sample=of_study(lambda s: s.spec.ensemble.sample),
        map=of_study(lambda s: s.spec.map.as_sampled()),
        text=of_study(lambda s: s.spec.text),
    resources:
        mem_mb=memory(60, base=1500),
        runtime=sampling_minutes,
    script:
        "../../scripts/sample.py"
