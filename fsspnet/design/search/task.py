"""One search, from its settings to its verified result."""

import logging
import re
import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from time import monotonic
from typing import Final

from fsspnet.design.finished import check_output, deliver
from fsspnet.design.search.jit import IS_COMPILED
from fsspnet.design.search.problem import NumberedTriple, SearchProblem
from fsspnet.design.search.result import SearchResult, conventions, table_text
from fsspnet.design.search.rounds import Method, Standing, rounds
from fsspnet.design.search.workers import load_kernels
from fsspnet.files import values
from fsspnet.files.keys import READING_KEYS, read_sizes
from fsspnet.files.scenario import Scenario
from fsspnet.model.errors import InputError, KeyName, blame, install_command
from fsspnet.model.formula import Formula, N
from fsspnet.model.grid import LINE
from fsspnet.model.network import Size, Start
from fsspnet.plans.choice import Pace, asked_time
from fsspnet.plans.tables import ChosenTable, chosen_table, table_name
from fsspnet.plans.variants import with_time_stated
from fsspnet.runs.ranks import ALONE, Ranks
from fsspnet.tables.settled import SettledTable

_MOST_STATES: Final = 64
_MOST_CELL_TICKS: Final = 10**9
_ECHO_SECONDS: Final = 2
"""A launcher may pass on a signal that its ranks have had already."""
_log = logging.getLogger(__name__)
ShowProgress = Callable[[list[int], float], None]
"""A function that is told the sizes that a better table passes, and the seconds so far."""


def search_table(
    scenario: Scenario,
    sizes: object,
    output: Path | None,
    *,
    jobs: object = None,
    ranks: Ranks = ALONE,
    progress: ShowProgress | None = None,
    **options: object,
) -> SearchResult:
    """Search on all the ranks, and have the first verify the best table and write it to `output`.

    The `options` are `states`, `seconds`, `seed` and `method`, as the user gave them.
    """
    with blame(KeyName("jobs")):
        threads = ranks.threads(None if jobs is None else values.whole_number(jobs, 1, 1024))
    if ranks.rank:
        output = progress = None
    search = ranks.together(lambda: Search(scenario, sizes, output, **options))
    return search.run(threads, ranks, progress)


class Search:
    """One search. Making it refuses bad input, so that `run` starts only on a sound problem."""

    def __init__(
        self,
        scenario: Scenario,
        sizes: object,
        output: Path | None,
        *,
        states: object,
        seconds: object,
        seed: object,
        method: object,
    ) -> None:
        listed = read_sizes(sizes)
        if listed is None:
            raise InputError(KeyName("sizes"), ": a search needs them, as in 2..9.")
        with blame(KeyName("states")):
            wanted = None if states is None else values.whole_number(states, 3, _MOST_STATES)
        with blame(KeyName("seconds")):
            self._seconds = values.seconds(seconds)
        with blame(KeyName("seed")):
            self._seed = values.whole_number(seed, 0)
        with blame(KeyName("method")):
            self._method = Method(values.choice(method, list(Method)))
        self._scenario = with_time_stated(scenario)
        asked = asked_time(scenario)
        time = N * 2 - 1 if isinstance(asked, Pace) else asked
        self._time, times = str(time), _firing_times(listed, time)
        if chosen := chosen_table(scenario, partial=True):
            self._problem, mirrored = _problem_from_table(chosen, wanted, times)
        elif scenario.given(READING_KEYS):
            raise InputError("the flags that say how a table is read need ", KeyName("rules"), ".")
        elif wanted is None:
            raise InputError(
                "give ", KeyName("states"), ", or a partial table with ", KeyName("rules"), "."
            )
        else:
            self._problem, mirrored = _new_problem(wanted, times), False
        source = chosen.path if chosen else None
        self._conventions = conventions(self._problem, source.name if source else None, mirrored)
        self._output = output
        check_output(output, *filter(None, [source]))

    def run(self, threads: int, ranks: Ranks, progress: ShowProgress | None = None) -> SearchResult:
        """Search until the outcome is known or the time is up, and verify and save the best table.

        Every rank gets the outcome, but only the first gets the table.
        """
        if not IS_COMPILED:
            threads = 1
            _log.warning(
                "without numba, a search is hundreds of times slower. "
                f"To get it: {install_command('fast')}"
            )
        load_kernels()
        sizes, shown, began = list(self._problem.times), 0, monotonic()

        def is_late() -> bool:
            return monotonic() - began >= self._seconds

        with _deferred_interruption() as is_interrupted:
            for standing in rounds(
                self._problem, self._method, self._seed, threads, ranks, is_interrupted, is_late
            ):
                if standing.best.passed == len(sizes) or standing.is_exhausted:
                    break
                if progress and standing.best.passed > shown:
                    shown = standing.best.passed
                    progress(sizes[:shown], monotonic() - began)
                if standing.is_interrupted or standing.is_late:
                    break
            result = self._result(standing, monotonic() - began)
            if ranks.rank > 0 or result.outcome == "impossible" or not result.passed:
                return result
            text, rules = table_text(self._problem, standing.best, self._time)
            deliver(text, self._scenario, result.passed, self._output)
        output = str(self._output) if self._output else None
        return replace(result, table=text, rules=rules, output=output)

    def _result(self, standing: Standing, seconds: float) -> SearchResult:
        sizes = list(self._problem.times)
        is_found = standing.best.passed == len(sizes)
        is_decided = is_found or standing.is_exhausted
        return SearchResult(
            outcome="found" if is_found else "impossible" if is_decided else "undecided",
            states=self._problem.states,
            sizes=sizes,
            time=self._time,
            passed=sizes[: standing.best.passed],
            conventions=self._conventions,
            seed=self._seed,
            seconds=round(seconds, 3),
            interrupted=standing.is_interrupted and not is_decided,
        )


