"""Running a table with a few rules replaced, and finding the rules that a failure rests on."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from time import monotonic
from typing import Final, NamedTuple, TypeAlias

from fsspnet.tables.settled import Triple

Edits: TypeAlias = tuple[tuple[Triple, str], ...]
"""Neighbourhoods, each with its new result."""

_STUCK: Final = ""
_TICK_OVERHEAD: Final = 16
"""What a tick costs besides its cells, in cells."""


class OutOfTimeError(Exception):
    """The search has reached its deadline."""


class Case(NamedTuple):
    """One network that must synchronize."""

    first_row: tuple[str, ...]
    borders: tuple[str, str] | None
    """The symbols beyond the two ends, or None on a ring."""
    last_time: int
    exact: bool
    """Whether it must fire at `last_time`, and not just by then."""


class Failure(NamedTuple):
    """When a case went wrong, and in which cells."""

    time: int
    witnesses: range
    """The cells whose states at that time show the failure."""
    stuck_on: Triple | None = None
    row_before: Sequence[str] = ()
    """If it is stuck, the row from which it can go on once it has that rule."""


class Runner:
    """One table on which cases are run. It is edited in place, and never copied."""

    def __init__(self, rules: Mapping[Triple, str], firing: str, deadline: float) -> None:
        self._rules: dict[tuple[str, ...], str] = _RulesOrStuck(rules.items())
        self._firing, self._deadline = firing, deadline
        self.work = 0
        """The cells stepped so far. Unlike seconds, it is the same on every machine."""
        self.gave_up = False
        """Whether some run was counted as failing only because it had reached its last time."""

    def each_result(self, cells: Triple, results: Sequence[str]) -> Iterator[str]:
        """Give the rule each of these results in turn, and at the end its own again."""
        own = self._rules[cells]
        for result in results:
            self._rules[cells] = result
            yield result
        self._rules[cells] = own

    @contextmanager
    def edited(self, edits: Edits) -> Iterator[None]:
        """Apply these edits for the length of a `with` block."""
        before = {cells: self._rules[cells] for cells, _ in edits}
        try:
            self._rules.update(edits)
            yield
        finally:
            self._rules.update(before.items())

    def failure(self, case: Case, resume: Failure | None = None) -> Failure | None:
        """Return how the case fails, or None if it passes. `resume` is where it stuck before."""
        firing, n = self._firing, len(case.first_row)
        earlier: Sequence[str] = ()
        times = range(resume.time if resume else 2, case.last_time + 1)
        steps = self._steps(case, resume.row_before if resume else ())
        for time, (before, row) in zip(times, steps, strict=False):
            if firing in row:
                if case.exact and time < case.last_time:
                    return Failure(time, _cell(row.index(firing)))
                if row.count(firing) == n:
                    return None
                if _STUCK not in row:
                    unfired = next(at for at in range(n) if row[at] != firing)
                    low, high = sorted((row.index(firing), unfired))
                    return Failure(time, _cell(unfired) if case.exact else range(low, high + 1))
            if _STUCK in row:
                at = row.index(_STUCK)
                lacking = before[at], before[at + 1], before[at + 2]
                return Failure(time, _cell(at), lacking, before[1:-1])
            if row == earlier:
                return Failure(time, range(n))
            if time.bit_count() == 1:  # Brent's way to find a cycle
                earlier = row
        self.gave_up |= not case.exact
        return Failure(case.last_time, range(n))

    def causes(self, case: Case, failure: Failure) -> list[Triple]:
        """Return the rules that led to the witnesses' states, in the order of their first use.

        If none of them changes, the case fails again in the same way.
        """
        used: dict[Triple, None] = {}
        reaches = range(failure.time - 2, -1, -1)
        for reach, (before, _) in zip(reaches, self._steps(case), strict=False):
            low, high = failure.witnesses.start - reach, failure.witnesses.stop + reach
            used |= _neighbourhoods(before[max(low, 0) : high + 2] if case.borders else before)
        return list(used)

    def rules_used(self, case: Case) -> dict[Triple, None]:
        """Return the neighbourhoods that are met in a case that passes."""
        used: dict[Triple, None] = {}
        for before, row in islice(self._steps(case), case.last_time):
            used |= _neighbourhoods(before)
            if self._firing in row:
                break
        return used

    def _steps(
        self, case: Case, first: Sequence[str] = ()
    ) -> Iterator[tuple[list[str], list[str]]]:
        """Yield each row between its outer neighbours, with the row that follows from it."""
        look_up, row = self._rules.__getitem__, list(first or case.first_row)
        cost = len(row) + _TICK_OVERHEAD
        while monotonic() < self._deadline:
            left, right = case.borders or (row[-1], row[0])
            before = [left, *row, right]
            row = list(map(look_up, zip(before, row, before[2:])))  # noqa: B905 (slows the loop)
            self.work += cost
            yield before, row
        raise OutOfTimeError


class _RulesOrStuck(dict[tuple[str, ...], str]):
    def __missing__(self, cells: tuple[str, ...]) -> str:
        return _STUCK


def _cell(at: int) -> range:
    return range(at, at + 1)


def _neighbourhoods(row: Sequence[str]) -> dict[Triple, None]:
    return dict.fromkeys(zip(row, row[1:], row[2:], strict=False))
