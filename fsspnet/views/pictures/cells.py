"""Cells as coloured rectangles. Neighbours of one colour are merged, so that files stay small."""

from collections.abc import Sequence
from typing import Any, Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import NDArray

from fsspnet.views.colours import rgb
from fsspnet.views.pictures.palette import OUTCOMES, Fill, Palette
from fsspnet.views.sampled_run import SampledRaster

_MOST_RECTANGLES: Final = 100_000
"""More rectangles are drawn as an image, since viewers would take too long over them."""
_MOST_SNAPPED_A_SIDE: Final = 160
"""With more cells a side, their edges are not snapped to pixels, as that could lose some."""
_OUTLINE: Final = [Path.MOVETO, Path.LINETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY]


def painted(
    sampled: SampledRaster, palette: Palette, roles: NDArray[Any], wires: NDArray[Any] | None
) -> tuple[NDArray[Any], list[Fill]]:
    """Return the number of each pixel's fill, and the fills. With `wires`, it is the wires view."""
    paints = [*palette.roles, *palette.words, palette.wall]  # HOLE is -1, and picks the wall.
    if wires is None:
        return roles, paints
    names = sampled.legend.roles
    ended = np.isin(roles, [number for number, role in enumerate(names) if role in OUTCOMES])
    fired = np.isin(roles, [number for number, role in enumerate(names) if role == "firing"])
    as_role = (roles < 0) | fired | (ended & (wires == 0))
    return np.where(as_role, roles, len(palette.roles) + wires), paints


def paint_cells(
    axes: Axes, values: NDArray[Any], paints: Sequence[Fill], xs: NDArray[Any], ys: NDArray[Any]
) -> None:
    """Paint each cell with the fill that its value numbers. `xs` and `ys` are the cells' edges."""
    blocks = _blocks(values)
    if len(blocks) > _MOST_RECTANGLES:
        image = np.array([rgb(paint.colour) for paint in paints], np.uint8)[values]
        extent = (xs[0], xs[-1], ys[-1], ys[0])
        axes.imshow(image, extent=extent, origin="upper", aspect="auto", interpolation="none")
        return
    # The commonest goes behind them all, so that no white seams show between the others.
    present, counts = np.unique(blocks[:, 0], return_counts=True)
    for rank, value in enumerate(present[np.argsort(-counts, kind="stable")]):
        own = blocks[blocks[:, 0] == value, 1:]
        if rank == 0:
            own = np.array([[0, values.shape[1], 0, values.shape[0]]])
        corners = np.stack([xs[own[:, [0, 1, 1, 0, 0]]], ys[own[:, [2, 2, 3, 3, 2]]]], axis=-1)
        path = Path(corners.reshape(-1, 2), np.tile(_OUTLINE, len(own)))
        fill(axes, path, paints[value], snap=max(values.shape) <= _MOST_SNAPPED_A_SIDE)


def fill(axes: Axes, path: Path, paint: Fill, *, snap: bool) -> None:
    patch = PathPatch(
        path, facecolor=paint.colour, edgecolor=paint.ink, hatch=paint.hatch, linewidth=0, snap=snap
    )
    patch.set_in_layout(False)
    axes.add_artist(patch)  # add_patch would walk the whole path to find its limits.


def _blocks(values: NDArray[Any]) -> NDArray[np.intp]:
    """Merge equal neighbours, and return each rectangle's value, left, right, top and bottom."""
    starts = np.ones(values.shape, bool)
    starts[:, 1:] = values[:, 1:] != values[:, :-1]
    rows, lefts = np.nonzero(starts)
    rights = np.append(lefts[1:], 0)
    rights[rights == 0] = values.shape[1]
    runs = np.column_stack([values[rows, lefts], lefts, rights, rows])
    runs = runs[np.lexsort(runs.T[::-1])]
    continues = (np.diff(runs, axis=0) == (0, 0, 0, 1)).all(axis=1)
    firsts, lasts = np.append(True, ~continues), np.append(~continues, True)
    return np.column_stack([runs[firsts], runs[lasts, 3] + 1])
