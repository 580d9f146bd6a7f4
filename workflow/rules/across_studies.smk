# The national accounting of the paper's Appendix B, made when a run has several studies.


rule summarise_studies:
    """The contrasts of all the studies, by district and summed to seats."""
    input:
        seats=[stored("seats")["seats"].format(study=name) for name in PLAN.summed_studies],
    output:
        by_district=across("seats_by_district.csv"),
        by_study=across("seats_by_study.csv"),
        total=across("seats_total.csv"),
        figure=[across(f"seats.{suffix}") for suffix in SETTINGS.figure_formats],
    params:
        studies=lambda _: [*STUDIES, *PLAN.rejected],
    script:
        "../../scripts/summarise_studies.py"
