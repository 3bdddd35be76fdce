"""Serving the few sizes that are too small for a timer, by finding n and counting down."""

from collections.abc import Iterator

from fsspnet.model import limits
from fsspnet.model.grid import Grid
from fsspnet.solutions.compose import operations as compose
from fsspnet.solutions.compose.promises import survey_serves
from fsspnet.solutions.given.named import with_survey_countdown
from fsspnet.solutions.minimal import lower_bound
from fsspnet.solutions.solution import Solution


def with_surveyed_sizes(solution: Solution) -> Solution:
    """Add every excluded size that the solution's own survey can serve, which costs no bits."""
    sizes = [n for n in _runnable_but_excluded(solution) if survey_serves(solution, n)]
    return with_survey_countdown(solution, sizes) if sizes else solution


def by_width(solution: Solution, topology: Grid) -> Iterator[Solution]:
    """Yield `solution` on `topology` at its own width, and then wider if that serves more sizes.

    For a two-way ring or torus, `solution` is the line's or the square's.
    """
    narrow, bound = with_surveyed_sizes(solution), lower_bound(topology)
    if solution.topology != topology:
        narrow, solution = compose.cut_open(narrow), compose.cut_open(solution)
    yield narrow
    missing = [n for n in _runnable_but_excluded(solution) if solution.time(n) >= bound(n)]
    if narrow.excluded.intersection(missing):
        yield compose.with_countdown(solution, missing)


def _runnable_but_excluded(solution: Solution) -> list[int]:
    """List the excluded sizes whose time is a whole number within the limit on ticks."""
    times = {n: solution.time.whole(n) for n in sorted(solution.excluded)}
    return [n for n, time in times.items() if time is not None and time <= limits.TICKS]
