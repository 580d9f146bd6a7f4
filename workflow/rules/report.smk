# What a reader takes away: the replication table, a GIS file, the report and the provenance.


rule compare_with_paper:
    """Each published value and claim beside what this run found."""
    input:
        **stored("precincts", "ensemble", "scores", "projection", "contrasts", "validation", "regions"),
        selection=[selection_at(0.01), selection_at(0.05)],
    output:
        table=table("replication"),
    params:
        **settings("alternative"),
    script:
        "../../scripts/compare_with_paper.py"


rule export_geopackage:
    """The precinct results with their polygons."""
    input:
        **stored("precincts", "compared", "projection", "contrasts", "tests", "q_values"),
    output:
        geopackage=out("precincts.gpkg"),
    params:
        **settings("procedure"),
        statistics=of_study(lambda s: list(s.spec.statistics)),
    script:
        "../../scripts/export_geopackage.py"


rule write_report:
    """One HTML file that works offline."""
    input:
        **stored("roster", "ensemble", "compared", "examples", "projection", "contrasts", "tests", "validation"),
        **stored("q_values", "groupings", "regions", "sensitivity", "seats", "assessment", "findings"),
        **stored_if(lambda s: s.polygons, "shapes", "places"),
        selection=of_study(lambda s: selection_at(s.headline_level)),
        replication=of_study(lambda s: [out("tables", "replication.csv")] if s.is_papers else []),
        files=of_study(lambda s: s.files),
    output:
        page=report(out("report.html"), caption="../report/report.rst", category="{study}", subcategory="Report"),
        summary=out("stored", "summary.json"),
    params:
        wording=WORDING,
        about=of_study(lambda s: s.describe()),
    script:
        "../../scripts/write_report.py"


rule record_provenance:
    """The last job: hashes of what was read and written, with the settings, versions and notes."""
    input:
        **stored("ensemble"),
        outputs=of_study(lambda s: [out(path) for path in outputs_of(s) if path != "provenance.json"]),
        files=of_study(lambda s: s.files),
    output:
        provenance=out("provenance.json"),
    params:
        about=of_study(lambda s: s.describe()),
        outputs=of_study(outputs_of),
        source=of_study(lambda s: s.source),
        source_sha256=of_study(lambda s: s.source_sha256),
        is_built_in=of_study(lambda s: s.is_built_in),
    script:
        "../../scripts/record_provenance.py"
