"""The one way into the fast engines, and the choice among their kernels."""

import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from enum import StrEnum
from functools import cached_property
from typing import Final, TypeVar, cast

from fsspnet.engines import can_compile, cost, has_narrow_words
from fsspnet.engines.batch import run_batch
from fsspnet.engines.compiler import require_compiler
from fsspnet.engines.dense import DenseLookup
from fsspnet.engines.forgetful import ForgetfulLookup
from fsspnet.engines.ragged import RaggedLookup
from fsspnet.engines.recorder import OnProgress, Recorder
from fsspnet.engines.short_lines import ShortLines, UnsuitedError, has_few_states, is_short
from fsspnet.engines.ticks import Shown, of_all_cells, of_some_cells, traffic_of
from fsspnet.engines.transitions import StatesAndSteps, Transitions
from fsspnet.model import limits
from fsspnet.model.engine import Engine
from fsspnet.model.records import Records, Traffic
from fsspnet.model.squad import Squad

_CELL_TICKS_WORTH_COMPILING: Final = 50_000_000
"""Below this, numpy is done before numba has loaded, if the words are narrow."""
_WIDE_SLOWDOWN: Final = 3
LEAST_ALLOWANCE: Final = 200_000_000
_STEPPING_TO_ALLOWANCE: Final = 16
"""The memo engine may lose this part of what stepping would cost, or the least allowance."""

_Kind = TypeVar("_Kind")


class Kernel(StrEnum):
    """A way for the array engine to step. All give the same verdicts and firing times."""

    SHORT_LINES = "short lines"
    NUMPY = "numpy"
    COMPILED = "compiled"
    STRIPS = "strips"
    """The compiled kernel, with a dense look-up's grid shared among threads however small."""


class Simulator:
    """Runs one automaton at any sizes. The steps that it works out at one size serve all others.

    `cell_ticks` is the work expected in all, which decides whether loading numba pays. `memory`
    is the bytes allowed for tiles, and `sharers` the number of threads that will call `run`.
    Tests and benchmarks may name a `kernel`, which is otherwise chosen for each batch. An automaton
    with too many states to tabulate always runs in numpy.
    """

    def __init__(
        self,
        squad: Squad,
        *,
        cell_ticks: int = 0,
        memory: int = 0,
        sharers: int = 1,
        kernel: Kernel | None = None,
    ) -> None:
        self._squad, self._cell_ticks, self._kernel = squad, cell_ticks, kernel
        self._memory_each, self._cell_ticks_each = memory // sharers, cell_ticks // sharers
        self._transitions, self._per_thread = Transitions(squad), threading.local()
        self._short_lines = ShortLines(squad) if has_few_states(squad) else None
        self._usage: StatesAndSteps = set(), set()

    def run(
        self, engine: Engine, batch: Sequence[Records], progress: OnProgress, *, threads: int = 1
    ) -> None:
        """Run each network of the batch to its end, and fill in its records.

        One large network may use so many `threads`. Raise RunError if the automaton meets more
        states than can be tabulated, and has not declared so in `new_steps`.
        """
        transitions = self._transitions
        if self._squad.automaton.new_steps:
            with transitions.lock:  # Most of the time is Python's, so threads would not help.
                lookup = ForgetfulLookup(transitions, self.usage)
                run_batch(lookup, [Recorder(transitions, one) for one in batch], progress)
        elif engine is Engine.MEMO:
            for recorders in self._leap(batch, progress):
                self._step(recorders, progress, threads)
        elif unfinished := self._try_short_lines(batch):
            self._step([Recorder(transitions, one) for one in unfinished], progress, threads)

    def ticks(self, times: Collection[int], cells: Sequence[int] | None = None) -> Iterator[Shown]:
        """Step the squad's own network in numpy, and yield what the cells hold at these times.

        If `cells` are named, their entries are all that the emulator would log. Otherwise every
        cell is shown, without the words that it read. Raise RunError as `run` does.
        """
        if cells is None:
            return of_all_cells(self._squad, times)
        return of_some_cells(self._squad, times, cells)

    def traffic(self, ticks: int) -> list[Traffic]:
        """Return what the emulator would count for each cell in so many ticks, using numpy."""
        return traffic_of(self._squad, ticks)

    def usage(self) -> StatesAndSteps:
        """Return the states and steps that `run` has used, counting up to the limit on states."""
        states, steps = self._usage
        if len(states) < limits.TABULATED_STATES:
            lines = [self._short_lines.usage()] if self._short_lines else []
            for more_states, more_steps in (self._transitions.usage(), *lines):
                states |= more_states
                steps |= more_steps
        return states, steps

    def _try_short_lines(self, batch: Sequence[Records]) -> list[Records]:
        """Run the batch on short lines as far as that suits it, and return what is left."""
        lines = self._short_lines
        if lines and self._kernel in (None, Kernel.SHORT_LINES) and all(map(is_short, batch)):
            with self._transitions.lock, suppress(UnsuitedError):
                for records in batch:
                    lines.run(records)
        unfinished = [records for records in batch if records.ending is None]
        if unfinished and self._kernel is Kernel.SHORT_LINES:
            raise UnsuitedError
        return unfinished

    def _leap(self, batch: Sequence[Records], progress: OnProgress) -> Iterable[list[Recorder]]:
        """Run the memo engine, and return its unfinished runs, grouped by the time they reached."""
        from fsspnet.engines.memo import Memo

        squad = self._squad
        stepping = cost(Engine.ARRAY, squad, self._cell_ticks_each // squad.network.cells)
        allowance = max(stepping // _STEPPING_TO_ALLOWANCE, LEAST_ALLOWANCE)
        memo = self._for_this_thread(Memo, self._memory_each, allowance)
        unfinished: dict[int, list[Recorder]] = {}
        for records in batch:
            if recorder := memo.advance(records, progress):
                unfinished.setdefault(records.time, []).append(recorder)
        return unfinished.values()

    def _step(self, recorders: list[Recorder], progress: OnProgress, threads: int) -> None:
        """Finish runs that stand at one time, by the dense look-up or the general one."""
        with self._transitions.lock:  # The first thread to come sets these up for all.
            dense, compiles = self._dense, self._compiles
        if not compiles:
            run_batch(dense or self._for_this_thread(RaggedLookup), recorders, progress)
        elif dense:
            from fsspnet.engines.stencil import run_grid

            for recorder in recorders:
                run_grid(dense, recorder, progress, threads, self._kernel is Kernel.STRIPS)
        else:
            from fsspnet.engines.keyed import KeyedTable

            for recorder in recorders:
                self._for_this_thread(KeyedTable).run(recorder, progress)

    @cached_property
    def _dense(self) -> DenseLookup | None:
        return DenseLookup(self._transitions) if has_narrow_words(self._squad) else None

    @cached_property
    def _compiles(self) -> bool:
        if self._kernel is None:
            work = self._cell_ticks * (1 if self._dense else _WIDE_SLOWDOWN)
            return work >= _CELL_TICKS_WORTH_COMPILING and can_compile()
        if self._kernel is Kernel.NUMPY:
            return False
        require_compiler("A compiled kernel")
        return True

    def _for_this_thread(self, kind: Callable[..., _Kind], *arguments: int) -> _Kind:
        """Return this thread's own table of that kind, which is made on its first use."""
        tables = vars(self._per_thread)
        if kind.__name__ not in tables:
            tables[kind.__name__] = kind(self._transitions, *arguments)
        return cast(_Kind, tables[kind.__name__])
