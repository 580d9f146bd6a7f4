# The national accounting of the paper's Appendix B, made when a run has several studies.


rule count_seats:
    """Each compared district's contrast in win probability."""
    input:
        **stored("precincts", "plans", "ensemble", "scores", "compared"),
        kernels=ancient(rules.compile_kernels.output.done),
    output:
        **stored("seats"),
    params:
        code=code("count_seats"),
        statistics=statistics("formula", "label", "palette", "percent", "limits"),
        aggregate=spec("aggregate", "weight"),
        credit=of_study(lambda s: s.spec.credit),
    log:
        log_file("count_seats"),
    threads: threads_for_input
    resources:
        mem_mb=memory(2),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/count_seats.py"


rule summarise_studies:
    """The contrasts of all the studies, by district and summed to seats."""
    input:
        seats=[fill(*stored("seats").values(), study) for study in STUDIES.values()],
    output:
        by_district=str(RESULTS / ACROSS_STUDIES / "seats_by_district.csv"),
        by_study=report(str(RESULTS / ACROSS_STUDIES / "seats_by_study.csv"), caption="../report/seats.rst", category="All studies"),
        figures=[report(str(RESULTS / ACROSS_STUDIES / f"seats.{suffix}"), caption="../report/seats.rst", category="All studies") for suffix in SETTINGS.figure_formats],
    params:
        code=code("summarise_studies"),
        studies=[*STUDIES, *REJECTED],
    log:
        str(RESULTS / ACROSS_STUDIES / "logs" / "summarise_studies.log"),
    threads: 1
    resources:
        mem_mb=memory(2),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/summarise_studies.py"
