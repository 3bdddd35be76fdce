"""One tick of a line or a ring, with an arrowhead for each word. A ring is round."""

from collections.abc import Sequence
from typing import Any, Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.path import Path
from numpy.typing import ArrayLike, NDArray

from fsspnet.model.records import BACKWARD, FORWARD
from fsspnet.views.pictures import legend, marks
from fsspnet.views.pictures.cells import fill
from fsspnet.views.pictures.palette import Palette
from fsspnet.views.pictures.panel import Panel
from fsspnet.views.sampled_run import LOST, SampledRaster
from fsspnet.views.text import printable

_MOST_CELLS_WITH_OUTLINES: Final = 100
_MOST_CELLS_WITH_TEXT: Final = 24
_ARC_POINTS: Final = 200
"""Round a whole ring."""


class RowPanel(Panel):
    """A place is a cell's number and a height: the cells lie between -1 and 1."""

    sampled: SampledRaster
    aspect = 1

    def __init__(self, sampled: SampledRaster, palette: Palette) -> None:
        self.sampled, self.palette, raster = sampled, palette, sampled.raster
        self._edges = raster.edges(0) - 0.5
        self._cells = raster.extent[0] if raster.is_ring else raster.shape[0]
        self._half_height = 0.11 if raster.is_ring else float(np.clip(1.3 / self._cells, 0.07, 0.2))

    def groups(self, views: Sequence[str]) -> list[Sequence[str]]:
        return [["states", "wires"]]

    def keys(self, views: Sequence[str]) -> list[legend.Key]:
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
        """A ring runs clockwise from the top, so that "right" is right there."""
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
        """The numbers of a few cells, and the states' symbols if there is room."""
        sampled, (shown,) = self.sampled, self.sampled.raster.window
        centred: Any = {"ha": "center", "va": "center", "size": 7}
        quarters = shown[:: -(-len(shown) // 4)]
        for cell in quarters if sampled.raster.is_ring else {shown[0], shown[-1]}:
            x, y = self._points(cell, 2.9 if sampled.raster.is_ring else -3)
            axes.text(x, y, str(cell + sampled.first_cell), **centred)
        room = _MOST_CELLS_WITH_TEXT * (2 if sampled.raster.is_ring else 1)
        if sampled.symbols and self._cells <= room:
            for cell, role in zip(shown, sampled.roles[index], strict=True):
                symbol = sampled.facts.symbol(sampled.legend.roles[role])
                x, y = self._points(cell, 0)
                axes.text(x, y, printable(symbol), color=self.palette.roles[role].ink, **centred)
