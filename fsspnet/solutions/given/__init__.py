"""Finding an automaton for a firing time that the user names, such as n^2 or 3^n - 1.

To fire late, the cells run a *timer*, which only uses up steps, and then the *finale*, which is the
minimal-time solution. The paper's four named times have timers of their own, and other times are
sums and products of those. A timer needs n above some constant h. At smaller sizes the cells find n
and count down.

Read `in_time` below first. It tries `terms`, which builds a time term by term, and then `search`,
which divides it. `small_sizes` adds the countdown, and `refusal` explains a failure.

named, timers, linear        the times that those two build from
two_way                      a survey, a timer on the top row, and the finale
sweeps, doubling             the timers for that row
laps                         the timers for one-way links
counters                     timers in any base, for both kinds of link
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from fsspnet.model.errors import InputError
from fsspnet.model.formula import Formula
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start
from fsspnet.solutions.compose import operations as compose
from fsspnet.solutions.compose.history import with_history_countdown
from fsspnet.solutions.given.linear import built_on
from fsspnet.solutions.given.refusal import refusal
from fsspnet.solutions.given.search import search
from fsspnet.solutions.given.small_sizes import by_width
from fsspnet.solutions.given.terms import padded, sum_of_terms
from fsspnet.solutions.minimal import best_known, minimal
from fsspnet.solutions.solution import Solution


def in_minimal_time(topology: Grid, bits: int | None = None, start: Start = Start.ONE) -> Solution:
    """Return the paper's solution for these links, which is what `--time minimal` runs.

    If it needs wider links than `bits`, its words go in pieces, and its name says that it is
    slower.
    """
    solution = minimal(topology, bits, start)
    if bits is None or solution.bits <= bits:
        return solution
    slower = compose.narrow(solution, bits)
    caveat = (
        f"time {slower.time}, not the minimal {solution.time}, which needs {solution.bits} bits"
    )
    return replace(slower, name=f"{slower.name}, so {caveat}")


def in_time(
    time: Formula, topology: Grid, bits: int | None = None, start: Start = Start.ONE
) -> Solution:
    """Return the solution that fires at `time` within `bits` and serves the most sizes.

    Without `bits`, two-way links are as narrow as they can be. Raise InputError if no composition
    is found, or if each needs wider links.
    """
    # What `--time minimal` runs comes first, so that naming its time gives the same automaton.
    if bits and (delayed := padded(in_minimal_time(topology, bits, start), time)):
        return delayed
    options = solutions_in_time(time, topology, start)
    if not any(bits is None or option.bits <= bits for option in options):
        # Our own minimal solutions come last, so that saved runs keep their automata.
        best = padded(best_known(topology, bits, start), time)
        if best and (bits is None or best.bits <= bits):
            return best
        if narrowest := padded(best_known(topology, None, start), time):
            options = sorted([*options, narrowest], key=lambda option: option.bits)
    if not options:
        raise InputError(refusal(time, topology, start, partial(_is_reached, topology, start)))
    # One-way links are wide in any case, so by default they serve the small sizes too.
    widest = bits or options[-1 if topology.one_way else 0].bits
    fitting = [option for option in options if option.bits <= widest]
    if not fitting:
        raise InputError(_too_narrow(options, bits))
    return with_history_countdown(min(fitting, key=lambda option: len(option.excluded)))


def solutions_in_time(time: Formula, topology: Grid, start: Start) -> list[Solution]:
    """Return the compositions that fire at `time`, narrowest first."""
    found = [replace(option, topology=topology) for option in _options(time, topology, start)]
    return sorted(found, key=lambda option: option.bits)


def _options(time: Formula, topology: Grid, start: Start) -> Iterator[Solution]:
    """Yield the minimal solution with a delay, and then compositions at each useful width."""
    for bits in (1, None):
        if solution := padded(minimal(topology, bits, start), time):
            yield solution
    if start is not Start.ONE:
        return
    base = built_on(topology)
    by_terms = sum_of_terms(time, base)
    if by_terms:
        yield from by_width(by_terms, topology)
    # On a square, a sum that begins with + n has no survey, and so may miss small sizes.
    unsurveyed = by_terms and by_terms.excluded and not by_terms.surveys_up_to and base.ports == 4
    if (unsurveyed or not by_terms) and (found := search(time, base)):
        yield from by_width(found, topology)


def _is_reached(topology: Grid, start: Start, time: Formula) -> bool:
    return any(_options(time, topology, start))


def _too_narrow(options: list[Solution], bits: int | None) -> str:
    """Say how many bits the time needs, and how many it needs to serve the most sizes."""
    narrowest, fullest = options[0], min(options, key=lambda option: len(option.excluded))
    needs = (
        f"as fsspnet builds it, time {narrowest.time} on the {narrowest.topology} needs links of "
        f"{narrowest.bits} bits, not {bits}."
    )
    if fullest is narrowest:
        return needs
    return f"{needs} Those serve {narrowest.sizes()}, and {fullest.bits} serve {fullest.sizes()}."
