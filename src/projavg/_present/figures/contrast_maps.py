"""Figures 1d and 1e, 3, 4 and 7: a compared plan against the ensemble."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from projavg._model.arrays import Floats
from projavg._model.records import Contrasts, Places, Projection, RegionTables, Selection, Shapes
from projavg._present.figures.map_page import MapPage
from projavg._present.figures.page import FULL_WIDTH, HALF_WIDTH
from projavg._present.figures.painting import Layers, MapPainter, colours_of
from projavg._present.figures.scales import Scale, contrast_scale, value_scale
from projavg._present.figures.subject import Subject

MOST_LEVEL_PANELS = 12
_MOST_LISTED_DISTRICTS = 30


def _layers(subject: Subject, values: Floats, scale: Scale) -> Layers:
    return Layers(colours_of(values, scale), subject.districts, subject.district_labels)


def _hatched(layers: Layers, selection: Selection, s: int, k: int) -> Layers:
    return replace(layers, selected=selection.chosen[s, k], firm=selection.firm[s, k])


def _columns(panels: int, painter: MapPainter) -> int:
    return min(panels, 2 if panels == 4 or (painter.aspect < 0.8 and panels <= 6) else 3)


def fig1d_average(
    subject: Subject, shapes: Shapes, places: Places, projection: Projection
) -> Figure:
    subtitle = f"Over {subject.ensemble}. The districts in black: {subject.label}"
    page = MapPage(HALF_WIDTH, f"{subject.statistic.label}: projective average", subtitle)
    scale = value_scale(subject.statistic, projection.average[0], "average")
    return _one_map(page, subject, shapes, places, projection.average[0], scale)


def fig1e_contrast(
    subject: Subject, shapes: Shapes, places: Places, contrasts: Contrasts
) -> Figure:
    page = MapPage(HALF_WIDTH, f"{subject.statistic.label}: projective contrast", subject.versus)
    contrast = contrasts.contrast[0, subject.plan]
    scale = contrast_scale(subject.statistic, contrast)
    return _one_map(page, subject, shapes, places, contrast, scale)


def _one_map(
    page: MapPage, subject: Subject, shapes: Shapes, places: Places, values: Floats, scale: Scale
) -> Figure:
    painter = MapPainter(shapes, places)
    for axes, width in page.panels(painter, [""], 1):
        painter.paint(axes, width, _layers(subject, values, scale))
    page.add_key(scale, values)
    return page.finish(subject.footer(places.credit))


def fig3_selection(
    subject: Subject,
    shapes: Shapes,
    places: Places,
    contrasts: Contrasts,
    selections: Sequence[Selection],
) -> Figure:
    evenly = np.linspace(0, len(selections) - 1, MOST_LEVEL_PANELS).round().astype(int)
    shown, k = [selections[i] for i in np.unique(evenly)], subject.plan
    title = f"{subject.statistic.label}: where the plan stands out"
    page = MapPage(FULL_WIDTH if len(shown) > 1 else HALF_WIDTH + 0.5, title, subject.versus)
    painter, contrast = MapPainter(shapes, places), contrasts.contrast[0, k]
    scale = contrast_scale(subject.statistic, contrast)

    headings = [subject.tally(own.chosen[0, k], own.level) for own in shown]
    for i, (axes, width) in enumerate(
        page.panels(painter, headings, _columns(len(shown), painter))
    ):
        painter.paint(axes, width, _hatched(_layers(subject, contrast, scale), shown[i], 0, k))
    page.add_key(scale, contrast)
    page.add_hatch_key()
    return page.finish(subject.footer(places.credit))


def fig4_aggregate(
    subject: Subject, shapes: Shapes, places: Places, contrasts: Contrasts, regions: RegionTables
) -> Figure:
    statistic, unit = subject.statistic, subject.wording.unit
    contrast = contrasts.contrast[0, subject.plan]
    by_district = regions.districts(statistic.name, subject.name)["contrast"]
    title = f"{statistic.label}: contrast by {unit} and by district"
    page, painter = MapPage(FULL_WIDTH, title, subject.versus), MapPainter(shapes, places)
    scale = contrast_scale(statistic, contrast)

    panels = page.panels(painter, [f"By {unit}", "Aggregated to districts"], 2)
    for (axes, width), values in zip(
        panels, (contrast, by_district[subject.districts]), strict=True
    ):
        painter.paint(axes, width, _layers(subject, values, scale))
    page.add_key(scale, contrast)
    if len(by_district) <= _MOST_LISTED_DISTRICTS:
        pairs = zip(by_district, subject.district_labels, strict=True)
        each = (f"{statistic.difference(own, 2)}\u00a0in\u00a0{label}" for own, label in pairs)
        text = f"Districts: {', '.join(each)}"
        page.top += page.text(text, page.width / 2, page.top, page.inner, 7, ha="center")
    return page.finish(subject.footer(places.credit))


def fig7_other_statistics(
    subject: Subject, shapes: Shapes, places: Places, contrasts: Contrasts, selection: Selection
) -> Figure:
    statistics, k = subject.wording.statistics, subject.plan
    others, painter = range(1, len(statistics)), MapPainter(shapes, places)
    page_width = FULL_WIDTH if len(others) > 1 else HALF_WIDTH
    page = MapPage(page_width, "Contrasts of other statistics", subject.versus)
    columns = _columns(len(others), painter)
    bar_width = min(page.inner / columns - 0.65, 2.5)

    for row in (others[start : start + columns] for start in range(0, len(others), columns)):
        tallies = {s: subject.tally(selection.chosen[s, k], selection.level) for s in row}
        headings = [f"{statistics[s].label}\n{tallies[s]}" for s in row]
        scales = {s: contrast_scale(statistics[s], contrasts.contrast[s, k]) for s in row}
        for (axes, width), s in zip(page.panels(painter, headings, columns), row, strict=True):
            layers = _layers(subject, contrasts.contrast[s, k], scales[s])
            painter.paint(axes, width, _hatched(layers, selection, s, k))
        page.top += 0.1 + max(
            page.key(scales[s], contrasts.contrast[s, k], middle, bar_width)
            for s, middle in zip(row, page.middles(len(row), columns), strict=True)
        )
    page.add_hatch_key()
    return page.finish(subject.footer(places.credit))


def comparison_maps(
    subject: Subject, shapes: Shapes, places: Places, contrasts: Contrasts, selection: Selection
) -> Figure:
    labels, painter = subject.wording.plans, MapPainter(shapes, places)
    title = f"{subject.statistic.label}: the plans side by side"
    page = MapPage(FULL_WIDTH, title, f"Each against the same {subject.ensemble}, on one scale")
    values = contrasts.contrast[0, : len(labels)]
    scale = contrast_scale(subject.statistic, values)

    tallies = [subject.tally(chosen, selection.level) for chosen in selection.chosen[0]]
    headings = [f"{label}\n{tallies[k]}" for k, label in enumerate(labels)]
    for k, (axes, width) in enumerate(
        page.panels(painter, headings, _columns(len(labels), painter))
    ):
        layers = _layers(replace(subject, plan=k), values[k], scale)
        painter.paint(axes, width, _hatched(layers, selection, 0, k))
    page.add_key(scale, values)
    page.add_hatch_key()
    return page.finish(subject.footer(places.credit))
