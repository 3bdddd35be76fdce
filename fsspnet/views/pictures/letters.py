"""The symbol of each cell's state, written in the cell."""

from typing import Any, Final

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from numpy.typing import NDArray

from fsspnet.views.pictures.palette import Palette
from fsspnet.views.sampled_run import SampledRaster
from fsspnet.views.text import printable

MOST_LETTERS: Final = 45_000

# Sizes are in points.
_LARGEST: Final = 11
_SMALLEST_CELL: Final = 2.5
_CAPITAL_HEIGHT: Final = 0.73
"""The height of a capital letter, as a share of the font's size."""


class Letters(Artist):
    """Writes the symbols as real text, which fits the cells at any size of the figure.

    One artist writes them all, since thousands of `Text` objects would take ten times as long.
    """

    zorder = 4

    def __init__(
        self,
        sampled: SampledRaster,
        palette: Palette,
        symbols: NDArray[Any],
        roles: NDArray[Any],
        first: tuple[float, float],
    ) -> None:
        """Prepare the symbols of a grid of cells, whose top left one has its middle at `first`."""
        super().__init__()
        texts = list(map(printable, sampled.symbol_numbers))
        self._places: dict[tuple[str, str], list[tuple[float, float]]] = {}
        for row, column in np.argwhere(symbols > 0).tolist():
            look = texts[symbols[row, column]], palette.roles[roles[row, column]].ink
            self._places.setdefault(look, []).append((first[0] + column, first[1] + row))
        self._font = FontProperties()
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        transform, point = self.get_transform(), float(np.asarray(renderer.points_to_pixels(1)))
        cell = np.abs(transform.transform((1, 1)) - transform.transform((0, 0))) / point
        if not self.get_visible() or cell.min() < _SMALLEST_CELL:
            return
        renderer.open_group("letters", self.get_gid())
        context, font = renderer.new_gc(), self._font.copy()
        for (text, ink), places in self._places.items():
            font.set_size(_LARGEST)
            width = renderer.get_text_width_height_descent(text, font, False)[0] / point
            size = min(_LARGEST, 0.7 * cell.min(), 0.86 * cell[0] * _LARGEST / max(width, 1))
            font.set_size(round(size, 1))
            width = renderer.get_text_width_height_descent(text, font, False)[0]
            starts = transform.transform(places) - (width / 2, _CAPITAL_HEIGHT * size * point / 2)
            if renderer.flipy():
                starts[:, 1] = renderer.get_canvas_width_height()[1] - starts[:, 1]
            context.set_foreground(ink)
            for x, y in starts.round(2).tolist():
                renderer.draw_text(context, x, y, text, font, 0)
        context.restore()
        renderer.close_group("letters")
