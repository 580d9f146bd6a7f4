"""A page of charts, and the colours that they share."""

from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from projavg._model.messages import percent
from projavg._model.wording import Statistic
from projavg._present.figures.page import MARGIN, MUTED, Page

BLUE, ORANGE, GREEN, BOX = "#0072b2", "#d55e00", "#009e73", "#d9d9d9"
AS_PERCENT = FuncFormatter(lambda share, _: percent(round(share, 12)))
GUIDE: Any = {"color": MUTED, "linewidth": 0.7, "linestyle": (0, (4, 3))}


class ChartPage(Page):
    def row(
        self, headings: Sequence[str], columns: int, height: float, gutter: float = 0.55
    ) -> Iterator[Axes]:
        """A row of charts, with room for tick labels to the left and below."""
        cell = self.inner / columns
        lefts = [MARGIN + i * cell + gutter for i in range(len(headings))]
        width = cell - gutter - 0.16
        self.top += 0.06 + max(
            self.text(heading, left + width / 2, self.top, width + 0.25, 8, ha="center")
            for heading, left in zip(headings, lefts, strict=True)
        )
        for left in lefts:
            axes = self.axes(left, self.top, width, height)
            axes.grid(True)
            yield axes
        self.top += height + 0.42


def value_axis(axis: Any, statistic: Statistic, ticks: int) -> None:
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: statistic.value(value)))
