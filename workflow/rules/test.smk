# Testing precincts and regions, and checking the test on the ensemble's own plans.


rule test_precincts:
    """p- and q-values."""
    input:
        **stored("plans", "scores", "contrasts"),
        kernels=ancient(rules.compile_kernels.output.done),
    output:
        **stored("tests"),
    params:
        code=code("test_precincts"),
        alternative=SETTINGS.alternative,
    log:
        log_file("test_precincts"),
    threads: threads_for_input
    resources:
        mem_mb=memory(2),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/test_precincts.py"


rule validate_fwer:
    """Every ensemble plan as the compared plan, in sample and held out."""
    input:
        **stored("plans", "ensemble", "scores"),
        kernels=ancient(rules.compile_kernels.output.done),
    output:
        **stored("validation"),
        table=report(out("tables", "fwer.csv"), caption="../report/fwer.rst", category="{study}", subcategory="Tables"),
    params:
        code=code("validate_fwer"),
        alternative=SETTINGS.alternative,
    log:
        log_file("validate_fwer"),
    threads: threads_for_input
    resources:
        mem_mb=memory(6, base=900),
        runtime=minutes(0.03),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/validate_fwer.py"


rule apply_procedures:
    """q under all three procedures, and the omnibus p-value."""
    input:
        **stored("compared", "tests", "validation"),
    output:
        **stored("q_values"),
    params:
        code=code("apply_procedures"),
    log:
        log_file("apply_procedures"),
    threads: 1
    resources:
        mem_mb=memory(4),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/apply_procedures.py"


rule aggregate_regions:
    """The same test on districts, counties or any other grouping."""
    input:
        **stored("precincts", "plans", "ensemble", "scores", "compared"),
        kernels=ancient(rules.compile_kernels.output.done),
    output:
        **stored("regions"),
        table=report(out("tables", "regions.csv"), caption="../report/regions.rst", category="{study}", subcategory="Tables"),
        notes=notes_file("aggregate_regions"),
    params:
        code=code("aggregate_regions"),
        aggregate=spec("aggregate"),
        alternative=SETTINGS.alternative,
        procedure=SETTINGS.procedure,
    log:
        log_file("aggregate_regions"),
    threads: threads_for_input
    resources:
        mem_mb=memory(2, base=900),
        runtime=minutes(0.03),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/aggregate_regions.py"
