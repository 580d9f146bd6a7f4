# The figures. `FIGURES` says which stored results and settings each one uses.


FIGURE_SETTINGS = {
    "level": of_study(lambda s: s.spec.figures.level),
    "inset_label": of_study(lambda s: s.spec.figures.inset.label),
    "levels": SETTINGS.levels,
    "procedure": SETTINGS.procedure,
    "alternative": SETTINGS.alternative,
}


rule prepare_shapes:
    """Outlines, borders and the inset, worked out once for all the maps."""
    input:
        **stored("precincts"),
    output:
        **stored("shapes"),
    params:
        code=code("prepare_shapes"),
        inset=of_study(lambda s: s.spec.figures.inset.model_dump(exclude={"label"})),
    log:
        log_file("prepare_shapes"),
    threads: 1
    resources:
        mem_mb=memory(150),
        runtime=minutes(0.2),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/prepare_shapes.py"


for figure, needs in FIGURES.items() if SETTINGS.figure_formats else ():

    rule:
        name:
            f"draw_{figure}"
        input:
            **stored(*needs.stored),
        output:
            files=[
                report(
                    out("figures", "{plan}", f"{needs.file or figure}.{suffix}"),
                    caption=f"../report/{figure}.rst",
                    category="{study}",
                    subcategory="{plan}",
                )
                for suffix in SETTINGS.figure_formats
            ],
        params:
            **{key: FIGURE_SETTINGS[key] for key in needs.settings},
            code=code("draw_figure"),
            figure=figure,
            statistics=statistics("formula", "label", "palette", "percent", "limits"),
            title=of_study(lambda s: s.title),
            credit=of_study(lambda s: s.spec.credit),
        log:
            out("logs", "{plan}", f"{needs.file or figure}.log"),
        threads: 1
        resources:
            mem_mb=memory(10),
            runtime=minutes(0.05),
        conda:
            ENVIRONMENT
        script:
            "../../scripts/draw_figure.py"


rule reveal_lineup:
    """Which panel of the lineup is the compared plan, kept apart from the figure."""
    localrule: True
    input:
        **stored("compared", "examples"),
    output:
        answer=out("figures", "{plan}", "fig2_lineup_answer.txt"),
    params:
        code=code("reveal_lineup"),
    log:
        out("logs", "{plan}", "reveal_lineup.log"),
    threads: 1
    resources:
        mem_mb=memory(2),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/reveal_lineup.py"
