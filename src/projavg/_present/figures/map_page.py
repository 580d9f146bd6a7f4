"""A page of map panels, with their headings and keys."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon, Rectangle

from projavg._model.arrays import Floats
from projavg._present.figures.page import MARGIN, MUTED, Page
from projavg._present.figures.painting import HATCH_SPACING, SHADES, MapPainter, colour_map
from projavg._present.figures.scales import Scale

_GAP = 0.14


class MapPage(Page):
    def panels(
        self, painter: MapPainter, headings: Sequence[str], columns: int, tallest: float = 4.6
    ) -> Iterator[tuple[Axes, float]]:
        """Axes for each heading, and their width in inches. `top` moves on after each row."""
        cell = (self.inner - _GAP * (columns - 1)) / columns
        width = min(cell, tallest / painter.aspect)
        for start in range(0, len(headings), columns):
            row = headings[start : start + columns]
            middles = self.middles(len(row), columns)
            pairs = zip(row, middles, strict=True)
            self.top += (
                max(self.text(h, x, self.top, cell, 8, ha="center") for h, x in pairs) + 0.03
            )
            for middle in middles:
                yield self.axes(middle - width / 2, self.top, width, width * painter.aspect), width
            self.top += width * painter.aspect + 0.1

    def middles(self, panels: int, columns: int) -> list[float]:
        """The centre of each panel of a row, which is itself centred if it is short."""
        pitch = (self.inner + _GAP) / columns
        return [self.width / 2 + pitch * (i - (panels - 1) / 2) for i in range(panels)]

    def key(
        self,
        scale: Scale,
        values: Floats,
        hatching: str = "",
        middle: float | None = None,
        width: float = 2.7,
    ) -> float:
        """Draw a colour bar, pointed where `values` run past it, and return its height."""
        if middle is None:
            middle = self.width / 2 - (0.85 if hatching else 0)
        height = self.text(scale.label, middle, self.top, width + 0.5, 7, ha="center") + 0.02
        bar = self.axes(middle - width / 2, self.top + height, width, 0.1)
        colours = colour_map(scale)
        edges = np.linspace(scale.low, scale.high, SHADES + 1)
        bar.pcolormesh(
            edges, [0, 1], np.arange(SHADES)[None], cmap=colours, edgecolors="face", linewidth=0.2
        )
        tip, slack = 0.08 / width * (scale.high - scale.low), 1e-9 * (scale.high - scale.low)
        for end, way, shade in ((scale.low, -1, 0), (scale.high, 1, SHADES - 1)):
            if (way * (values - end) > slack).any():
                corners = [(end, 0), (end + way * tip, 0.5), (end, 1)]
                bar.add_artist(Polygon(corners, color=colours(shade), linewidth=0.2, clip_on=False))
        bar.set(xlim=(scale.low, scale.high), ylim=(0, 1), yticks=[])
        ticks = list(scale.ticks)
        crowded = max(map(len, scale.ticks.values())) * 0.075 * (len(ticks) - 1) > width
        ticks = ticks[:: 2 if crowded else 1]
        bar.set_xticks(ticks, [scale.ticks[tick] for tick in ticks])
        bar.spines[:].set_visible(False)
        if hatching:
            self._hatch_key(hatching, middle + width / 2 + 0.45, self.top + height)
        return height + 0.3

    def add_key(self, scale: Scale, values: Floats, hatching: str = "") -> None:
        self.top += self.key(scale, values, hatching)

    def _hatch_key(self, label: str, left: float, top: float) -> None:
        wide, tall = 0.24, 0.14
        swatch = self.axes(left, top - 0.02, wide, tall)
        swatch.set(xlim=(0, wide), ylim=(0, tall))
        swatch.set_axis_off()
        lines = [[(x, 0), (x + tall, tall)] for x in np.arange(-tall, wide, HATCH_SPACING)]
        swatch.add_collection(LineCollection(lines, colors="black", linewidths=0.35), autolim=False)
        swatch.add_artist(
            Rectangle((0, 0), wide, tall, fill=False, edgecolor=MUTED, linewidth=0.5, clip_on=False)
        )
        start = left + wide + 0.06
        self.text(label, start, top, self.width - MARGIN - start, 7)
