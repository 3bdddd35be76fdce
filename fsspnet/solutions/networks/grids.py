"""Choosing the solution for a two-way grid that the paper does not cover."""

from fsspnet.model.errors import InputError
from fsspnet.model.formula import ECCENTRICITY, SPAN, N
from fsspnet.model.grid import LINE, Grid
from fsspnet.model.network import Start
from fsspnet.solutions.compose.operations import mirrored
from fsspnet.solutions.networks.box import MOST_AXES, Box
from fsspnet.solutions.networks.cube import Cube
from fsspnet.solutions.networks.line import LineFromAnyCell
from fsspnet.solutions.solution import Solution

_CUBE = Grid((False, False, False))
_FROM_ANY_CELL = "minimal time, from any cell"


def for_two_way_grid(grid: Grid, start: Start, *, equal_sides: bool) -> Solution:
    if start.several:
        raise InputError(
            f"the built-in solution for start '{start}' needs a line or a square, with a single "
            "number for n. Give one general, or run your own automaton with --automaton."
        )
    if grid.dimensions > MOST_AXES:
        raise InputError(f"no built-in solution fits a grid of over {MOST_AXES} dimensions.")
    if grid == LINE:
        time = N + ECCENTRICITY
        return Solution(
            _FROM_ANY_CELL, LineFromAnyCell(), grid, time, Start.NODE, equal_sides=False
        )
    if grid == _CUBE and equal_sides and start is not Start.NODE:
        cube = Solution("minimal time, from a corner", Cube(), grid, 3 * N - 2)
        return mirrored(cube) if start is Start.LAST else cube
    # A solution that relied on equal sides could be faster, so this one is not minimal there.
    name = "any sides, from any cell" if equal_sides else _FROM_ANY_CELL
    time = ECCENTRICITY + SPAN + 1
    return Solution(name, Box(grid.wraps), grid, time, Start.NODE, equal_sides=False)
