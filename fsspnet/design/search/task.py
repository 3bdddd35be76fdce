"""One search, from its settings to its verified result."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from time import monotonic

from fsspnet.design.finished import check_output, deliver
from fsspnet.design.search import reading
from fsspnet.design.search.interruption import deferred_interruption
from fsspnet.design.search.jit import IS_COMPILED
from fsspnet.design.search.result import SearchResult, conventions, table_text
from fsspnet.design.search.rounds import Method, Ranks, Standing, rounds
from fsspnet.design.search.workers import load_kernels
from fsspnet.files import values
from fsspnet.files.scenario import READING_KEYS, Scenario
from fsspnet.model.errors import InputError, blame, install_command
from fsspnet.model.network import Size

_log = logging.getLogger(__name__)
Progress = Callable[[list[int], float], None]
"""Is told the sizes that a better table passes, and the seconds so far."""


class Search:
    """Bad input is refused when this is made, before any work."""

    def __init__(
        self,
        scenario: Scenario,
        sizes: Sequence[Size],
        output: Path | None,
        *,
        states: object,
        seconds: object,
        seed: object,
        method: object,
    ) -> None:
        with blame("--states"):
            count = None if states is None else values.whole_number(states, 3, reading.MOST_STATES)
        with blame("--seconds"):
            self._seconds = values.seconds(seconds)
        with blame("--seed"):
            self._seed = values.whole_number(seed, 0)
        with blame("--method"):
            self._method = Method(values.choice(method, list(Method)))
        self._scenario = replace(scenario, time=scenario.time or "minimal")
        time = reading.asked_time(scenario)
        self._time, times = str(time), reading.firing_times(sizes, time)
        if scenario.rules is not None:
            self._problem, mirrored = reading.problem_from_table(scenario, count, times)
        elif any(getattr(scenario, key) for key in READING_KEYS):
            raise InputError("the flags that say how a table is read need --rules.")
        elif count is None:
            raise InputError("give --states, or a partial table with --rules.")
        else:
            self._problem, mirrored = reading.new_problem(count, times), False
        source = scenario.rules.path if scenario.rules else None
        self._conventions = conventions(self._problem, source.name if source else None, mirrored)
        self._output = output
        check_output(output, *filter(None, [source]))

    def run(self, threads: int, ranks: Ranks, progress: Progress | None = None) -> SearchResult:
        """Every rank gets the outcome, but only the first the table."""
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

        with deferred_interruption() as is_interrupted:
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
            text, count = table_text(self._problem, standing.best, self._time)
            deliver(text, self._scenario, result.passed, self._output)
        output = str(self._output) if self._output else None
        return replace(result, table=text, rules=count, output=output)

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
