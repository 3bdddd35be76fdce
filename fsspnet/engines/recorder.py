"""Turning the flags of the array engine's codes into a run's records."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from fsspnet.engines.transitions import FIRED, NUMBER, STUCK, WOKE, CellValue, Codes, Transitions
from fsspnet.model.records import Records

OnProgress: TypeAlias = Callable[[int], object]
"""A function that is told the time now and then. It may raise, to stop the run."""


class Recorder:
    """One run on its way through an engine. Making it records time 1."""

    def __init__(self, transitions: Transitions, records: Records) -> None:
        self._transitions, self.records = transitions, records
        self.woke_at = np.frombuffer(records.woke_at, np.int64)
        self.fired_at = np.frombuffer(records.fired_at, np.int64)
        self.values = transitions.start(records.network)
        """Each cell's value at the time from which a kernel is to start."""
        self.close_tick(1, self.values, lambda value: transitions.values[value & NUMBER])
        self.values &= NUMBER

    def close_tick(self, time: int, codes: Codes, value: Callable[[int], CellValue]) -> None:
        """Record the cells that this tick's codes flag as woken, fired or stuck."""
        flagged = np.flatnonzero(codes > NUMBER)
        flags = codes[flagged]
        fired = flagged[flags & FIRED != 0]
        self.woke_at[flagged[flags & WOKE != 0]] = time
        self.fired_at[fired] = time
        for cell in flagged[flags & STUCK != 0].tolist():
            self.records.stuck[cell] = self._transitions.stuck_reason(value(int(codes[cell])))
        self.records.close_tick(time, len(fired), changed=True)