def _firing_times(sizes: Sequence[Size], time: Formula) -> dict[int, int]:
    """Return the time at which each size must fire. Refuse sizes that are too slow to try."""
    times, cell_ticks = {}, 0
    for n in sizes:
        if not isinstance(n, int):
            raise InputError("a search is for lines, so a size is one number, as in 2..9.")
        times[n] = time(LINE.network(n, "one")) if n * n <= _MOST_CELL_TICKS else n
        if times[n] < 2:
            raise InputError(f"at n = {n}, time {time} is {times[n]}, and time 1 is the start.")
        cell_ticks += n * times[n]
        if cell_ticks > _MOST_CELL_TICKS:
            raise InputError(
                f"at n = {n}, one trial passes the limit of {_MOST_CELL_TICKS:,} cell-ticks. "
                "Search at smaller sizes, and then try the result with `fsspnet verify`."
            )
    return times


def _new_problem(states: int, times: Mapping[int, int]) -> SearchProblem:
    return SearchProblem(_names(["L", "G", "F"], states), times, {})


def _problem_from_table(
    chosen: ChosenTable, states: int | None, times: Mapping[int, int]
) -> tuple[SearchProblem, bool]:
    """Return the problem of completing this table, and whether that is mirrored."""
    table, path, number = chosen
    with blame(table_name(path, number)):
        if table.rules.start is Start.ENDS:
            raise InputError("declares a general at each end, but a search is for one general.")
        first = [table.quiescent, table.general]
        spare = [symbol for symbol in table.states if symbol not in (*first, table.firing)]
        symbols = [*first, *spare, table.firing]
        if len(symbols) > (states or _MOST_STATES):
            raise InputError(f"has {len(symbols)} states, more than {states or _MOST_STATES}.")
        problem = SearchProblem(_names(symbols, states or len(symbols)), times, {})
        given = dict(_given_rules(problem, table, symbols))
    return replace(problem, given=given), table.is_mirrored(Start.ONE)


def _given_rules(
    problem: SearchProblem, table: SettledTable, symbols: list[str]
) -> Iterator[tuple[NumberedTriple, int]]:
    """Yield the table's rules in the problem's numbers, with the general on the left."""
    symbol_of = dict(enumerate(symbols[:-1])) | {problem.firing: symbols[-1]}
    number_of = {symbol: state for state, symbol in symbol_of.items()}
    lefts, rights = (symbol_of | {problem.border: border} for border in table.borders)
    mirrored = table.is_mirrored(Start.ONE)
    must_stay_idle = table.must_stay_idle(Start.ONE, wrapped=False)
    for cells in problem.neighbourhoods():
        if not all(state in lefts for state in cells):
            continue
        left, own, right = cells[::-1] if mirrored else cells
        read = lefts[left], symbol_of[own], rights[right]
        if (after := table.next_symbol(read)) is None:
            continue
        if after not in number_of:
            raise InputError(f"turns ({', '.join(read)}) into the border. Take that rule out.")
        if read in must_stay_idle and after != table.quiescent:
            raise InputError(
                f"({', '.join(read)}) gives {after}, but a quiescent cell must stay so until it is "
                "woken. Mend the rule, or give ",
                KeyName("quiescent"),
                ".",
            )
        yield cells, number_of[after]


def _names(symbols: list[str], states: int) -> tuple[str, ...]:
    """Name the states by their symbols where a plain table can hold those, or else by letters."""
    candidates = (f"{letter}{at or ''}" for at in count() for letter in "ABCDEHJKMNPRSTUVWYZ")
    unused = (name for name in candidates if name not in symbols)
    kept = [name if re.fullmatch(r"\w+", name) else next(unused) for name in symbols]
    return *kept[:-1], *islice(unused, states - len(symbols)), kept[-1]


@contextmanager
def _deferred_interruption() -> Iterator[Callable[[], bool]]:
    """Take Ctrl-C as a request to stop, so that a round ends on every rank and its table is kept.

    Yield a function that tells whether it was pressed. A second press, some time later, acts at
    once.
    """
    presses: list[float] = []

    def note(*_: object) -> None:
        presses.append(monotonic())
        if presses[-1] - presses[0] > _ECHO_SECONDS:
            raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    is_ours = is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if is_ours:
        signal.signal(signal.SIGINT, note)
    try:
        yield lambda: bool(presses)
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
