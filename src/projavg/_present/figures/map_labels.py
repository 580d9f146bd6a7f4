"""District numbers and city names, placed so that none covers another."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from projavg._model.arrays import Floats, Integers
from projavg._model.records import Places, Shapes
from projavg._present.figures.page import INK, shorten, text_width
from projavg._present.label_spots import district_spots

_SIZE = 5.5  # points
_LINE = 0.115  # inches
_CITIES_PER_SQUARE_INCH, _MOST_CITIES = 0.8, 12
_MOST_LABELS_PER_SQUARE_INCH = 8
_BADGE = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": INK, "linewidth": 0.35}
_PLATE = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}


class _Room:
    """The boxes that are taken, in the map's units."""

    def __init__(self, view: list[float], taken: Sequence[list[float]]) -> None:
        self._view, self._taken = view, [*taken]

    def take(self, middle: Floats, size: Floats) -> bool:
        low, high = middle - size / 2, middle + size / 2
        fits = (low >= self._view[:2]).all() and (high <= self._view[2:]).all()
        if not fits or any((low < own[2:]).all() and (high > own[:2]).all() for own in self._taken):
            return False
        self._taken.append([*low, *high])
        return True


class Labeller:
    def __init__(self, shapes: Shapes, places: Places) -> None:
        self._shapes, self._places = shapes, places
        self._spots: dict[Any, list[Floats]] = {}

    def label(
        self,
        axes: Axes,
        view: list[float],
        inches_wide: float,
        districts: Integers | None,
        labels: list[str],
        keep_clear: Sequence[list[float]],
    ) -> None:
        inch, room = (view[2] - view[0]) / inches_wide, _Room(view, keep_clear)
        square_inches = inches_wide * (view[3] - view[1]) / inch
        most = min(int(_CITIES_PER_SQUARE_INCH * square_inches), _MOST_CITIES)
        self._name_cities(axes, room, inch, most)
        if districts is not None and labels:
            spots = self._spots_of(districts, view)
            if sum(len(own) > 0 for own in spots) <= _MOST_LABELS_PER_SQUARE_INCH * square_inches:
                _number_districts(axes, room, inch, spots, labels)

    def _spots_of(self, districts: Integers, view: list[float]) -> list[Floats]:
        if (key := (districts.tobytes(), *view)) not in self._spots:
            self._spots[key] = district_spots(self._shapes, districts, view)
        return self._spots[key]

    def _name_cities(self, axes: Axes, room: _Room, inch: float, most: int) -> None:
        named: list[Floats] = []
        for name, point in zip(self._places.names[:200], self._places.points, strict=False):
            if len(named) == most:
                break
            if name == self._places.inset_label:
                continue  # the inset's caption names it
            if any(np.hypot(*(point - other)) < 0.3 * inch for other in named):
                continue  # a suburb, at this scale
            name = shorten(name, 1, _SIZE)
            size = np.array([text_width(name, _SIZE) + 0.1, _LINE]) * inch
            for way, side in ((1, "left"), (-1, "right")):
                if room.take(point + way * np.array([size[0] / 2 - 0.025 * inch, 0]), size):
                    named.append(point)
                    x, y = point[0] + way * 0.045 * inch, point[1]
                    axes.text(x, y, name, size=_SIZE, ha=side, va="center", bbox=_PLATE, zorder=6)
                    break
        if named:
            dots: Any = {"markersize": 2.6, "markeredgecolor": "white", "markeredgewidth": 0.5}
            axes.plot(*np.transpose(named), "o", color=INK, zorder=7, **dots)


def _number_districts(
    axes: Axes, room: _Room, inch: float, spots: list[Floats], labels: list[str]
) -> None:
    style: Any = {"size": _SIZE, "weight": "bold", "ha": "center", "va": "center", "bbox": _BADGE}
    for label, own in zip(labels, spots, strict=True):
        label = shorten(label, 0.6, _SIZE)
        size = np.array([text_width(label, _SIZE, "bold") + 0.05, _LINE]) * inch
        if (spot := next((spot for spot in own if room.take(spot, size)), None)) is not None:
            axes.text(spot[0], spot[1], label, zorder=6, **style)
