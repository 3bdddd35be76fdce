"""Linear times, and linear amounts added to a time: copies of the minimal time, and single ns."""

from dataclasses import replace
from functools import lru_cache

from fsspnet.model.formula import N
from fsspnet.model.grid import LINE, Grid
from fsspnet.solutions.compose import operations as compose
from fsspnet.solutions.compose.plus_n import AlongTheLine
from fsspnet.solutions.minimal import lower_bound, minimal
from fsspnet.solutions.solution import Solution


def built_on(topology: Grid) -> Grid:
    """Return the network on which times are composed: a two-way ring or torus is cut open."""
    return topology if topology.one_way else Grid((False,) * topology.dimensions)


@lru_cache(maxsize=4096)
def least_constant(slope: int, topology: Grid) -> int:
    """Return the least b for which slope * n + b can be added to a time.

    That is reached when each copy of the minimal solution starts just as the one before fires.
    """
    unit = lower_bound(topology)
    copies, singles = divmod(slope, unit.coefficient(N))
    return copies * (unit(0) - 1) - (singles if topology == LINE else 0)


def can_add(slope: int, constant: int, topology: Grid) -> bool:
    """Tell whether `plus_linear` can add slope * n + constant to a time."""
    return slope >= 0 and constant >= least_constant(slope, topology)


def linear(slope: int, constant: int, topology: Grid) -> Solution | None:
    """Return a solution that fires at slope * n + constant, or None if these cannot make it."""
    unit = minimal(topology)
    copies, singles = divmod(slope, unit.time.coefficient(N))
    if copies < 1 or not can_add(slope, constant - 1, topology):
        return None
    repeated = compose.repeated(unit, copies, delay=-1)
    return plus_linear(repeated, singles, constant - repeated.time(0), topology)


def plus_linear(solution: Solution, slope: int, constant: int, topology: Grid) -> Solution:
    """Make `solution` fire slope * n + constant steps later, which `can_add` must allow."""
    if rest := linear(slope, constant + 1, topology):
        return compose.sum_of(solution, rest, delay=-1)
    for _ in range(slope):
        solution = _plus_n_less_one(solution) if topology == LINE else compose.plus_n(solution)
    return compose.delayed(solution, constant - least_constant(slope, topology))


def _plus_n_less_one(solution: Solution) -> Solution:
    """Add n - 1 on a line, by leaving out the step that `plus_n` waits at the end."""
    automaton = AlongTheLine(solution.automaton)
    time = solution.time + N - 1
    return replace(compose.plus_n(solution), name="plus n - 1", automaton=automaton, time=time)
