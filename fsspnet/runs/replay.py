"""A finished run's ticks again: from its history if that was kept, and otherwise by running it.

A run is repeated on the arrays where they can show what is asked for. The emulator takes over for
faults, for the words that every cell read, and for more states than the arrays can tabulate.
Nothing is shown until `repetition.py` has found that a repeat agrees with the run's records.

Reading a kept history must start quickly, so numpy, trio and the planner are imported on use.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from fsspnet.engines import cost
from fsspnet.model import limits
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError, RunError
from fsspnet.model.faults import Delay
from fsspnet.model.records import Entry, palette
from fsspnet.model.squad import Squad
from fsspnet.runs.repetition import (
    check_records,
    counts_words,
    emulated,
    on_arrays,
    on_emulator,
    records_to_match,
)
from fsspnet.store.directory import read_run_file
from fsspnet.store.history import NoReplayError, is_kept, kept_ticks
from fsspnet.store.summary import Summary, ran_an_object

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_Row: TypeAlias = tuple[int, list[Entry]]
"""A time, and an entry for each cell."""


class Snapshot(NamedTuple):
    """The cells at one time. Cell i holds `entries[indices[i]]`, so equal cells share an entry."""

    time: int
    entries: list[Entry]
    indices: "NDArray[np.intp]"

    @staticmethod
    def of(time: int, entries: list[Entry]) -> "Snapshot":
        """Return the snapshot of cells that hold these entries, one each."""
        import numpy as np

        distinct, indices = palette(entries)
        return Snapshot(time, distinct, np.array(indices))


def replay(
    result: Summary, times: Collection[int], visit: Callable[[Snapshot], None], *, words_read: bool
) -> None:
    """Call `visit` with each snapshot that `replayed` yields."""
    for snapshot in replayed(result, times, words_read=words_read):
        visit(snapshot)


def replayed(result: Summary, times: Collection[int], *, words_read: bool) -> Iterator[Snapshot]:
    """Yield every cell at these times. Without `words_read`, a faster way may leave those out."""
    return Replay(result).snapshots(times, words_read=words_read)


class Replay:
    """Gives the ticks of one run, as often as they are asked for.

    If no history was kept, its methods raise NoReplayError, before they yield anything, when the
    run cannot be built again, would take too long, or turns out otherwise than it did.
    """

    def __init__(self, result: Summary) -> None:
        self._result, self._is_kept = result, is_kept(result)
        self._checked_to = 0

    def snapshots(self, times: Collection[int], *, words_read: bool) -> Iterator[Snapshot]:
        """Yield every cell at these times."""
        if self._is_kept:
            yield from (Snapshot.of(*row) for row in kept_ticks(self._result) if row[0] in times)
        else:
            yield from self._repeat(times, self._result.ticks, None, words_read=words_read)

    def rows(self, cells: Sequence[int], times: range) -> Iterator[_Row]:
        """Yield these cells' whole entries at those of the times that the run reached."""
        if self._is_kept:
            for time, entries in kept_ticks(self._result):
                if time in times:
                    yield time, [entries[cell] for cell in cells]
            return
        last = min(times.stop - 1, self._result.ticks)
        reached = range(times.start, last + 1)
        for time, distinct, indices in self._repeat(reached, last, cells, words_read=False):
            yield time, [distinct[index] for index in indices.tolist()]

    @cached_property
    def _squad(self) -> Squad:
        """What ran, less its delays, which change nothing but the wall-clock time."""
        squad = self._result.squad or _rebuild(self._result)
        return replace(squad, faults=tuple(f for f in squad.faults if not isinstance(f, Delay)))

    def _repeat(
        self, times: Collection[int], ticks: int, cells: Sequence[int] | None, *, words_read: bool
    ) -> Iterator[Snapshot]:
        """Run again for at most `ticks`, and yield these cells, or all if none are named."""
        from fsspnet.engines.simulator import Simulator

        if not times:
            return
        squad, done = self._squad, 0
        on_arrays_first = not words_read and not squad.faults
        _check_cost(squad, ticks, emulated=not on_arrays_first)
        self._check(max(times))
        if on_arrays_first:
            with suppress(RunError):  # The states are too many to tabulate.
                for done, entries, indices in Simulator(squad).ticks(times, cells):
                    yield Snapshot(done, entries, indices)
                return
            _check_cost(squad, ticks, emulated=True)
        for report in emulated(squad, max(times)):
            if report.time > done and report.time in times:
                row = report.entries
                yield Snapshot.of(report.time, row if cells is None else [row[at] for at in cells])

    def _check(self, last: int) -> None:
        """Raise NoReplayError unless a repeat is the run, as far as the time `last`."""
        result = self._result
        cannot_have_changed = result.squad is not None and result.source.is_built_in
        if last <= self._checked_to or cannot_have_changed:
            return
        squad, saved = self._squad, records_to_match(result)
        if counting := counts_words(saved):
            last = result.ticks
        elif may_be_of_a_replaced_automaton(result):
            raise NoReplayError(
                "an earlier release may have made this run with another automaton, and it has no "
                "counts of words that would tell. For the same scenario on this release's "
                f"automaton, use `fsspnet run {result.run_dir}`."
            )
        _check_cost(squad, last, emulated=False)
        repeat = on_arrays(squad, last, counting=counting)
        if repeat is None:
            _check_cost(squad, last, emulated=True)
            repeat = on_emulator(squad, last)
        check_records(result, saved, repeat)
        self._checked_to = last


def may_be_of_a_replaced_automaton(result: Summary) -> bool:
    """Tell whether the run's built-in automaton may be one that only the first release had.

    That release met some of the square's times with a logarithm or a root by other automata, which
    woke and fired just as today's do. Its runs cannot be told from those of the next release, since
    both saved the same files, with no `source` in run.json.
    """
    if result.run_dir is None or result.scenario.get("rules") or result.scenario.get("automaton"):
        return False
    has_log_or_root = "log2(n)" in result.solution or "sqrt(n)" in result.solution
    is_square = str(result.network.topology) == "square"
    return is_square and has_log_or_root and "source" not in read_run_file(result.run_dir)


def _check_cost(squad: Squad, ticks: int, *, emulated: bool) -> None:
    cell_ticks = squad.network.cells * ticks
    slow = cost(Engine.ARRAY, squad, ticks, compiled=False) > limits.REPLAY_COST
    if slow or (emulated and cell_ticks > limits.EMULATED_CELL_TICKS):
        raise NoReplayError(f"{cell_ticks:,} cell-ticks are too many to replay.")


def _rebuild(result: Summary) -> Squad:
    """Plan a saved run again from its directory, or raise NoReplayError."""
    from fsspnet.store.saved_scenario import plan_for_replay

    if ran_an_object(result.scenario):
        raise NoReplayError("this run's automaton was a Python object, and no history was kept.")
    assert result.run_dir is not None
    try:
        return plan_for_replay(result.run_dir, result.scenario).squad
    except InputError as error:
        raise NoReplayError(*error.args) from error
