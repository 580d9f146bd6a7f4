# Selections and tables. Only these and the drawing depend on the levels.


rule select_precincts:
    """How many precincts and people each procedure selects at each level."""
    input:
        **stored("precincts", "scores", "compared", "tests", "q_values"),
    output:
        **stored("sweep"),
        table=report(out("tables", "sweep.csv"), caption="../report/sweep.rst", category="{study}", subcategory="Tables"),
    params:
        code=code("select_precincts"),
        levels=SETTINGS.levels,
    log:
        log_file("select_precincts"),
    threads: 1
    resources:
        mem_mb=memory(4),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/select_precincts.py"


rule assess_findings:
    """Warn of whatever makes a selection less certain than it looks."""
    input:
        **stored("ensemble", "compared", "projection", "tests", "validation", "q_values", "regions"),
    output:
        notes=notes_file("assess_findings"),
    params:
        code=code("assess_findings"),
        statistics=statistics("formula", "label", "palette", "percent", "limits"),
        levels=SETTINGS.levels,
        procedure=SETTINGS.procedure,
    log:
        log_file("assess_findings"),
    threads: 1
    resources:
        mem_mb=memory(2),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/assess_findings.py"


rule tabulate_precincts:
    """The precinct results, and a summary of them."""
    input:
        **stored("precincts", "ensemble", "scores", "compared", "projection", "contrasts", "tests", "q_values"),
    output:
        precincts=report(out("tables", "precincts.csv"), caption="../report/precincts.rst", category="{study}", subcategory="Tables"),
        summary=report(out("tables", "summary.csv"), caption="../report/summary.rst", category="{study}", subcategory="Tables"),
        convergence=report(out("tables", "convergence.csv"), caption="../report/convergence.rst", category="{study}", subcategory="Tables"),
    params:
        code=code("tabulate_precincts"),
        procedure=SETTINGS.procedure,
    log:
        log_file("tabulate_precincts"),
    threads: 1
    resources:
        mem_mb=memory(4),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/tabulate_precincts.py"
