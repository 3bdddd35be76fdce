"""The array engine's choice between its two compiled loops."""

import threading

from fsspnet.engines import has_narrow_words, is_flat
from fsspnet.engines.keyed import KeyedTable
from fsspnet.engines.lookup import DenseLookup, NumberedLookup
from fsspnet.engines.recorder import Progress, Recorder
from fsspnet.engines.stencil import run_grid
from fsspnet.engines.transitions import Transitions


class CompiledArrays:
    """Steps by a flat table while one can hold the automaton, and then by a hash table.

    Threads may share it.
    """

    def __init__(self, transitions: Transitions) -> None:
        self._transitions, self._per_thread = transitions, threading.local()
        self._flat: DenseLookup | None = None
        if has_narrow_words(transitions.squad):
            self._flat = DenseLookup(transitions)
        elif is_flat(transitions.squad.network.topology):
            self._flat = NumberedLookup(transitions)

    def run(self, recorder: Recorder, progress: Progress, threads: int = 1) -> None:
        if recorder.records.ending is None and (flat := self._flat):
            run_grid(flat, recorder, progress, threads)
        if recorder.records.ending is None:
            self._flat = None
            if not hasattr(self._per_thread, "table"):
                self._per_thread.table = KeyedTable(self._transitions)
            self._per_thread.table.run(recorder, progress)
