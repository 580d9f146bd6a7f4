"""Charts of a plan's districts, which need no polygons."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from projavg._model.arrays import Booleans
from projavg._model.messages import percent
from projavg._model.records import Projection, RegionTables, Scores, Selection
from projavg._model.wording import Statistic
from projavg._present.figures.chart_page import BLUE, BOX, GUIDE, ChartPage, value_axis
from projavg._present.figures.page import FULL_WIDTH, HALF_WIDTH, INK, shorten, text_width
from projavg._present.figures.subject import Subject

_DIAMOND: Any = {"marker": "D", "linestyle": "none", "markersize": 4.5, "color": BLUE}
_RANGE = "#bdbdbd"


def fig1b_order_statistics(subject: Subject, scores: Scores, projection: Projection) -> Figure:
    least, lower, median, upper, greatest = projection.order_statistics[0]
    ranks, own = np.arange(1, len(median) + 1), np.sort(scores.compared[subject.plan][0])
    subtitle = subject.versus
    if len(own) != len(ranks):
        subtitle += "; it has another number of districts, and is not shown"
    title, scale = f"{subject.statistic.label}, district by district", min(1, 30 / len(ranks))
    page = ChartPage(HALF_WIDTH if len(ranks) <= 20 else FULL_WIDTH, title, subtitle)
    box: Any = {"facecolor": BOX, "edgecolor": INK, "linewidth": 0.6 * scale}
    for axes in page.row([""], 1, 2.7, gutter=0.65):
        if subject.statistic.party:
            axes.axhline(0.5, zorder=1, **GUIDE)
        axes.vlines(ranks, least, greatest, color=INK, linewidth=0.7 * scale, zorder=2)
        axes.bar(ranks, upper - lower, 0.6, lower, zorder=3, **box)
        axes.hlines(median, ranks - 0.3, ranks + 0.3, color=INK, linewidth=1.2 * scale, zorder=4)
        if len(own) == len(ranks):
            larger = {"markersize": 6 * max(scale, 0.3), "mec": "white", "mew": 0.5 * scale}
            axes.plot(ranks, own, **_DIAMOND | larger, zorder=5, label="plan")
        axes.use_sticky_edges = False
        axes.set(xlabel="Districts, from lowest to highest", xlim=(0.4, len(ranks) + 0.6))
        axes.xaxis.set_major_locator(MaxNLocator(20, integer=True))
        axes.grid(False, axis="x")
        value_axis(axes.yaxis, subject.statistic, 7)
    plan = Line2D([], [], **_DIAMOND, label=shorten(subject.label, 1.6, 7.5))
    page.legend([Patch(label="Ensemble: quartiles and extremes", **box), plan])
    return page.finish(subject.footer())


def district_intervals(subject: Subject, regions: RegionTables, selection: Selection) -> Figure:
    subtitle = (
        f"{subject.versus}. Each bar is the projective average over the district's ground, give or "
        "take what the simulated plans' own districts differ from theirs"
    )
    page = ChartPage(FULL_WIDTH, "The districts against the ensemble", subtitle)
    panels = [
        (statistic.label, statistic, regions.find(statistic.name, subject.name))
        for statistic in subject.wording.statistics
    ]
    _add_intervals(page, panels, regions, selection)
    return page.finish(subject.footer())


def comparison_chart(subject: Subject, regions: RegionTables, selection: Selection) -> Figure:
    statistic = subject.statistic
    subtitle = f"Each plan's districts against the same {subject.ensemble}, on one scale"
    page = ChartPage(FULL_WIDTH, f"{statistic.label}: the plans side by side", subtitle)
    plans = zip(subject.wording.plans, subject.compared.names, strict=True)
    panels = [(label, statistic, regions.find(statistic.name, name)) for label, name in plans]
    charts = _add_intervals(page, panels, regions, selection)
    limits = np.array([axes.get_xlim() for axes in charts])
    for axes in charts:
        axes.set_xlim(limits.min(), limits.max())
    return page.finish(subject.footer())


def _add_intervals(
    page: ChartPage,
    panels: list[tuple[str, Statistic, int]],
    regions: RegionTables,
    selection: Selection,
) -> list[Axes]:
    """A panel is a heading, a statistic and an entry of `regions`."""
    labels = [regions.entries[entry]["region"] for _, _, entry in panels]
    height = float(np.clip(0.18 * max(map(len, labels)), 1, 6))
    gutter = 0.35 + min(max(text_width(label, 7) for own in labels for label in own), 1)
    charts, columns = [], min(len(panels), 2)
    for row in (panels[start : start + columns] for start in range(0, len(panels), columns)):
        every_axes = page.row([heading for heading, _, _ in row], columns, height, gutter)
        for axes, (_, statistic, entry) in zip(every_axes, row, strict=True):
            _plot_intervals(axes, regions.entries[entry], selection.regions[entry])
            value_axis(axes.xaxis, statistic, 5)
            charts.append(axes)
        page.top -= 0.1
    page.legend(
        [
            Patch(color=_RANGE, label="Ensemble, 5% to 95%"),
            Line2D([], [], marker="|", color=INK, linestyle="none", markersize=7, label="Average"),
            Line2D([], [], **_DIAMOND, label=f"Plan, selected at {percent(selection.level)}"),
            Line2D([], [], **_DIAMOND, markerfacecolor="white", label="Plan, not selected"),
        ]
    )
    return charts


def _plot_intervals(axes: Axes, table: dict[str, Any], chosen: Booleans) -> None:
    labels = table["region"]
    places, scale, step = np.arange(len(labels)), min(1, 34 / len(labels)), len(labels) // 45 + 1
    axes.hlines(places, table["quantile_05"], table["quantile_95"], _RANGE, linewidth=5 * scale)
    axes.plot(table["average"], places, "|", color=INK, markersize=7 * scale, label="average")
    diamond = _DIAMOND | {"markersize": 4.5 * max(scale, 0.4)}
    for some, face, name in ((chosen, BLUE, "selected"), (~chosen, "white", "others")):
        axes.plot(table["value"][some], places[some], **diamond, markerfacecolor=face, label=name)
    axes.set(ylim=(len(labels) - 0.4, -0.6), ylabel="District")
    axes.set_yticks(places[::step], [shorten(label, 1, 7) for label in labels[::step]])
    axes.grid(False, axis="y")
