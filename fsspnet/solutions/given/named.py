"""The paper's four named times: n^2, 2^n, n*ceil(log2 n) and n*ceil(sqrt n).

Each is a timer followed by the finale. The first, third and fourth cross the network, or go round
it, once for each multiple of n, so leaving crossings out brings them forward.
"""

from dataclasses import replace
from typing import Final

from fsspnet.model.automaton import Automaton
from fsspnet.model.formula import EXPONENTIAL, LOG, ROOT, Formula, N
from fsspnet.model.grid import Grid
from fsspnet.solutions.compose.operations import after_laps, finale_laps
from fsspnet.solutions.compose.promises import check_surveys, survey_serves
from fsspnet.solutions.compose.survey import SurveyCountdown
from fsspnet.solutions.given.doubling import Doubling
from fsspnet.solutions.given.laps import BinaryCounter, Laps, RootLaps, Sieve
from fsspnet.solutions.given.sweeps import SweepTimer
from fsspnet.solutions.given.two_way import RowTimer, Timed
from fsspnet.solutions.minimal import minimal, one_of_the_six
from fsspnet.solutions.signals.zigzag import Zigzag
from fsspnet.solutions.solution import EVERY_SIZE, Solution, up_to

SQUARED: Final = N * N
NAMED_TIMES: Final = (SQUARED, EXPONENTIAL, N * LOG, N * ROOT)

_TIMER_NAMES: Final = {
    # On two-way links, and on one-way links.
    SQUARED: ("crosses the row once for each cell", "goes round once for each cell"),
    N * LOG: ("crosses the row about log n times", "goes round once for each halving"),
    N * ROOT: ("crosses the row about sqrt n times", "goes round once for each square number"),
}
_ZIGZAGS: Final = {SQUARED: None, N * LOG: Zigzag.EXP, N * ROOT: Zigzag.QUAD}
_CROSSINGS_OUTSIDE_A_ROW_TIMER: Final = 4
"""The survey and the finale each take as long as two crossings."""


def named(time: Formula, topology: Grid) -> Solution:
    """Return the solution for one of `NAMED_TIMES` on the line, the square or a one-way network.

    The line and the square also get the small sizes that their survey can serve.
    """
    if time != EXPONENTIAL:
        name = f"a timer that {_TIMER_NAMES[time][topology.one_way]}"
        timed = by_crossings(name, time, 0, topology)
    elif topology.one_way:
        spare = finale_laps(topology)
        timed = by_laps(
            "a timer that counts in binary", BinaryCounter(spare), topology, time, spare + 2
        )
    else:
        name = "a timer whose signal goes twice as long for each cell"
        timed = by_top_row(name, Doubling(), topology, time, 3)
    sizes = [n for n in timed.excluded if survey_serves(timed, n)]
    return with_survey_countdown(timed, sizes) if sizes else timed


def by_crossings(name: str, time: Formula, fewer: int, topology: Grid) -> Solution:
    """Return the timer and finale for n^2, n log n or n sqrt n, less `fewer` times n."""
    spared, h = _spared(fewer, topology), largest_unserved(time, fewer, topology)
    earlier = time - fewer * N
    if not topology.one_way:
        return by_top_row(name, SweepTimer(_ZIGZAGS[time], fewer), topology, earlier, h)
    laps = {
        SQUARED: Laps(Sieve.FIRST, spared + 1),
        N * LOG: Laps(Sieve.EVERY_SECOND, 2 * h),
        N * ROOT: RootLaps(spared),
    }
    return by_laps(name, laps[time], topology, earlier, h)


def largest_unserved(time: Formula, fewer: int, topology: Grid) -> int:
    """Return h, the largest n that is too small for the timer of `by_crossings`."""
    spared = _spared(fewer, topology)
    return {SQUARED: spared, N * LOG: 1 << spared, N * ROOT: (spared + topology.one_way) ** 2}[time]


def _spared(fewer: int, topology: Grid) -> int:
    """Count the multiples of n in the named time that the timer itself must not use up."""
    return fewer + (finale_laps(topology) if topology.one_way else _CROSSINGS_OUTSIDE_A_ROW_TIMER)


def by_top_row(name: str, timer: RowTimer, topology: Grid, time: Formula, h: int) -> Solution:
    """Return the survey, `timer` and the finale as a line's or square's solution for n > h."""
    automaton, finale = Timed(timer, topology.dimensions), minimal(topology)
    timed = Solution(name, automaton, topology, time, excluded=up_to(h), parts=(finale,))
    return replace(timed, floods=True, surveys_up_to=EVERY_SIZE)


def by_laps(name: str, timer: Automaton, topology: Grid, time: Formula, h: int) -> Solution:
    """Return `timer` and the finale as a one-way network's solution for n > h."""
    return replace(after_laps(name, timer, topology, time), excluded=up_to(h))


def with_survey_countdown(solution: Solution, sizes: list[int]) -> Solution:
    """Make `solution` work at these sizes too, at no cost in bits. `survey_serves` says which."""
    check_surveys(solution, sizes)
    times = {n: solution.time(n) for n in sizes}
    return replace(
        solution,
        name=f"countdown for n <= {max(sizes)}",
        automaton=SurveyCountdown(
            solution.automaton, one_of_the_six(solution.topology).dimensions, times
        ),
        excluded=solution.excluded.difference(sizes),
        parts=(solution,),
    )
