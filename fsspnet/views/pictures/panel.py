"""Drawing one tick of a network, for a sheet of snapshots or a frame of an animation.

Rows and grids are drawn here, and graphs in `graph_panel`.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle
from matplotlib.path import Path
from numpy.typing import ArrayLike, NDArray

from fsspnet.model.records import BACKWARD, FORWARD
from fsspnet.views.pictures import legend, marks
from fsspnet.views.pictures.cells import fill, paint_cells, painted
from fsspnet.views.pictures.letters import Letters
from fsspnet.views.pictures.palette import Palette
from fsspnet.views.places import layers_across
from fsspnet.views.sampled_run import LOST, SampledRaster, SampledRun
from fsspnet.views.text import printable

_MOST_CELLS_WITH_OUTLINES: Final = 100
_MOST_CELLS_WITH_TEXT: Final = 24
_ARC_POINTS: Final = 200
"""How many points make up the outline of a whole ring."""

_MOST_ELONGATED: Final = 12
"""A longer grid is stretched across, so that it does not shrink to a line."""
_LONGEST_SIDE_WITH_NAMES: Final = 24


class Panel(ABC):
    """What a sheet and an animation ask of the drawing of one tick."""

    sampled: SampledRun
    palette: Palette
    aspect: float
    """The drawing's width divided by its height."""
    magnification: float = 1
    """How much more room the drawing needs than a square grid does."""

    @abstractmethod
    def groups(self, views: Sequence[str]) -> list[Sequence[str]]:
        """Return, for each drawing that a tick gets, the views that it shows."""

    @abstractmethod
    def draw(
        self, axes: Axes, index: int, views: Sequence[str], inches: tuple[float, float]
    ) -> None:
        """Draw the sampled tick at this index, in a space of about `inches` across and down."""

    @abstractmethod
    def keys(self, views: Sequence[str]) -> list[legend.LegendKey]: ...

    @abstractmethod
    def notes(self) -> list[str]:
        """Return what the title must say about anything that is left out."""

    def title(self, index: int, views: Sequence[str]) -> str:
        time, facts = self.sampled.times[index], self.sampled.facts
        moment = f"{facts.unit} {time + facts.shift:,}"
        if "states" not in views:
            return f"words at {moment}"
        return moment + {facts.fired_at: ": first firing", 1: ": start"}.get(time, "")


