"""Running sizes of one automaton on whichever kernel suits them."""

import threading
from collections.abc import Iterable, Sequence
from typing import Final

from fsspnet.engines import can_compile, cost, has_narrow_words
from fsspnet.engines.batch import run_batch
from fsspnet.engines.forgetful import ForgetfulLookup, wide_lookup
from fsspnet.engines.lookup import DenseLookup, Lookup
from fsspnet.engines.recorder import Progress, Recorder
from fsspnet.engines.transitions import Transitions
from fsspnet.model import limits
from fsspnet.model.automaton import Inbox
from fsspnet.model.engine import Engine
from fsspnet.model.records import Records
from fsspnet.model.squad import Squad

CELL_TICKS_WORTH_COMPILING: Final = 50_000_000
"""Below this, numpy is done before numba has loaded, if the words are narrow."""
_WIDE_SLOWDOWN: Final = 3
LEAST_ALLOWANCE: Final = 200_000_000
_STEPPING_TO_ALLOWANCE: Final = 16
"""The memo engine may lose this part of what stepping would cost, or the least allowance."""


class Simulator:
    """What it learns at one size serves all others. So many `sharers`, as threads, may use it."""

    def __init__(self, squad: Squad, *, cell_ticks: int, memory: int, sharers: int = 1) -> None:
        self.transitions = Transitions(squad)
        self._dense = DenseLookup(self.transitions) if has_narrow_words(squad) else None
        self._states_used: set[int] = set()
        self._steps_used: set[tuple[int, Inbox]] = set()
        self._memory, self._cell_ticks_each = memory // sharers, cell_ticks // sharers
        self._per_thread = threading.local()
        self._compiled = None
        if _is_worth_compiling(squad, cell_ticks) and can_compile():
            from fsspnet.engines.compiled import CompiledArrays

            self._compiled = CompiledArrays(self.transitions)

    def run(
        self, engine: Engine, batch: Sequence[Records], progress: Progress, *, threads: int = 1
    ) -> None:
        """Fill in these records, each of its own size."""
        if self.transitions.squad.automaton.new_steps:
            with self.transitions.lock:  # Most of the time is Python's, so threads would not help.
                self._run_forgetfully(batch, progress)
            return
        if engine is Engine.MEMO:
            for recorders in self._leap(batch, progress):
                self._step(recorders, progress, threads)
        else:
            self._step([Recorder(self.transitions, one) for one in batch], progress, threads)

    def _leap(self, batch: Sequence[Records], progress: Progress) -> Iterable[list[Recorder]]:
        """The runs that the memo engine leaves unfinished, grouped by the time they stand at."""
        from fsspnet.engines.memo import Memo

        if not hasattr(self._per_thread, "memo"):
            squad = self.transitions.squad
            stepping = cost(Engine.ARRAY, squad, self._cell_ticks_each // squad.network.cells)
            allowance = max(stepping // _STEPPING_TO_ALLOWANCE, LEAST_ALLOWANCE)
            self._per_thread.memo = Memo(self.transitions, self._memory, allowance)
        unfinished: dict[int, list[Recorder]] = {}
        for records in batch:
            if recorder := self._per_thread.memo.advance(records, progress):
                unfinished.setdefault(records.time, []).append(recorder)
        return unfinished.values()

    def _step(self, recorders: list[Recorder], progress: Progress, threads: int) -> None:
        if self._compiled:
            for recorder in recorders:
                self._compiled.run(recorder, progress, threads)
        else:
            run_batch(self._dense or self._wide_lookup(), recorders, progress)

    def _wide_lookup(self) -> Lookup:
        if not hasattr(self._per_thread, "lookup"):
            self._per_thread.lookup = wide_lookup(self.transitions)
        lookup: Lookup = self._per_thread.lookup
        return lookup

    def usage(self) -> tuple[set[int], set[tuple[int, Inbox]]]:
        """As `Transitions.usage`. The count stops once it has passed the limit on states."""
        self._count_usage()
        return self._states_used, self._steps_used

    def _count_usage(self) -> None:
        if len(self._states_used) < limits.TABULATED_STATES:
            states, steps = self.transitions.usage()
            self._states_used |= states
            self._steps_used |= steps

    def _run_forgetfully(self, batch: Sequence[Records], progress: Progress) -> None:
        recorders = [Recorder(self.transitions, records) for records in batch]
        run_batch(ForgetfulLookup(self.transitions, self._count_usage), recorders, progress)


def _is_worth_compiling(squad: Squad, cell_ticks: int) -> bool:
    slowdown = 1 if has_narrow_words(squad) else _WIDE_SLOWDOWN
    return not squad.automaton.new_steps and cell_ticks * slowdown >= CELL_TICKS_WORTH_COMPILING
