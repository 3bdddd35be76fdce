"""Choosing among the built-in solutions."""

from dataclasses import replace
from enum import Enum

from fsspnet.model.errors import InputError, fold
from fsspnet.model.expression import parse_time
from fsspnet.model.formula import Formula
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start, Topology
from fsspnet.solutions.compose import operations as compose
from fsspnet.solutions.given import fastest, in_time
from fsspnet.solutions.minimal import best_known, is_one_of_the_six, lower_bound
from fsspnet.solutions.solution import Solution


class Pace(Enum):
    """A time that is asked for by a word, and not by a formula."""

    MINIMAL = "minimal"
    """The paper's solution for the link width."""
    FASTEST = "fastest"
    """The best that is known for the link width."""


def read_time(text: str) -> Formula | Pace:
    paces = {pace.value: pace for pace in Pace}
    return paces.get(fold(text)) or parse_time(text)


def built_in(
    topology: Topology, start: Start, equal_sides: bool, time: Formula | Pace, bits: int | None
) -> Solution:
    """The one that fires at `time`."""
    if is_one_of_the_six(topology) and equal_sides:
        if topology.wrapped:  # where every cell is like the first
            return _on_the_six(topology, Start.ONE, time, bits)
        if start is Start.LAST:
            return compose.mirrored(_on_the_six(topology, Start.ONE, time, bits))
        if start is not Start.NODE:
            return _on_the_six(topology, start, time, bits)
    from fsspnet.solutions.networks import solution_for  # loaded late, for a quick start

    solution = solution_for(topology, start, equal_sides=equal_sides)
    if bits is not None and bits < solution.bits:
        slower = compose.narrow(solution, bits)
        slowdown = f"{slower.time.coefficient(solution.time)} times as many steps"
        then = f"time {slower.time}" if slower.time.known else slowdown
        solution = replace(slower, name=f"{solution.name}; with {slower.name}, {then}")
    if isinstance(time, Pace):
        return solution
    delay = (time - solution.time).constant
    if delay is None or delay < 0:
        known = f"the time is {solution.time}, or that plus a constant"
        offer = known if solution.time.known else "only a run can tell the time"
        raise InputError(
            f"no solution in time {time} is built for this shape and start. Here {offer}: leave "
            "--time out. Named times need one of the paper's six networks, with a single number "
            "for n and the general at an end or a corner."
        )
    return compose.delayed(solution, delay)


def _on_the_six(grid: Grid, start: Start, time: Formula | Pace, bits: int | None) -> Solution:
    if time is Pace.FASTEST:
        return best_known(grid, bits, start)
    if time is Pace.MINIMAL:
        return fastest(grid, bits, start)
    if time + 1 == lower_bound(grid, start):
        raise InputError(f"that is below the {grid}'s lower bound: {steps_as_time(time)}.")
    return in_time(time, grid, bits, start)


def steps_as_time(steps: Formula) -> str:
    return f"the start counts as time 1, so {steps} steps are time {steps + 1}"