class RowPanel(Panel):
    """One tick of a line or a round ring, with an arrowhead for each word.

    Points are given as a cell's number and a height, and the cells fill the heights from -1 to 1.
    """

    sampled: SampledRaster
    aspect = 1

    def __init__(self, sampled: SampledRaster, palette: Palette) -> None:
        self.sampled, self.palette, raster = sampled, palette, sampled.raster
        self._edges = raster.edges(0) - 0.5
        self._cells = raster.extent[0] if raster.is_ring else raster.shape[0]
        self._half_height = 0.11 if raster.is_ring else float(np.clip(1.3 / self._cells, 0.07, 0.2))

    def groups(self, views: Sequence[str]) -> list[Sequence[str]]:
        return [["states", "wires"]]

    def keys(self, views: Sequence[str]) -> list[legend.LegendKey]:
        sampled, palette = self.sampled, self.palette
        keys = legend.role_keys(sampled.facts, palette, ["states"])
        keys += legend.wire_keys(sampled.raster.ways, palette, as_lines=True)
        if sampled.lost_words:
            keys.append(legend.lost_key(palette, as_lines=True))
        return keys

    def notes(self) -> list[str]:
        return []

    def draw(
        self, axes: Axes, index: int, views: Sequence[str], inches: tuple[float, float]
    ) -> None:
        sampled, facts = self.sampled, self.sampled.facts
        self._draw_cells(axes, sampled.roles[index])
        self._draw_words(axes, sampled.wires[index])
        self._write(axes, index)
        marks.mark_generals(axes, self._of_cells(facts.generals, 0))
        marks.mark_faults(axes, self._of_cells(sampled.since_last(facts.faults, index), 1))
        marks.mark_stuck(
            axes, self._of_cells(sampled.since_last(facts.stuck, index), 0), self.palette
        )
        axes.set(xlim=(-1.4, 1.4), ylim=(-1.4, 1.4), aspect="equal")
        axes.set_title(self.title(index, views))
        axes.set_axis_off()

    def _points(self, along: ArrayLike, height: ArrayLike) -> NDArray[np.float64]:
        """Turn cell numbers and heights into x and y. A ring runs clockwise from the top."""
        at, up = np.broadcast_arrays(along, np.multiply(height, self._half_height))
        if self.sampled.raster.is_ring:
            angle = 2 * np.pi * at / self._cells
            return np.stack([np.sin(angle) * (0.9 + up), np.cos(angle) * (0.9 + up)], axis=-1)
        return np.stack([2.6 * (at - self._edges[0]) / self._cells - 1.3, up], axis=-1)

    def _of_cells(self, cells: list[int], height: float) -> NDArray[np.float64]:
        return self._points(list(filter(self.sampled.raster.shows, cells)), height)

    def _draw_cells(self, axes: Axes, roles: NDArray[Any]) -> None:
        count = 2 + _ARC_POINTS // len(roles)
        side = np.linspace(self._edges[:-1], self._edges[1:], count, axis=-1)
        along = np.hstack([side, side[:, ::-1], side[:, :1]])
        outlines = self._points(along, [1] * count + [-1] * count + [1])
        for role in np.unique(roles):
            path = Path.make_compound_path_from_polys(outlines[roles == role])
            fill(axes, path, self.palette.roles[role], snap=False)
        borders = list(outlines)
        if len(roles) > _MOST_CELLS_WITH_OUTLINES:
            borders = [self._points(self._edges, height) for height in (-1, 1)]
        axes.add_collection(LineCollection(borders, colors="#5A5A5A", linewidths=0.5))

    def _draw_words(self, axes: Axes, ways: NDArray[Any]) -> None:
        middles = (self._edges[:-1] + self._edges[1:]) / 2
        reach = min(max(0.4, self._cells / 300), self._cells / 50)
        for way, sign in ((FORWARD, 1), (BACKWARD, -1)):
            along = middles[ways & way > 0, None] + sign * reach * np.array([-1, -1, 1])
            heads = self._points(along, sign * np.array([1.2, 1.9, 1.55]))
            axes.add_collection(PolyCollection(list(heads), color=self.palette.words[way].colour))
        for middle in middles[ways == LOST]:
            axes.plot(*self._points([middle - reach, middle + reach], 1.55).T, **marks.LOST_LINE)

    def _write(self, axes: Axes, index: int) -> None:
        """Write the numbers of a few cells, and the states' symbols if there is room."""
        sampled, (shown,) = self.sampled, self.sampled.raster.window
        centred: Any = {"ha": "center", "va": "center", "size": 7}
        quarters = shown[:: -(-len(shown) // 4)]
        for cell in quarters if sampled.raster.is_ring else {shown[0], shown[-1]}:
            x, y = self._points(cell, 2.9 if sampled.raster.is_ring else -3)
            axes.text(x, y, str(cell + sampled.first_cell), **centred)
        room = _MOST_CELLS_WITH_TEXT * (2 if sampled.raster.is_ring else 1)
        if sampled.symbols and self._cells <= room:
            for cell, role in zip(shown, sampled.roles[index], strict=True):
                symbol = sampled.legend.symbols.get(sampled.legend.roles[role], "")
                x, y = self._points(cell, 0)
                axes.text(x, y, printable(symbol), color=self.palette.roles[role].ink, **centred)


class GridPanel(Panel):
    """One tick of a grid or a map. A box's layers stand side by side."""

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

    def keys(self, views: Sequence[str]) -> list[legend.LegendKey]:
        sampled, palette = self.sampled, self.palette
        keys = legend.role_keys(sampled.facts, palette, views)
        if sampled.raster.has_holes:
            keys.append(legend.LegendKey("no cell", legend.swatch(palette.wall)))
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
