"""Figures 1a and 1c, 2 and 6: single plans, side by side."""

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, Rectangle

from projavg._analysis.stored import Results
from projavg._method import fdr
from projavg._model.arrays import Booleans, Floats, Integers
from projavg._model.messages import count, percent
from projavg._present.figures import captions
from projavg._present.figures.map_page import MapPage
from projavg._present.figures.page import FULL_WIDTH, HALF_WIDTH, MARGIN, MUTED
from projavg._present.figures.painting import MapPainter, colours_of
from projavg._present.figures.scales import Scale, contrast_scale, value_scale, z_scale

# Okabe and Ito's colour-blind-safe set, then lighter tints of it.
_HUES = to_rgba_array(["#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7"])
_DISTRICT_COLOURS = np.vstack([0.85 * _HUES + 0.15, 0.4 * _HUES + 0.6])


def fig1a_ensemble(results: Results, plan: int) -> Figure:
    own, name = results.compared.plans[plan], results.compared.names[plan]
    drawn = results.examples.plans[:5]
    subtitle = f"{name}, on grey, and {len(drawn)} of the {captions.ensemble(results)}"
    page, painter = (
        MapPage(HALF_WIDTH, "The plan and the ensemble", subtitle),
        MapPainter(results.shapes, False),
    )
    headings = [name, *(f"Plan {row + 1:,}" for row in results.examples.rows[:5])]
    columns = 2 if painter.aspect < 1.15 else 3
    for i, (axes, width) in enumerate(page.panels(painter, headings, columns)):
        shown = drawn[i - 1] if i else own
        if i == 0:
            axes.add_artist(
                Rectangle(
                    (-0.02, -0.02),
                    1.04,
                    1.04,
                    transform=axes.transAxes,
                    color="#dcdcdc",
                    clip_on=False,
                    zorder=0,
                )
            )
        hues = _matching_numbers(shown, own)[shown] % len(_DISTRICT_COLOURS)
        painter.paint(axes, width, _DISTRICT_COLOURS[hues], shown, line=0.4)
    return page.finish(captions.footer(results))


def _matching_numbers(plan: Integers, model: Integers) -> Integers:
    """Number a plan's districts after those of `model` that they most overlap."""
    size = int(max(plan.max(), model.max())) + 1
    overlap = np.zeros((size, size))
    np.add.at(overlap, (plan, model), 1)
    numbers = np.zeros(size, int)
    for _ in range(size):
        district, match = np.unravel_index(overlap.argmax(), overlap.shape)
        numbers[district] = match
        overlap[district] = overlap[:, match] = -1
    return numbers


def fig1c_projections(results: Results, plan: int) -> Figure:
    statistic, first = results.statistics[0], len(results.compared.names)
    rows = range(first, first + min(len(results.examples.rows), 4)) or range(plan, plan + 1)
    values = results.contrasts.value[0, list(rows)]
    scale = value_scale(statistic, values, "projection")
    subtitle = f"In each of {count(len(rows), 'plan')}, every precinct takes its district's value"
    page, painter = (
        MapPage(HALF_WIDTH, f"{statistic.label}, projected", subtitle),
        MapPainter(results.shapes, False),
    )

    width = min(0.52 * page.inner, 2.9 / painter.aspect)
    height, pad = width * painter.aspect, 0.1
    across = (page.inner - width - 2 * pad - 0.04) / max(len(rows) - 1, 1)
    down = 0.42 * height if painter.aspect < 1.15 else 0.12 * height
    page.top += 0.05
    for i, row in enumerate(rows):
        left, top = MARGIN + i * across, page.top + i * down
        size = (width + 2 * pad, height + 2 * pad + 0.12)
        card = page.axes(left, top, *size)
        card.set(xlim=(0, size[0]), ylim=(0, size[1]))
        card.set_axis_off()
        for shift, face, edge in ((0.03, "#00000022", "none"), (0, "white", MUTED)):
            card.add_artist(
                FancyBboxPatch(
                    (shift, -shift),
                    *size,
                    boxstyle="round,pad=0,rounding_size=0.05",
                    facecolor=face,
                    edgecolor=edge,
                    linewidth=0.5,
                    clip_on=False,
                )
            )
        card.text(0.07, size[1] - 0.06, str(i + 1), va="top", weight="bold", size=8.5)
        axes = page.axes(left + pad, top + pad + 0.12, width, height)
        painter.paint(axes, width, colours_of(values[i], scale), results.assignment(row), line=0.4)
    page.top += (len(rows) - 1) * down + height + 2 * pad + 0.27
    page.add_key(scale, values)
    return page.finish(captions.footer(results))


def fig2_lineup(results: Results, plan: int) -> Figure:
    values = results.contrasts.contrast[0, results.lineup(plan)]
    scale = contrast_scale(results.statistics[0], values, "lineup")
    return _lineup(results, plan, "Which is the real plan?", "contrasts", values, scale)


def fig6_lineup_z(results: Results, plan: int) -> Figure:
    rows, level = results.lineup(plan), results.settings["level"]
    scale, hatched = z_scale(results.statistics[0]), fdr.select(results.q[0, rows], level)
    title, key = "The lineup, normalised and tested", f"Selected at pFDR {percent(level)}"
    return _lineup(
        results, plan, title, "z-scores", results.contrasts.z[0, rows], scale, hatched, key
    )


def _lineup(
    results: Results,
    plan: int,
    title: str,
    layer: str,
    values: Floats,
    scale: Scale,
    hatched: Booleans | None = None,
    hatch_key: str = "",
) -> Figure:
    subtitle = (
        f"{results.statistics[0].label}: the {layer} of {results.compared.names[plan]} and of "
        f"{count(len(values) - 1, 'simulated plan')}"
    )
    page, painter = MapPage(FULL_WIDTH, title, subtitle), MapPainter(results.shapes, False)
    rows = results.lineup(plan)
    for i, (axes, width) in enumerate(page.panels(painter, [""] * len(rows), 4, tallest=2.9)):
        own = None if hatched is None else hatched[i]
        painter.paint(
            axes, width, colours_of(values[i], scale), results.assignment(rows[i]), own, line=0.35
        )
    page.add_key(scale, values, hatch_key)
    return page.finish(captions.footer(results))
