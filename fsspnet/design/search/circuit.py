"""The space-time diagrams of all the sizes, as one list of cells that each read three earlier ones.

Two cells that read the same three are the same cell, under any table. That is the only way in
which sizes share cells, so it holds for any list of sizes and any times.
"""

from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsspnet.design.search.problem import GENERAL, QUIESCENT, SearchProblem

_QUIESCENT, _GENERAL, _BORDER = range(3)
FIRST_POSITION: Final = 3
"""The cells before it are those that the diagrams start from."""
_MOST_CELLS: Final = 100_000


class Circuit(NamedTuple):
    """The diagrams as arrays. A position is a cell or, after the cells, a whole long line."""

    firing: int
    inputs: NDArray[np.uint32]
    """For each cell, the positions of its left neighbour, itself and its right one a tick ago."""
    fires: NDArray[np.bool_]
    """Whether each cell must fire. Otherwise it must not."""
    long_lines: NDArray[np.int64]
    """The size and the firing time of each line that is run whole."""
    passed: NDArray[np.int64]
    """For each position, and for the end: how many sizes pass if all before it is right."""

    @property
    def end(self) -> int:
        return len(self.passed) - 1

    def blank_cells(self) -> NDArray[np.uint8]:
        """Return an array for the cells' states, with those before FIRST_POSITION filled in."""
        cells = np.zeros(len(self.fires), np.uint8)
        cells[:FIRST_POSITION] = QUIESCENT, GENERAL, self.firing + 1
        return cells

    def blank_row(self) -> NDArray[np.uint8]:
        """Return an array in which the longest of the long lines can be run."""
        return np.zeros(self.long_lines[:, 0].max(initial=0) + 2, np.uint8)


def build_circuit(problem: SearchProblem, most_cells: int = _MOST_CELLS) -> Circuit:
    """List the cells of each size in turn, until they would be more than `most_cells`."""
    positions: dict[tuple[int, int, int, bool], int] = {}
    ends, long_lines = [], []
    for n, time in problem.times.items():
        most_cells -= n * time
        if most_cells >= 0:
            _add_line(positions, n, time)
        else:
            long_lines.append((n, time))
        ends.append(FIRST_POSITION + len(positions) + len(long_lines))
    cells = np.array([(0, 0, 0, False)] * FIRST_POSITION + list(positions), np.uint32)
    return Circuit(
        problem.firing,
        cells[:, :3].copy(),
        cells[:, 3].astype(np.bool_),
        np.array(long_lines, np.int64).reshape(-1, 2),
        np.searchsorted(ends, np.arange(ends[-1] + 1), side="right").astype(np.int64),
    )


def _add_line(positions: dict[tuple[int, int, int, bool], int], n: int, time: int) -> None:
    """Add a line's cells along the diagonals that run towards the general.

    That order reaches a firing cell soonest, and so refutes a wrong table soonest.
    """
    rows = [[_BORDER, _GENERAL, *[_QUIESCENT] * (n - 1), _BORDER] for _ in range(time)]
    for diagonal in range(2, time + n):
        for step in range(max(1, diagonal - n), min(time, diagonal)):
            place, fires = diagonal - step, step == time - 1
            left, own, right = rows[step - 1][place - 1 : place + 2]
            if left == own == _QUIESCENT and right in (_QUIESCENT, _BORDER) and not fires:
                rows[step][place] = _QUIESCENT
            else:
                new = FIRST_POSITION + len(positions)
                rows[step][place] = positions.setdefault((left, own, right, fires), new)
