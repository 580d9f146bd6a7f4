# The figures. Each has a rule called draw_<figure>, and a script of that name.


rule prepare_shapes:
    """Outlines, borders, cities and the inset, worked out once for all the maps."""
    input:
        **stored("precincts", "roster"),
        files=of_study(lambda s: s.city_files),
    output:
        **stored("shapes", "places"),
    params:
        inset=of_study(lambda s: s.spec.figures.inset),
        text=of_study(lambda s: s.spec.text),
    resources:
        mem_mb=memory(150),
        runtime=minutes(0.2),
    script:
        "../../scripts/prepare_shapes.py"


MAP = stored("shapes", "places", "contrasts")
LINEUP = stored("shapes", "examples", "contrasts")
AT_FIGURE_LEVEL = {"selection": of_study(lambda s: selection_at(s.spec.figures.level))}
TEST = settings("procedure", "alternative")

# Each figure's inputs and settings.
FIGURES = {
    "fig1a_ensemble": (stored("shapes", "examples"), {}),
    "fig1b_order_statistics": (stored("scores", "projection"), {}),
    "fig1c_projections": (LINEUP, {}),
    "fig1d_average": (stored("shapes", "places", "projection"), {}),
    "fig1e_contrast": (MAP, {}),
    "fig2_lineup": (LINEUP, {}),
    "fig3_selection": (MAP | {"selection": EVERY_SELECTION}, TEST),
    "fig4_aggregate": (MAP | stored("regions"), {}),
    "fig5_fwer": (stored("validation"), TEST),
    "fig6_lineup_z": (LINEUP | AT_FIGURE_LEVEL, TEST),
    "fig7_other_statistics": (MAP | AT_FIGURE_LEVEL, TEST),
    "selection": (MAP | {"selection": out("stored", "selections", "{level}.npz")}, TEST),
    "sweep": (stored("sweep"), settings("alternative", "levels")),
    "district_intervals": (stored("regions") | AT_FIGURE_LEVEL, settings("alternative")),
    "sensitivity": (stored("sensitivity"), TEST),
    "comparison": (stored("contrasts", "regions") | stored_if(lambda s: s.polygons, "shapes", "places") | AT_FIGURE_LEVEL, TEST),
}
FILE_NAMES = {"selection": "{plan}/levels/selection_{level}", "comparison": "comparison"}

for figure, (inputs, figure_settings) in FIGURES.items() if SETTINGS.figure_formats else ():
    stem = FILE_NAMES.get(figure, f"{{plan}}/{figure}")

    rule:
        name:
            f"draw_{figure}"
        input:
            **stored("ensemble", "compared"),
            **inputs,
        output:
            figure=[
                report(out("figures", f"{stem}.{suffix}"), caption=f"../report/{figure}.rst", category="{study}", subcategory="{plan}" if "{plan}" in stem else "All plans")
                for suffix in SETTINGS.figure_formats
            ],
        params:
            **figure_settings,
            figure=figure,
            wording=WORDING,
        script:
            "../../scripts/draw_{params.figure}.py"


rule reveal_lineup:
    """Which panel of the lineup is the compared plan, kept apart from the figure."""
    localrule: True
    input:
        **stored("compared", "examples"),
    output:
        answer=out("figures", "{plan}", "fig2_lineup_answer.txt"),
    params:
        wording=WORDING,
    script:
        "../../scripts/reveal_lineup.py"
