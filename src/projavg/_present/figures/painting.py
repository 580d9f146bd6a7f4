"""Painting precincts, borders and hatching onto one pair of axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap
from matplotlib.patches import Rectangle
from matplotlib.path import Path

from projavg._model.arrays import Booleans, Floats, Integers
from projavg._model.records import Shapes
from projavg._present.figures.page import shorten
from projavg._present.figures.scales import Scale

SHADES = 129  # odd, so that the middle of a scale has a shade of its own
NO_VALUE = (0.8, 0.8, 0.8, 1.0)
HATCH_SPACING = 0.055  # inches


def colour_map(scale: Scale) -> Colormap:
    return LinearSegmentedColormap.from_list("", scale.colours, SHADES).with_extremes(bad=NO_VALUE)


def colours_of(values: Floats, scale: Scale) -> Floats:
    return colour_map(scale)(np.clip((values - scale.low) / (scale.high - scale.low), 0, 1))


class Painter:
    """Draws the precincts that reach into `view`."""

    def __init__(self, shapes: Shapes, view: list[float]) -> None:
        self.view = view
        lowest = np.minimum.reduceat(shapes.vertices, shapes.ring_starts)
        highest = np.maximum.reduceat(shapes.vertices, shapes.ring_starts)
        in_view = ((lowest <= view[2:]) & (highest >= view[:2])).all(axis=1)
        kept = np.repeat(in_view, np.diff(shapes.ring_starts, append=len(shapes.vertices)))
        codes = np.full(len(kept), Path.LINETO, np.uint8)
        codes[shapes.ring_starts], codes[shapes.ring_starts - 1] = Path.MOVETO, Path.CLOSEPOLY
        self._vertices, self._codes = shapes.vertices[kept], codes[kept]
        self._owner, self._across = shapes.owner[kept], shapes.across[kept]

    def paint(
        self,
        axes: Axes,
        inches_wide: float,
        colours: Floats,
        districts: Integers | None = None,
        hatched: Booleans | None = None,
        line: float = 0.5,
    ) -> None:
        """`inches_wide` is the printed width of the view, which spaces the hatching."""
        self._fill(axes, colours)
        if hatched is not None and hatched[self._owner].any():
            self._hatch(axes, hatched, HATCH_SPACING * (self.view[2] - self.view[0]) / inches_wide)
            self._outline(axes, np.where(hatched, 0, -1), 0.6 * line)
        self._outline(axes, np.zeros(len(colours), int) if districts is None else districts, line)

    def _area(self, vertices: Booleans) -> Path:
        return Path(self._vertices[vertices], self._codes[vertices])

    def _fill(self, axes: Axes, colours: Floats) -> None:
        # One path for each shade is far faster than one for each precinct. A hairline of the same
        # shade covers the seams that antialiasing leaves between neighbours.
        keys = np.round(colours[:, :3] * 255) @ (65536, 256, 1)
        _, first, shade = np.unique(keys, return_index=True, return_inverse=True)
        shade_of_vertex = shade[self._owner]
        present = np.unique(shade_of_vertex)
        paths = [self._area(shade_of_vertex == i) for i in present]
        fills = colours[first[present]]
        _add(
            axes,
            PathCollection(
                paths, facecolors=fills, edgecolors=fills, linewidths=0.2, joinstyle="round"
            ),
        )

    def _outline(self, axes: Axes, groups: Integers, width: float) -> None:
        """Stroke the segments between different groups, once each. Group -1 is the outside."""
        groups = np.append(groups.astype(np.int64), -1)
        starts = groups[self._owner] > groups[self._across]
        ends = np.roll(starts, 1)
        if starts.any():
            codes = np.where(ends, Path.LINETO, Path.MOVETO)[starts | ends]
            path = Path(self._vertices[starts | ends], codes)
            style: Any = {"linewidths": width, "joinstyle": "round", "capstyle": "round"}
            _add(axes, PathCollection([path], facecolors="none", edgecolors="black", **style))

    def _hatch(self, axes: Axes, hatched: Booleans, spacing: float) -> None:
        # Real lines, clipped: PDF viewers draw hatch patterns each in their own way, or not at all.
        west, south, east, north = self.view
        feet = np.arange(west - (north - south), east, spacing)
        lines = [[(x, south), (x + north - south, north)] for x in feet]
        hatching = LineCollection(lines, colors="black", linewidths=0.35)
        _add(axes, hatching)
        hatching.set_clip_path(self._area(hatched[self._owner]), axes.transData)


def _add(axes: Axes, collection: Any) -> None:
    collection.set(zorder=1, snap=False)
    axes.add_collection(collection, autolim=False)


class MapPainter:
    """A whole map, with its inset if it has one and `with_inset` allows."""

    def __init__(self, shapes: Shapes, with_inset: bool = True, inset_label: str = "") -> None:
        self.shapes, self._label = shapes, inset_label or "Detail"
        self._main = Painter(shapes, shapes.bounds)
        self._detail = Painter(shapes, shapes.window) if with_inset and shapes.window else None
        box = np.array(shapes.bounds)
        if self._detail and shapes.inset:
            caption = (0, 0, 0, 0.22 * (shapes.inset[3] - shapes.inset[1]))
            room = np.add(shapes.inset, caption)
            box = np.concatenate([np.minimum(box, room)[:2], np.maximum(box, room)[2:]])
        self.box = box + np.array([-1, -1, 1, 1]) * 0.006 * max(box[2:] - box[:2])
        self.aspect = float((self.box[3] - self.box[1]) / (self.box[2] - self.box[0]))

    def paint(self, axes: Axes, inches_wide: float, *layers: Any, **style: Any) -> None:
        """Takes the layers that `Painter.paint` does."""
        per_unit = inches_wide / (self.box[2] - self.box[0])
        axes.set(xlim=self.box[::2], ylim=self.box[1::2], aspect="equal")
        axes.set_axis_off()
        self._main.paint(axes, per_unit * np.ptp(self.shapes.bounds[::2]), *layers, **style)
        if not (self._detail and self.shapes.inset):
            return
        window, (x, y, right, top) = self._detail.view, self.shapes.inset
        side, small = right - x, window[2] - window[0]
        inset = axes.inset_axes((x, y, side, side), transform=axes.transData)
        inset.set(xlim=window[::2], ylim=window[1::2])
        inset.set_axis_off()
        self._detail.paint(inset, per_unit * side, *layers, **style)
        frame: Any = {"fill": False, "zorder": 3, "clip_on": False}
        corner = (window[0], window[1])
        inset.add_artist(Rectangle(corner, small, small, linewidth=0.7, **frame))
        axes.add_artist(Rectangle(corner, small, small, linewidth=1.7, edgecolor="white", **frame))
        axes.add_artist(Rectangle(corner, small, small, linewidth=0.7, **frame))
        size = float(np.clip(per_unit * side * 11, 5, 7.5))
        caption = shorten(self._label, per_unit * side, size)
        axes.text(x + side / 2, top + 0.03 * side, caption, ha="center", va="bottom", size=size)
