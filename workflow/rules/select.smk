# Selections and tables. Only these and the drawing depend on the levels.


rule select_precincts:
    """What stands out at one level, under each procedure."""
    input:
        **stored("q_values", "regions"),
    output:
        selection=out("stored", "selections", "{level}.npz"),
    params:
        **settings("procedure"),
    script:
        "../../scripts/select_precincts.py"


rule assess_findings:
    """How the selection grows with the level, and whatever makes it less certain than it looks."""
    input:
        **stored("roster", "ensemble", "compared", "projection", "tests", "validation", "q_values", "regions"),
        selection=EVERY_SELECTION,
    output:
        **stored("sweep", "assessment"),
        table=table("sweep"),
    params:
        wording=WORDING,
    script:
        "../../scripts/assess_findings.py"


rule locate_findings:
    """Whether each plan is unusual, where, and in which direction."""
    input:
        **stored("roster", "compared", "contrasts", "q_values", "regions"),
        **stored_if(lambda s: s.polygons, "places"),
        selection=of_study(lambda s: selection_at(s.headline_level)),
    output:
        **stored("findings"),
    params:
        statistics=of_study(lambda s: list(s.spec.statistics)),
    script:
        "../../scripts/locate_findings.py"


rule tabulate_precincts:
    """The precinct results, and a summary of them."""
    input:
        **stored("roster", "ensemble", "compared", "projection", "contrasts", "tests", "q_values"),
    output:
        precincts=table("precincts"),
        summary=table("summary"),
        convergence=table("convergence"),
    params:
        **settings("procedure"),
        statistics=of_study(lambda s: list(s.spec.statistics)),
    script:
        "../../scripts/tabulate_precincts.py"


rule tabulate_comparison:
    """Several plans, side by side."""
    input:
        **stored("compared", "findings", "seats"),
    output:
        table=table("comparison"),
    params:
        wording=WORDING,
    script:
        "../../scripts/tabulate_comparison.py"
