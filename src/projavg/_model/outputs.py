"""What a study writes, and what each figure is drawn from."""

from dataclasses import dataclass

from projavg._model.naming import file_name
from projavg._model.settings import Settings
from projavg._model.study import Study


@dataclass(frozen=True)
class Needs:
    """A figure is redrawn only when one of these changes."""

    results: tuple[str, ...]
    settings: tuple[str, ...] = ()
    file: str | None = None

    @property
    def stored(self) -> tuple[str, ...]:
        return ("ensemble", "compared", *self.results)


_MAP = ("shapes", "contrasts")
_TEST = ("procedure", "alternative")
FIGURES = {
    "fig1a_ensemble": Needs(("shapes", "examples")),
    "fig1b_order_statistics": Needs(("scores", "projection")),
    "fig1c_projections": Needs((*_MAP, "examples")),
    "fig1d_average": Needs(("shapes", "projection"), ("inset_label",)),
    "fig1e_contrast": Needs(_MAP, ("inset_label",)),
    "fig2_lineup": Needs((*_MAP, "examples")),
    "fig3_selection": Needs((*_MAP, "q_values"), (*_TEST, "inset_label", "levels")),
    "fig4_aggregate": Needs((*_MAP, "regions"), ("inset_label",)),
    "fig5_fwer": Needs(("validation",), _TEST),
    "fig6_lineup_z": Needs((*_MAP, "examples", "q_values"), (*_TEST, "level")),
    "fig7_other_statistics": Needs((*_MAP, "q_values"), (*_TEST, "inset_label", "level")),
    "selection": Needs((*_MAP, "q_values"), (*_TEST, "inset_label"), "levels/selection_{level}"),
    "sweep": Needs(("sweep",), ("levels",)),
    "district_intervals": Needs(("regions",), (*_TEST, "level")),
}
_TABLES = ("precincts", "regions", "sweep", "fwer", "summary", "convergence")


def outputs_of(study: Study, settings: Settings) -> list[str]:
    """Paths within the study's results folder."""
    tables = [*_TABLES, *["replication"] * study.is_papers]
    stems = [
        (needs.file or figure).format(level=repr(level).removesuffix(".0"))
        for figure, needs in FIGURES.items()
        if study.polygons or "shapes" not in needs.results
        if figure != "fig7_other_statistics" or len(study.spec.statistics) > 1
        for level in settings.levels
    ]
    files = [
        f"{stem}.{suffix}" for stem in dict.fromkeys(stems) for suffix in settings.figure_formats
    ]
    files += ["fig2_lineup_answer.txt"] * ("fig2_lineup" in stems and bool(files))
    return [
        *(f"tables/{table}.csv" for table in tables),
        *(f"figures/{file_name(plan)}/{file}" for plan in study.plan_names for file in files),
        *["precincts.gpkg"] * study.polygons,
        "provenance.json",
        "report.html",
    ]
