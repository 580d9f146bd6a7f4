# Testing precincts and regions, and checking the test on the ensemble's own plans.


rule test_precincts:
    """p- and q-values."""
    input:
        **ENSEMBLE,
        **stored("scores", "contrasts"),
    output:
        **stored("tests"),
    params:
        **settings("alternative"),
    threads: threads_for_input
    script:
        "../../scripts/test_precincts.py"


rule validate_fwer:
    """Every ensemble plan as the compared plan, in sample and held out."""
    priority: 1
    input:
        **ENSEMBLE,
        **stored("scores"),
    output:
        **stored("validation"),
        table=table("fwer"),
    params:
        **settings("alternative"),
    threads: threads_for_input
    resources:
        mem_mb=memory(6, base=900),
    script:
        "../../scripts/validate_fwer.py"


rule measure_sensitivity:
    """How large a manipulation the test would notice, and how much it would select by mistake."""
    input:
        **ENSEMBLE,
        **stored("scores", "projection", "validation"),
    output:
        **stored("sensitivity"),
        table=table("sensitivity"),
    params:
        **settings("alternative", "seed"),
    threads: threads_for_input
    script:
        "../../scripts/measure_sensitivity.py"


rule apply_procedures:
    """q under all three procedures, and the omnibus p-value."""
    input:
        **stored("compared", "tests", "validation"),
    output:
        **stored("q_values"),
    script:
        "../../scripts/apply_procedures.py"


rule aggregate_regions:
    """Tests of each plan's own districts, and of counties or any other grouping."""
    input:
        **ENSEMBLE,
        **stored("scores", "compared", "projection", "groupings"),
    output:
        **stored("regions"),
        table=table("regions"),
    params:
        **settings("alternative", "procedure"),
        by=of_study(lambda s: s.spec.aggregate.by),
    threads: threads_for_input
    script:
        "../../scripts/aggregate_regions.py"


rule count_seats:
    """Each compared district's contrast in win probability, and the plan's effect in seats."""
    input:
        **ENSEMBLE,
        **stored("scores", "compared", "groupings", "regions"),
    output:
        **stored("seats"),
        table=table("seats"),
    params:
        wording=WORDING,
    script:
        "../../scripts/count_seats.py"
