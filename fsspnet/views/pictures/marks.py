"""The marks for a general, a fault and a stuck cell, and the lines for what a fault did."""

from typing import Any, Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from fsspnet.views.pictures.palette import Palette

_MARK: Final[Any] = {"linestyle": "none", "clip_on": False, "in_layout": False, "zorder": 7}
FAULT_MARK: Final[Any] = _MARK | {
    "marker": "X",
    "markersize": 7,
    "markerfacecolor": "black",
    "markeredgecolor": "white",
    "markeredgewidth": 0.6,
}
STUCK_MARK: Final[Any] = _MARK | {
    "marker": "D",
    "markersize": 6,
    "markeredgecolor": "black",
    "path_effects": [withStroke(linewidth=2.4, foreground="white")],
}
GENERAL_MARK: Final[Any] = _MARK | {
    "marker": "o",
    "markersize": 9,
    "markerfacecolor": "none",
    "markeredgecolor": "black",
    "markeredgewidth": 1.1,
    "path_effects": [withStroke(linewidth=2.4, foreground="white")],
}
LOST_LINE: Final[Any] = {"color": "black", "linewidth": 1.4, "linestyle": (0, (1, 1))}
CHANGED_LINE: Final[Any] = {"color": "black", "linewidth": 2.6}
MOST_FAULT_MARKS: Final = 5_000


def mark_generals(axes: Axes, points: ArrayLike) -> None:
    axes.plot(*np.reshape(points, (-1, 2)).T, **GENERAL_MARK)


def mark_faults(axes: Axes, points: ArrayLike) -> None:
    """Mark the faults. Many get smaller marks, and of very many only a sample is marked."""
    places = np.reshape(points, (-1, 2))
    size = float(np.clip(45 / np.sqrt(len(places) or 1), 2.5, FAULT_MARK["markersize"]))
    look = FAULT_MARK | {"markersize": size, "markeredgewidth": size / 12}
    axes.plot(*places[:: len(places) // (MOST_FAULT_MARKS + 1) + 1].T, **look)


def mark_stuck(axes: Axes, points: ArrayLike, palette: Palette) -> None:
    if np.size(points):
        colour = palette.of("stuck").colour
        axes.plot(*np.reshape(points, (-1, 2)).T, **STUCK_MARK, markerfacecolor=colour)
