"""One tick of a grid or a map. A box's layers stand side by side."""

from collections.abc import Sequence
from typing import Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from fsspnet.views.pictures import legend, marks
from fsspnet.views.pictures.cells import paint_cells, painted
from fsspnet.views.pictures.letters import Letters
from fsspnet.views.pictures.palette import Palette
from fsspnet.views.pictures.panel import Panel
from fsspnet.views.places import layers_across
from fsspnet.views.sampled_run import SampledRaster

_MOST_ELONGATED: Final = 12
"""A longer grid is stretched across, so that it does not shrink to a line."""
_LONGEST_SIDE_WITH_NAMES: Final = 24


class GridPanel(Panel):
    sampled: SampledRaster

    def __init__(self, sampled: SampledRaster, palette: Palette) -> None:
        self.sampled, self.palette = sampled, palette
        self._dimensions = len(sampled.raster.shape)
        rows, columns = sampled.raster.shape[-2:]
        self._rows, self._columns = rows, columns
        self._cell_height = max(1, columns / rows / _MOST_ELONGATED)
        self._cell_height /= max(1, rows / columns / _MOST_ELONGATED)
        self.aspect = columns / (rows * self._cell_height)
        self._corners = [(0.0, 0.0)]
        """How far each layer that is shown is moved from the first."""
        if self._dimensions == 3:
            self._arrange_layers(sampled.raster.pixels[0])

    def _arrange_layers(self, shown: int) -> None:
        height = self._rows * self._cell_height
        across = layers_across(shown, round(height), self._columns)
        gap = 0.3 * max(self._columns, height)
        right, down = self._columns + 0.6 * gap, (height + gap) / self._cell_height
        self._corners = [(at % across * right, at // across * down) for at in range(shown)]
        self.aspect = across * right / (-(-shown // across) * (height + gap))
        self.magnification = 1.4

    def groups(self, views: Sequence[str]) -> list[Sequence[str]]:
        return [[view] for view in views]

    def keys(self, views: Sequence[str]) -> list[legend.Key]:
        sampled, palette = self.sampled, self.palette
        keys = legend.role_keys(sampled.facts, palette, views)
        if sampled.raster.has_holes:
            keys.append(legend.Key("no cell", legend.swatch(palette.wall)))
        if "wires" in views:
            keys += legend.wire_keys(sampled.raster.ways, palette, as_lines=False)
            if sampled.lost_words:
                keys.append(legend.lost_key(palette, as_lines=False))
        return keys

    def notes(self) -> list[str]:
        return ["(scaled down: a pixel is a block of cells)"] if self.sampled.raster.scaled else []

    def draw(
        self, axes: Axes, index: int, views: Sequence[str], inches: tuple[float, float]
    ) -> None:
        sampled, facts, raster = self.sampled, self.sampled.facts, self.sampled.raster
        roles, wires = sampled.roles[index], sampled.wires[index] if "wires" in views else None
        values, paints = painted(sampled, self.palette, roles, wires)
        xs, ys = raster.edges(-1) - 0.5, raster.edges(-2) - 0.5
        layers = values.reshape(-1, *values.shape[-2:])
        for cells, (x, y) in zip(layers, self._corners, strict=True):
            paint_cells(axes, cells, paints, xs + x, ys + y)
        flat_and_small = self._dimensions == 2 and max(raster.shape) <= _LONGEST_SIDE_WITH_NAMES
        if wires is None and sampled.symbols and flat_and_small:
            first = xs[0] + 0.5, ys[0] + 0.5
            axes.add_artist(Letters(sampled, self.palette, sampled.symbols[index], roles, first))
        marks.mark_generals(axes, self._points(facts.generals))
        marks.mark_faults(axes, self._points(sampled.since_last(facts.faults, index)))
        marks.mark_stuck(axes, self._points(sampled.since_last(facts.stuck, index)), self.palette)
        axes.set_aspect(self._cell_height)
        axes.set_title(self.title(index, views))
        if self._dimensions == 3:
            self._frame_layers(axes)
        else:
            rows, columns = (sorted({shown[0], shown[-1]}) for shown in raster.window)
            axes.set(xticks=columns, yticks=rows, xlim=(xs[0], xs[-1]), ylim=(ys[-1], ys[0]))

    def _points(self, cells: list[int]) -> list[tuple[float, float]]:
        raster, points = self.sampled.raster, []
        layer_edges = raster.edges(0) if self._dimensions == 3 else np.array([0, 1])
        for cell in filter(raster.shows, cells):
            layer, row, column = (0, *raster.place(cell))[-3:]
            x, y = self._corners[int(layer_edges.searchsorted(layer, "right")) - 1]
            points.append((x + column, y + row))
        return points

    def _frame_layers(self, axes: Axes) -> None:
        shown, size = len(self._corners), (self._columns, self._rows)
        raster = self.sampled.raster
        left, top = raster.window[2].start - 0.5, raster.window[1].start - 0.5
        for at, (x, y) in enumerate(self._corners):
            corner = (left + x, top + y)
            axes.add_patch(Rectangle(corner, *size, fill=False, linewidth=0.5, clip_on=False))
            first, last = raster.edges(0)[at], raster.edges(0)[at + 1] - 1
            name = str(first) if first == last else f"{first}..{last}"
            axes.annotate(
                f"layer {name}" if shown <= 6 or not at else name,
                corner,
                (0, 1),
                textcoords="offset points",
                va="bottom",
                size=6,
                annotation_clip=False,
            )
        right, bottom = np.max(self._corners, axis=0) + size + (left, top)
        side = max(self._columns, self._rows * self._cell_height)
        across, down = 0.15 * side, 0.15 * side / self._cell_height
        axes.set(xlim=(left - across, right + across), ylim=(bottom + down, top - 2 * down))
        axes.set(xticks=[], yticks=[])
        axes.spines[:].set_visible(False)
