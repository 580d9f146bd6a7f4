"""The figure across studies: each district's contrast in win probability, summed to seats."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from projavg._analysis.seats import read_seats, write_seat_tables
from projavg._present.figures.page import (
    FULL_WIDTH,
    INK,
    MARGIN,
    MUTED,
    Page,
    house_style,
    save,
    shorten,
    text_width,
)
from projavg._present.figures.scales import DIVERGING, PARTY


def write_summary(
    seats: Sequence[str],
    studies: Sequence[str],
    by_district: str,
    by_study: str,
    figures: Sequence[str] = (),
) -> None:
    counts = list(read_seats(seats))
    left_out = [name for name in studies if all(own["study"] != name for own in counts)]
    write_seat_tables(counts, left_out, by_district, by_study)
    with house_style():
        save(seats_figure(counts, left_out), figures)


def seats_figure(counts: list[dict[str, Any]], left_out: Sequence[str]) -> Figure:
    party = all(own["party"] for own in counts)
    colours, sides = (
        (PARTY, ("More Republican", "More Democratic")) if party else (DIVERGING, ("Less", "More"))
    )
    subtitle = (
        "Each block is a district: its win probability less the ensemble's over the same ground"
    )
    page = Page(FULL_WIDTH, "Expected seats against the ensemble", subtitle)
    footer = " ".join(dict.fromkeys(own["credit"] for own in counts if own["credit"]))
    if left_out:
        page.paragraph(
            f"Left out, having failed or having no win probability: {', '.join(left_out)}.", 7.5
        )
    if not counts:
        return page.finish(footer)

    counts = sorted(counts, key=lambda own: -sum(own["contrast"]))
    names = [shorten(f"{own['study']}: {own['plan']}", 2.2, 7) for own in counts]
    gutter, height = max(text_width(name, 7) for name in names) + 0.15, 0.2 * len(counts) + 0.25
    axes = page.axes(MARGIN + gutter, page.top, page.inner - gutter - 0.55, height)
    for place, own in enumerate(counts):
        contrasts = np.array(own["contrast"])
        for sign, colour in ((-1, colours[1]), (1, colours[-2])):
            blocks = sign * -np.sort(-np.abs(contrasts[sign * contrasts > 0]))
            axes.barh(
                place,
                blocks,
                0.7,
                np.cumsum(blocks) - blocks,
                color=colour,
                edgecolor="white",
                linewidth=0.4,
            )
        axes.plot(
            contrasts.sum(),
            place,
            "D",
            color=INK,
            markersize=4,
            markeredgecolor="white",
            markeredgewidth=0.5,
        )
        total = f"{contrasts.sum():+.2f}".replace("-", "−")
        axes.text(1.02, place, total, transform=axes.get_yaxis_transform(), va="center", size=7)
    reach = 1.05 * max(*np.abs(axes.get_xlim()), 0.01)
    axes.axvline(0, color=MUTED, linewidth=0.6)
    axes.set(xlim=(-reach, reach), ylim=(len(counts) - 0.4, -0.6), xlabel="Seats")
    axes.set_yticks(range(len(counts)), names)
    axes.grid(True, axis="x")
    page.top += height + 0.42
    net = Line2D([], [], marker="D", color=INK, linestyle="none", markersize=4, label="Net")
    page.legend(
        [Patch(color=colours[1], label=sides[0]), Patch(color=colours[-2], label=sides[1]), net]
    )
    return page.finish(footer)
