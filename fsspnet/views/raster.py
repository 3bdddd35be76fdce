"""Cells as pixels. Where there are too many, a pixel is a block of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fsspnet.model.errors import InputError
from fsspnet.model.grid import Grid
from fsspnet.model.records import BACKWARD, FORWARD
from fsspnet.runs.replay import Snapshot
from fsspnet.views.options import Span
from fsspnet.views.wires import Wires

HOLE: Final = -1
"""The value of a pixel that has no cell."""

Values: TypeAlias = NDArray[np.int16]

_MOST_PIXELS: Final = {1: (500,), 2: (250, 250), 3: (20, 60, 60)}
_AXES: Final = {1: ("cell",), 2: ("row", "column"), 3: ("layer", "row", "column")}
_GRID_WAYS: Final = {
    1: ("right", "left"),
    2: ("right or down", "left or up"),
    3: ("right, down or back", "left, up or front"),
}


class Raster(ABC):
    """Maps the part of a network that is shown onto an array of pixels."""

    axis = "cell"
    """What the last axis counts, as its label."""
    ways: tuple[str, ...]
    """The names of FORWARD and, if words can go that way, of BACKWARD."""
    has_holes = False
    is_ring = False

    def __init__(self, extent: tuple[int, ...], spans: Sequence[Span]) -> None:
        self.extent = extent
        """The sides of the whole network."""
        self.window = _window(extent, spans)
        """The places that are shown along each side."""
        self.shape = tuple(map(len, self.window))
        self.pixels = tuple(map(min, self.shape, _MOST_PIXELS[len(extent)]))
        self.merges = self.scaled
        """Whether any pixel stands for several cells."""

    @property
    def scaled(self) -> bool:
        return self.pixels != self.shape

    def edges(self, axis: int) -> NDArray[np.intp]:
        """Return the place at which each pixel starts along an axis, and where the last ends."""
        pixels = self.pixels[axis]
        return self.window[axis].start + np.arange(pixels + 1) * self.shape[axis] // pixels

    def shows(self, cell: int) -> bool:
        return all(at in shown for at, shown in zip(self.place(cell), self.window, strict=True))

    def hops(self, snapshot: Snapshot) -> NDArray[np.intp]:
        """Return a row for each word in sight, with the places that it goes from and to.

        The raster must have one dimension.
        """
        hops, (shown,) = self._all_hops(snapshot), self.window
        in_sight = (hops.max(axis=1) >= shown.start) & (hops.min(axis=1) < shown.stop)
        return hops.compress(in_sight, axis=0)

    @abstractmethod
    def place(self, cell: int) -> tuple[int, ...]:
        """Return the cell's coordinates within `extent`."""

    @abstractmethod
    def reduce(self, combine: np.ufunc, values: NDArray[Any]) -> Values:
        """Turn a value for each cell into one for each pixel, by combining those that share one."""

    @abstractmethod
    def directions(self, snapshot: Snapshot) -> Values:
        """Return for each pixel the ways in which its cells send words."""

    @abstractmethod
    def _all_hops(self, snapshot: Snapshot) -> NDArray[np.intp]: ...


class GridRaster(Raster):
    def __init__(self, grid: Grid, extent: tuple[int, ...], spans: Sequence[Span] = ()) -> None:
        super().__init__(extent, spans)
        self._grid = grid
        self.ways = _GRID_WAYS[grid.dimensions][: 1 if grid.one_way else 2]
        self.is_ring = grid.wraps == (True,)

    def place(self, cell: int) -> tuple[int, ...]:
        return tuple(map(int, np.unravel_index(cell, self.extent)))

    def reduce(self, combine: np.ufunc, values: NDArray[Any]) -> Values:
        values = values.reshape(self.extent)[tuple(slice(shown.stop) for shown in self.window)]
        for axis in range(values.ndim):
            values = combine.reduceat(values, self.edges(axis)[:-1], axis)
        return values.astype(np.int16)

    def directions(self, snapshot: Snapshot) -> Values:
        return self.reduce(np.bitwise_or, self._ways_of_cells(snapshot))

    def _ways_of_cells(self, snapshot: Snapshot) -> Values:
        ways = np.array([entry.directions(self._grid) for entry in snapshot.entries], np.int16)
        return ways[snapshot.indices]

    def _all_hops(self, snapshot: Snapshot) -> NDArray[np.intp]:
        ways, cells = self._ways_of_cells(snapshot), self.extent[0]
        right, left = np.flatnonzero(ways & FORWARD), np.flatnonzero(ways & BACKWARD)
        hops = np.column_stack([np.append(right, left), np.append(right + 1, left - 1)])
        # A word that leaves a ring's diagram at one side comes in again at the other.
        again = hops[hops[:, 1] == cells] - cells, hops[hops[:, 1] == -1] + cells
        return np.concatenate([hops, *again])


class GraphRaster(Raster):
    """A graph's cells at given places: a map's rows and columns, or the columns of a diagram."""

    def __init__(
        self,
        wires: Wires,
        map_places: list[tuple[int, int]] | None = None,
        spans: Sequence[Span] = (),
    ) -> None:
        self._places = np.array(map_places) if map_places else np.c_[wires.columns.of_cell]
        wall = self._places.min(axis=0) > 0  # A wall before the first cells goes all round.
        super().__init__(tuple((self._places.max(axis=0) + 1 + wall).tolist()), spans)
        self._wires, self.axis, self.ways = wires, wires.columns.axis, wires.columns.ways
        along = np.array(
            [
                self.edges(axis).searchsorted(at, "right") - 1
                for axis, at in enumerate(self._places.T)
            ]
        )
        shown = np.flatnonzero(((along.T >= 0) & (self.pixels > along.T)).all(axis=1))
        if not len(shown):
            raise InputError("that part of the map has no cells.")
        pixel = np.ravel_multi_index(tuple(along[:, shown]), self.pixels)
        self._order = shown[np.argsort(pixel)]
        self._filled, self._firsts = np.unique(np.sort(pixel), return_index=True)
        self.has_holes = len(self._filled) < math.prod(self.pixels)
        self.merges = self.scaled or len(self._filled) < len(shown)

    def place(self, cell: int) -> tuple[int, ...]:
        return tuple(self._places[cell].tolist())

    def reduce(self, combine: np.ufunc, values: NDArray[Any]) -> Values:
        pixels = np.full(self.pixels, HOLE, np.int16)
        pixels.flat[self._filled] = combine.reduceat(values[self._order], self._firsts)
        return pixels

    def directions(self, snapshot: Snapshot) -> Values:
        of_wire, of_cell = self._wires.directions(snapshot), np.zeros(len(self._places), np.int16)
        for way in (FORWARD, BACKWARD):
            of_cell[self._wires.senders[of_wire == way]] |= way
        return self.reduce(np.bitwise_or, of_cell)

    def _all_hops(self, snapshot: Snapshot) -> NDArray[np.intp]:
        starts, ends = self._wires.hops[self._wires.directions(snapshot) != 0].T
        (columns,) = self.extent
        return np.column_stack(np.divmod(np.unique(starts * columns + ends), columns))


def _window(extent: tuple[int, ...], spans: Sequence[Span]) -> tuple[range, ...]:
    """Return the range that is shown of each side. A single span applies to every side."""
    names = _AXES[len(extent)]
    if len(spans) <= 1:
        spans = list(spans or [Span()]) * len(extent)
    if len(spans) != len(extent):
        each = f", or one each for the {' and '.join(f'{name}s' for name in names)}"
        raise InputError(f"give one range, as in 5..20{each if names[1:] else ''}.")
    return tuple(map(Span.within, spans, map(range, extent), names))
