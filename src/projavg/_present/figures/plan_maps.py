"""Figures 1a and 1c, 2 and 6: single plans, side by side."""

from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, Rectangle

from projavg._model.arrays import Integers
from projavg._model.messages import count, percent
from projavg._model.records import Contrasts, Examples, Selection, Shapes
from projavg._present.figures.map_page import MapPage
from projavg._present.figures.page import FULL_WIDTH, HALF_WIDTH, MARGIN, MUTED
from projavg._present.figures.painting import Layers, MapPainter, colours_of
from projavg._present.figures.scales import contrast_scale, value_scale, z_scale
from projavg._present.figures.subject import Subject

# Okabe and Ito's colour-blind-safe set, then lighter tints of it.
_HUES = to_rgba_array(["#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7"])
DISTRICT_COLOURS = np.vstack([0.85 * _HUES + 0.15, 0.4 * _HUES + 0.6])


def fig1a_ensemble(subject: Subject, shapes: Shapes, examples: Examples) -> Figure:
    plans, painter = [subject.districts, *examples.plans[:5]], MapPainter(shapes)
    subtitle = f"{subject.label}, on grey, and {len(plans) - 1} of the {subject.ensemble}"
    page = MapPage(HALF_WIDTH, "The plan and the ensemble", subtitle)
    headings = [subject.label, *(f"Plan {row + 1:,}" for row in examples.rows[:5])]
    panels = page.panels(painter, headings, 2 if painter.aspect < 1.15 else 3)
    for i, (axes, width) in enumerate(panels):
        if i == 0:
            grey: Any = {"color": "#dcdcdc", "clip_on": False, "zorder": 0}
            axes.add_artist(Rectangle((-0.02, -0.02), 1.04, 1.04, transform=axes.transAxes, **grey))
        hues = _matching_numbers(plans[i], plans[0])[plans[i]] % len(DISTRICT_COLOURS)
        painter.paint(axes, width, Layers(DISTRICT_COLOURS[hues], plans[i], line=0.4))
    return page.finish(subject.footer())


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


def fig1c_projections(
    subject: Subject, shapes: Shapes, examples: Examples, contrasts: Contrasts
) -> Figure:
    plans, values = examples.plans[:4], contrasts.value[0, len(subject.compared.names) :][:4]
    if not len(plans):  # every simulated plan is a compared one
        plans, values = subject.districts[None], contrasts.value[0, [subject.plan]]
    scale, painter = value_scale(subject.statistic, values, "projection"), MapPainter(shapes)
    subtitle = (
        f"In each of {count(len(plans), 'plan')}, every {subject.wording.unit} takes its "
        "district's value"
    )
    page = MapPage(HALF_WIDTH, f"{subject.statistic.label}, projected", subtitle)

    width = min(0.52 * page.inner, 2.9 / painter.aspect)
    height, pad = width * painter.aspect, 0.1
    across = (page.inner - width - 2 * pad - 0.04) / max(len(plans) - 1, 1)
    down = 0.42 * height if painter.aspect < 1.15 else 0.12 * height
    page.top += 0.05
    for i, plan in enumerate(plans):
        left, top = MARGIN + i * across, page.top + i * down
        _draw_card(page, left, top, width + 2 * pad, height + 2 * pad + 0.12, str(i + 1))
        axes = page.axes(left + pad, top + pad + 0.12, width, height)
        painter.paint(axes, width, Layers(colours_of(values[i], scale), plan, line=0.4))
    page.top += (len(plans) - 1) * down + height + 2 * pad + 0.27
    page.add_key(scale, values)
    return page.finish(subject.footer())


def _draw_card(
    page: MapPage, left: float, top: float, width: float, height: float, number: str
) -> None:
    card = page.axes(left, top, width, height)
    card.set(xlim=(0, width), ylim=(0, height))
    card.set_axis_off()
    style: Any = {"boxstyle": "round,pad=0,rounding_size=0.05", "linewidth": 0.5, "clip_on": False}
    for shift, face, edge in ((0.03, "#00000022", "none"), (0, "white", MUTED)):
        card.add_artist(FancyBboxPatch((shift, -shift), width, height, fc=face, ec=edge, **style))
    card.text(0.07, height - 0.06, number, va="top", weight="bold", size=8.5)


def fig2_lineup(
    subject: Subject, shapes: Shapes, examples: Examples, contrasts: Contrasts
) -> Figure:
    values = contrasts.contrast[0, examples.lineup(subject.plan, len(subject.compared.names))]
    scale = contrast_scale(subject.statistic, values, "lineup")
    panels = [Layers(colours_of(own, scale), line=0.35) for own in values]
    page = _lineup(subject, shapes, "Which is the real plan?", "contrasts", panels)
    page.add_key(scale, values)
    return page.finish(subject.footer())


def fig6_lineup_z(
    subject: Subject, shapes: Shapes, examples: Examples, contrasts: Contrasts, selection: Selection
) -> Figure:
    rows = examples.lineup(subject.plan, len(subject.compared.names))
    scale, z = z_scale(subject.statistic), contrasts.z[0, rows]
    panels = [
        Layers(colours_of(own, scale), selected=chosen, firm=firm, line=0.35)
        for own, chosen, firm in zip(
            z, selection.chosen[0, rows], selection.firm[0, rows], strict=True
        )
    ]
    title = f"The lineup, normalised and tested at the {percent(selection.level)} level"
    page = _lineup(subject, shapes, title, "z-scores", panels)
    page.add_key(scale, z)
    page.add_hatch_key()
    return page.finish(subject.footer())


def _lineup(
    subject: Subject, shapes: Shapes, title: str, layer: str, panels: list[Layers]
) -> MapPage:
    """With no district borders, which would give the answer away."""
    others = count(len(panels) - 1, "simulated plan")
    subtitle = f"{subject.statistic.label}, as {layer}: {subject.label} among {others}"
    page, painter = MapPage(FULL_WIDTH, title, subtitle), MapPainter(shapes)
    for i, (axes, width) in enumerate(page.panels(painter, [""] * len(panels), 4, tallest=2.9)):
        painter.paint(axes, width, panels[i])
    return page
