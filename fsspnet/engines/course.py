"""One size on its way through an engine, writing straight into its records."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from fsspnet.engines.rulebook import FIRED, NUMBER, STUCK, WOKE, Codes, Rulebook, Site
from fsspnet.model.records import Records

Pulse: TypeAlias = Callable[[int], object]
"""Told the time now and then. It may raise, to stop the run."""


class Course:
    def __init__(self, book: Rulebook, records: Records) -> None:
        self._book, self.records = book, records
        self.woke_at = np.frombuffer(records.woke_at, np.int64)
        self.fired_at = np.frombuffer(records.fired_at, np.int64)
        self.sites = book.start(records.n)
        """Where an array engine is to take over."""
        self.close_tick(1, self.sites, lambda site: book.sites[site & NUMBER])
        self.sites &= NUMBER

    def close_tick(self, time: int, codes: Codes, site: Callable[[int], Site]) -> None:
        """Record what the flags of this tick's codes say."""
        flagged = np.flatnonzero(codes > NUMBER)
        flags = codes[flagged]
        fired = flagged[flags & FIRED != 0]
        self.woke_at[flagged[flags & WOKE != 0]] = time
        self.fired_at[fired] = time
        for cell in flagged[flags & STUCK != 0].tolist():
            self.records.stuck[cell] = self._book.stuck_reason(site(int(codes[cell])))
        self.records.close_tick(time, len(fired), changed=True)
