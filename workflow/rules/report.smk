# What a reader takes away: provenance, the replication table, the report and a GIS file.


rule record_provenance:
    """Hashes of the inputs, with the settings, versions, warnings and assumptions."""
    input:
        **stored("ensemble"),
        files=of_study(lambda s: s.files),
        notes=of_study(lambda s: [fill(notes_file(stage), s) for stage in s.stages_with_notes]),
    output:
        provenance=out("provenance.json"),
    params:
        code=code("record_provenance"),
        about=of_study(lambda s: s.describe(SETTINGS)),
        outputs=of_study(lambda s: outputs_of(s, SETTINGS)),
    log:
        log_file("record_provenance"),
    threads: 1
    resources:
        mem_mb=memory(0.1),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/record_provenance.py"


rule compare_with_paper:
    """Each published value and claim beside what this run found."""
    input:
        **stored("precincts", "ensemble", "scores", "compared", "projection", "contrasts", "tests", "validation", "q_values", "regions"),
    output:
        table=report(out("tables", "replication.csv"), caption="../report/replication.rst", category="{study}", subcategory="Tables"),
    params:
        code=code("compare_with_paper"),
        alternative=SETTINGS.alternative,
    log:
        log_file("compare_with_paper"),
    threads: 1
    resources:
        mem_mb=memory(4),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/compare_with_paper.py"


rule export_geopackage:
    """The precinct results with their polygons."""
    input:
        **stored("precincts", "scores", "compared", "projection", "contrasts", "tests", "q_values"),
    output:
        geopackage=out("precincts.gpkg"),
    params:
        code=code("export_geopackage"),
        procedure=SETTINGS.procedure,
    log:
        log_file("export_geopackage"),
    threads: 1
    resources:
        mem_mb=memory(6),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/export_geopackage.py"


rule write_report:
    """One HTML file that works offline."""
    input:
        **stored("precincts", "ensemble", "scores", "compared", "examples", "projection", "contrasts"),
        **stored("tests", "validation", "q_values", "regions"),
        provenance=rules.record_provenance.output.provenance,
        shapes=files_if(lambda s: s.polygons, *stored("shapes").values()),
        replication=files_if(lambda s: s.is_papers, rules.compare_with_paper.output.table),
    output:
        page=report(out("report.html"), caption="../report/report.rst", category="{study}", subcategory="Report"),
    params:
        code=code("write_report"),
        statistics=statistics("formula", "label", "palette", "percent", "limits"),
        title=of_study(lambda s: s.title),
        credit=of_study(lambda s: s.spec.credit),
        level=of_study(lambda s: s.spec.figures.level),
        levels=SETTINGS.levels,
        procedure=SETTINGS.procedure,
        alternative=SETTINGS.alternative,
    log:
        log_file("write_report"),
    threads: 1
    resources:
        mem_mb=memory(8),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/write_report.py"
