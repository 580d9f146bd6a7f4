"""Figures 1d and 1e, 3, 4 and 7: a compared plan against the ensemble."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from projavg._analysis.stored import Results
from projavg._method import fdr
from projavg._model.arrays import Floats, Integers
from projavg._present.figures import captions
from projavg._present.figures.map_page import MapPage
from projavg._present.figures.page import FULL_WIDTH, HALF_WIDTH, shorten
from projavg._present.figures.painting import MapPainter, colours_of
from projavg._present.figures.scales import Scale, contrast_scale, value_scale

MOST_LEVEL_PANELS = 12
_MOST_LABELLED_DISTRICTS = 30


def _painter(results: Results) -> MapPainter:
    return MapPainter(results.shapes, inset_label=results.settings["inset_label"])


def fig1d_average(results: Results, plan: int) -> Figure:
    statistic, average = results.statistics[0], results.projection.average[0]
    subtitle = (
        f"Over {captions.ensemble(results)}, with the districts of {results.compared.names[plan]} "
        "in black"
    )
    scale = value_scale(statistic, average, "average")
    return _one_map(
        results, plan, f"{statistic.label}: projective average", subtitle, average, scale
    )


def fig1e_contrast(results: Results, plan: int) -> Figure:
    statistic, contrast = results.statistics[0], results.contrasts.contrast[0, plan]
    title, scale = f"{statistic.label}: projective contrast", contrast_scale(statistic, contrast)
    return _one_map(results, plan, title, captions.versus(results, plan), contrast, scale)


def _one_map(
    results: Results, plan: int, title: str, subtitle: str, values: Floats, scale: Scale
) -> Figure:
    page, painter = MapPage(HALF_WIDTH, title, subtitle), _painter(results)
    for axes, width in page.panels(painter, [""], 1):
        painter.paint(axes, width, colours_of(values, scale), results.compared.plans[plan])
    page.add_key(scale, values)
    return page.finish(captions.footer(results))


def fig3_selection(results: Results, plan: int) -> Figure:
    levels = results.levels
    shown = np.unique(np.linspace(0, len(levels) - 1, MOST_LEVEL_PANELS).round().astype(int))
    return _selection(results, plan, [levels[i] for i in shown])


def selection(results: Results, plan: int) -> Figure:
    return _selection(results, plan, [results.settings["level"]])


def _selection(results: Results, plan: int, levels: Sequence[float]) -> Figure:
    statistic, contrast = results.statistics[0], results.contrasts.contrast[0, plan]
    title = f"{statistic.label}: where the plan stands out"
    page = MapPage(
        FULL_WIDTH if len(levels) > 1 else HALF_WIDTH + 0.5, title, captions.versus(results, plan)
    )
    painter, scale = _painter(results), contrast_scale(statistic, contrast)
    chosen = [fdr.select(results.q[0, plan], level) for level in levels]
    headings = [
        captions.selection(c.sum(), len(c), level) for c, level in zip(chosen, levels, strict=True)
    ]
    columns = 2 if len(levels) in (2, 4) or (painter.aspect < 0.8 and len(levels) <= 6) else 3
    for i, (axes, width) in enumerate(page.panels(painter, headings, min(columns, len(levels)))):
        painter.paint(
            axes, width, colours_of(contrast, scale), results.compared.plans[plan], chosen[i]
        )
    page.add_key(scale, contrast, "Selected")
    return page.finish(captions.footer(results))


def fig4_aggregate(results: Results, plan: int) -> Figure:
    statistic, contrast = results.statistics[0], results.contrasts.contrast[0, plan]
    districts, labels = results.compared.plans[plan], results.compared.labels[plan]
    table = results.districts(statistic.name, results.compared.names[plan])
    by_label = dict(zip(table["region"], table["contrast"], strict=True))
    aggregated = np.array([by_label.get(label, np.nan) for label in labels])[districts]

    page = MapPage(
        FULL_WIDTH,
        f"{statistic.label}: contrast by precinct and by district",
        captions.versus(results, plan),
    )
    painter, scale = _painter(results), contrast_scale(statistic, contrast)
    for i, (axes, width) in enumerate(
        page.panels(painter, ["By precinct", "Aggregated to districts"], 2)
    ):
        painter.paint(axes, width, colours_of((contrast, aggregated)[i], scale), districts)
    page.add_key(scale, contrast)
    if len(labels) <= _MOST_LABELLED_DISTRICTS:
        _label_districts(axes, painter, width, districts, labels)
        listed = (
            f"{statistic.difference(c, 2)}\u00a0in\u00a0{label}" for label, c in by_label.items()
        )
        page.top += page.text(
            f"Districts: {', '.join(listed)}",
            page.width / 2,
            page.top,
            page.inner,
            7,
            ha="center",
        )
    return page.finish(captions.footer(results))


def _label_districts(
    axes: Axes, painter: MapPainter, width: float, districts: Integers, labels: list[str]
) -> None:
    """Each label sits at the precinct deepest inside its district, if there is room."""
    shapes, room = painter.shapes, 0.15 * (painter.box[2] - painter.box[0]) / width
    groups = np.append(districts.astype(int), -1)
    on_border = groups[shapes.owner] != groups[shapes.across]
    placed: list[Floats] = []
    for district, label in enumerate(labels):
        centres = shapes.centres[(districts == district) & ~np.isnan(shapes.centres[:, 0])]
        border = shapes.vertices[on_border & (groups[shapes.owner] == district)]
        if not len(centres) or not len(border):
            continue
        centres, border = centres[:: len(centres) // 400 + 1], border[:: len(border) // 1000 + 1]
        depth = np.linalg.norm(centres[:, None] - border, axis=2).min(axis=1)
        clear = (
            c for c in centres[np.argsort(-depth)] if all(np.hypot(*(c - p)) > room for p in placed)
        )
        if (spot := next(clear, None)) is not None:
            placed.append(spot)
            badge = {
                "boxstyle": "round,pad=0.18",
                "facecolor": "white",
                "edgecolor": "none",
                "alpha": 0.9,
            }
            axes.text(
                spot[0],
                spot[1],
                shorten(label, 0.6, 6),
                size=6,
                ha="center",
                va="center",
                bbox=badge,
                zorder=6,
            )


def fig7_other_statistics(results: Results, plan: int) -> Figure:
    others, level = list(enumerate(results.statistics))[1:], results.settings["level"]
    subtitle = f"{captions.versus(results, plan)}; selected precincts are hatched"
    page = MapPage(
        FULL_WIDTH if len(others) > 1 else HALF_WIDTH, "Contrasts of other statistics", subtitle
    )
    painter = _painter(results)
    columns = min(len(others), 2 if painter.aspect < 0.8 or len(others) == 4 else 3)
    for start in range(0, len(others), columns):
        row = others[start : start + columns]
        chosen = [fdr.select(results.q[s, plan], level) for s, _ in row]
        headings = [
            f"{stat.label}\n{captions.selection(c.sum(), len(c), level)}"
            for (_, stat), c in zip(row, chosen, strict=True)
        ]
        scales = [contrast_scale(stat, results.contrasts.contrast[s, plan]) for s, stat in row]
        contrasts = [results.contrasts.contrast[s, plan] for s, _ in row]
        for i, (axes, width) in enumerate(page.panels(painter, headings, columns)):
            painter.paint(
                axes,
                width,
                colours_of(contrasts[i], scales[i]),
                results.compared.plans[plan],
                chosen[i],
            )
        middles, bar = page.middles(len(row), columns), min(page.inner / columns - 0.65, 2.5)
        page.top += 0.1 + max(
            page.key(scales[i], contrasts[i], middle=x, width=bar) for i, x in enumerate(middles)
        )
    return page.finish(captions.footer(results))
