"""Proving that an undecided run never fires, by finding two times at which it is the same.

The cells' states and the words on the links decide all that follows. If they repeat before a cell
has fired, none ever will. The search takes the run again from its start, and only once every
budget has run out. So it costs other runs nothing, and serves all engines and workers alike.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Final

import numpy as np

from fsspnet.engines import cost
from fsspnet.engines.forgetful import lookup_for
from fsspnet.engines.short_lines import ShortLines, UnsuitedError, has_few_states, is_short
from fsspnet.engines.transitions import FIRED, NUMBER, VOID, Transitions
from fsspnet.model import limits
from fsspnet.model.engine import Engine
from fsspnet.model.errors import RunError
from fsspnet.model.network import Network
from fsspnet.model.records import Records
from fsspnet.model.squad import Squad

_ALLOWANCE: Final = limits.ENGINE_COST // 60
"""What all the searches of one call may cost, which is about half a minute."""
_LEAST_CELL_TICKS: Final = 20_000
"""A small network is followed for this long, even if its budget was shorter."""


def close_cycles(
    squad: Squad, undecided: Iterable[Records], check: Callable[[], object] = lambda: None
) -> None:
    """Note in each of these records of the squad's automaton any cycle that its run goes into.

    A squad with faults is left alone. `check` is called at every tick, and may raise to stop.
    """
    if squad.faults:
        return
    search = _CycleSearch(squad, check)
    for records in undecided:
        ticks = max(records.budget, _LEAST_CELL_TICKS // records.network.cells)
        with suppress(RunError):  # There are too many states to tabulate.
            if cycle := search.cycle_in(records.network, ticks):
                records.close_in_cycle(*cycle)


class _CycleSearch:
    """Runs networks of one automaton, and compares each tick with that at the last power of 2."""

    def __init__(self, squad: Squad, check: Callable[[], object]) -> None:
        self._squad, self._check, self._allowance = squad, check, _ALLOWANCE
        self._short_lines = ShortLines(squad) if has_few_states(squad) else None
        self._transitions = Transitions(squad)
        self._lookup = lookup_for(self._transitions)

    def cycle_in(self, network: Network, ticks: int) -> tuple[int, int] | None:
        """Return two times up to `ticks` that are alike, or None if none were found."""
        trial = Records(network, ticks, until_first_firing=True, deadline=False)
        if self._short_lines and is_short(trial):
            with suppress(UnsuitedError):
                self._short_lines.run(trial)
                return trial.cycle
        return self._on_arrays(network, ticks)

    def _on_arrays(self, network: Network, ticks: int) -> tuple[int, int] | None:
        transitions, lookup = self._transitions, self._lookup
        squad = Squad(self._squad.automaton, network, self._squad.bits)
        tick_cost = cost(Engine.ARRAY, squad, ticks, compiled=False, in_sweep=True) // ticks
        if self._allowance < tick_cost:
            return None
        values = transitions.start(network)
        values &= NUMBER
        first = lookup.encode(values)
        codes, sources = (
            np.concatenate([np.array([VOID], np.uint32), first]),
            lookup.wire([network]),
        )
        kept_time, kept = 1, (transitions.numbering, codes.tobytes())
        for time in range(2, min(ticks, self._allowance // tick_cost) + 1):
            self._check()
            self._allowance -= tick_cost
            codes = lookup.step(codes, sources)
            if codes.max() >= FIRED:
                return None
            # Codes can be compared only while the values keep their numbers.
            configuration = transitions.numbering, (codes & NUMBER).tobytes()
            if configuration == kept:
                return kept_time, time
            if time == 2 * kept_time:
                kept_time, kept = time, configuration
        return None
