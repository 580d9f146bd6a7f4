"""The figures that need no polygons: 1b, 5, the sweep and the districts' intervals."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from projavg._analysis.cautions import marked_regions
from projavg._analysis.stored import Results
from projavg._model.messages import percent
from projavg._model.statistic import PROCEDURE_NAMES, Statistic
from projavg._present.figures import captions
from projavg._present.figures.page import (
    FULL_WIDTH,
    HALF_WIDTH,
    INK,
    MARGIN,
    MUTED,
    Page,
    shorten,
    text_width,
)

BLUE, ORANGE, GREEN, BOX = "#0072b2", "#d55e00", "#009e73", "#d9d9d9"
_AS_PERCENT = FuncFormatter(lambda share, _: percent(round(share, 12)))
_DIAMOND: Any = {"marker": "D", "linestyle": "none", "markersize": 4.5, "color": BLUE}
_CHECKS: dict[str, Any] = {
    "in_sample": {"color": BLUE, "label": "In sample (the paper's check)", "marker": "o"},
    "held_out": {"color": ORANGE, "label": "Held out", "marker": "^"},
}
_PROCEDURES: dict[str, Any] = {
    "st": {"color": BLUE, "linestyle": "-"},
    "bh": {"color": ORANGE, "linestyle": (0, (4, 1.5))},
    "calibrated": {"color": GREEN, "linestyle": (0, (1, 1.2))},
}


def _row(
    page: Page, headings: Sequence[str], columns: int, height: float, gutter: float = 0.55
) -> Iterator[Axes]:
    """A row of charts, with room for tick labels to the left and below."""
    cell = page.inner / columns
    lefts, width = [MARGIN + i * cell + gutter for i in range(len(headings))], cell - gutter - 0.16
    pairs = zip(headings, lefts, strict=True)
    page.top += (
        max(page.text(h, x + width / 2, page.top, width + 0.25, 8, ha="center") for h, x in pairs)
        + 0.06
    )
    for left in lefts:
        axes = page.axes(left, page.top, width, height)
        axes.grid(True)
        yield axes
    page.top += height + 0.42


def _value_axis(axis: Any, statistic: Statistic, ticks: int) -> None:
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: statistic.value(value)))


def fig1b_order_statistics(results: Results, plan: int) -> Figure:
    statistic, name = results.statistics[0], results.compared.names[plan]
    least, lower, median, upper, greatest = results.projection.order_statistics[0]
    ranks, own = np.arange(1, len(median) + 1), np.sort(results.scores.compared[plan][0])
    subtitle = captions.versus(results, plan)
    if len(own) != len(ranks):
        subtitle = (
            f"{captions.ensemble(results)}; {name} has another number of districts, and is not "
            "shown"
        )
    page = Page(
        HALF_WIDTH if len(ranks) <= 20 else FULL_WIDTH,
        f"{statistic.label}, district by district",
        subtitle,
    )
    scale = min(1, 30 / len(ranks))
    for axes in _row(page, [""], 1, 2.7, gutter=0.65):
        if statistic.party:
            axes.axhline(0.5, color=MUTED, linewidth=0.6, linestyle=(0, (4, 3)), zorder=1)
        axes.vlines(ranks, least, greatest, color=INK, linewidth=0.7 * scale, zorder=2)
        axes.bar(
            ranks,
            upper - lower,
            0.6,
            lower,
            color=BOX,
            edgecolor=INK,
            linewidth=0.6 * scale,
            zorder=3,
        )
        axes.hlines(median, ranks - 0.3, ranks + 0.3, color=INK, linewidth=1.2 * scale, zorder=4)
        if len(own) == len(ranks):
            axes.plot(
                ranks,
                own,
                **_DIAMOND | {"markersize": 6 * max(scale, 0.3)},
                markeredgecolor="white",
                markeredgewidth=0.5 * scale,
                zorder=5,
            )
        axes.use_sticky_edges = False
        axes.set(xlabel="Districts, from lowest to highest", xlim=(0.4, len(ranks) + 0.6))
        axes.xaxis.set_major_locator(MaxNLocator(20, integer=True))
        axes.grid(False, axis="x")
        _value_axis(axes.yaxis, statistic, 7)
    box = Patch(
        facecolor=BOX, edgecolor=INK, linewidth=0.6, label="Ensemble: quartiles and extremes"
    )
    page.legend([box, Line2D([], [], **_DIAMOND, label=shorten(name, 1.6, 7.5))])
    return page.finish(captions.footer(results))


def fig5_fwer(results: Results, plan: int) -> Figure:
    subtitle = (
        f"The share of the {captions.ensemble(results)} in which any precinct is selected, against "
        "the level"
    )
    if results.procedure == "calibrated":
        subtitle += (
            ". Calibration forces the held-out curve under the diagonal, so that is no evidence "
            "for it"
        )
    statistics, validation = list(enumerate(results.statistics)), results.validation
    columns = min(len(statistics), 4)
    page = Page(
        FULL_WIDTH if columns > 2 else HALF_WIDTH + 0.6,
        "Family-wise error rate under the null",
        subtitle,
    )
    height = min(page.inner / columns - 0.66, 2.2)
    for start in range(0, len(statistics), columns):
        row = statistics[start : start + columns]
        for reach in (1, 0.1):
            headings = [statistic.label if reach == 1 else "Up to 10%" for _, statistic in row]
            shown = validation.levels <= reach
            curves = {
                check: fwer[:, shown] for check, fwer in validation.fwer[results.procedure].items()
            }
            highest = max(reach, *(1.05 * curve.max() for curve in curves.values()))
            for i, axes in enumerate(_row(page, headings, columns, height, gutter=0.5)):
                axes.plot([0, reach], [0, reach], color=MUTED, linewidth=0.7, linestyle=(0, (4, 3)))
                for check, style in _CHECKS.items():
                    every = 10 if reach == 1 else 1
                    axes.plot(
                        validation.levels[shown],
                        curves[check][row[i][0]],
                        linewidth=1,
                        markersize=2.4,
                        markevery=(every - 1, every),
                        clip_on=False,
                        **style,
                    )
                axes.set(xlim=(0, reach), ylim=(0, min(highest, 1)), xticks=[0, reach / 2, reach])
                axes.set(xlabel="Nominal level", ylabel="" if i else "FWER")
                axes.yaxis.labelpad = 0
                axes.yaxis.set_major_locator(
                    MaxNLocator(2 if reach == 1 else 4, steps=[1, 2, 5, 10])
                )
                axes.xaxis.set_major_formatter(_AS_PERCENT)
                axes.yaxis.set_major_formatter(_AS_PERCENT)
    nominal = Line2D(
        [], [], color=MUTED, linewidth=0.7, linestyle=(0, (4, 3)), label="FWER = level"
    )
    page.legend(
        [
            *(Line2D([], [], linewidth=1, markersize=3, **style) for style in _CHECKS.values()),
            nominal,
        ]
    )
    return page.finish(captions.footer(results))


def sweep(results: Results, plan: int) -> Figure:
    curve = results.sweep.curve_levels
    shares = {
        "precincts": results.sweep.precinct_share,
        "population": results.sweep.population_share,
    }
    shares = {name: share for name, share in shares.items() if share}
    subtitle = f"{captions.versus(results, plan)}; dots mark the levels asked for"
    page, asked = (
        Page(FULL_WIDTH, "How the selection grows with the level", subtitle),
        np.isin(curve, results.levels),
    )
    for s, statistic in enumerate(results.statistics):
        headings = [f"{statistic.label}: share of {name}" for name in shares]
        for axes, share in zip(
            _row(page, headings, len(shares), 1.15), shares.values(), strict=True
        ):
            for procedure, style in _PROCEDURES.items():
                selected = share[procedure][s, plan]
                axes.plot(
                    curve,
                    selected,
                    linewidth=1.2,
                    marker="o",
                    markersize=2.8,
                    markevery=asked.tolist(),
                    clip_on=False,
                    **style,
                )
            axes.set(
                xscale="log",
                xlim=(curve[0], 1),
                ylim=(0, 1),
                yticks=[0, 0.5, 1],
                xlabel="pFDR level",
            )
            axes.xaxis.set_minor_locator(NullLocator())
            if curve[0] >= 1e-4:
                axes.set_xticks(
                    [tick for tick in (1e-4, 0.001, 0.01, 0.05, 0.2, 1) if tick >= curve[0]]
                )
            axes.xaxis.set_major_formatter(_AS_PERCENT)
            axes.yaxis.set_major_formatter(_AS_PERCENT)
    page.legend(
        [
            Line2D([], [], label=f"{key}: {PROCEDURE_NAMES[key]}".removesuffix(f": {key}"), **style)
            for key, style in _PROCEDURES.items()
        ]
    )
    return page.finish(captions.footer(results))


def district_intervals(results: Results, plan: int) -> Figure:
    name, level = results.compared.names[plan], results.settings["level"]
    subtitle = (
        f"Each district of {name} against the projections of {captions.ensemble(results)}, "
        "averaged over the same ground. This is a description: averaging blends the simulated "
        "plans but not this one, so ordinary plans often fall outside the range too"
    )
    page, columns = (
        Page(FULL_WIDTH, "The districts against the ensemble", subtitle),
        min(len(results.statistics), 2),
    )
    for start in range(0, len(results.statistics), columns):
        row = results.statistics[start : start + columns]
        tables = [results.districts(statistic.name, name) for statistic in row]
        labels = tables[0]["region"]
        places, height = np.arange(len(labels)), float(np.clip(0.18 * len(labels), 1, 6))
        gutter = 0.35 + min(max(text_width(label, 7) for label in labels), 1)
        scale, step = min(1, 34 / len(labels)), len(labels) // 45 + 1
        for i, axes in enumerate(
            _row(page, [statistic.label for statistic in row], columns, height, gutter=gutter)
        ):
            table, chosen = tables[i], marked_regions(tables[i], level)
            axes.hlines(
                places,
                table["quantile_05"],
                table["quantile_95"],
                color="#bdbdbd",
                linewidth=5 * scale,
            )
            axes.plot(table["average"], places, "|", color=INK, markersize=7 * scale)
            for some, face in ((chosen, BLUE), (~chosen, "white")):
                axes.plot(
                    table["value"][some],
                    places[some],
                    **_DIAMOND | {"markersize": 4.5 * max(scale, 0.4)},
                    markerfacecolor=face,
                )
            axes.set(ylim=(len(labels) - 0.4, -0.6), ylabel="District")
            axes.set_yticks(places[::step], [shorten(label, 1, 7) for label in labels[::step]])
            axes.grid(False, axis="y")
            _value_axis(axes.xaxis, row[i], 5)
        page.top -= 0.1
    page.legend(
        [
            Patch(color="#bdbdbd", label="Ensemble, 5% to 95%"),
            Line2D([], [], marker="|", color=INK, linestyle="none", markersize=7, label="Average"),
            Line2D([], [], **_DIAMOND, label=f"Plan, q ≤ {percent(level)} even with π₀ = 1"),
            Line2D([], [], **_DIAMOND, markerfacecolor="white", label="Plan, otherwise"),
        ]
    )
    return page.finish(captions.footer(results))
