"""The memo engine, which leaps over the ticks in which no cell fires or is stuck.

A line that fires all at once needs nothing more. Otherwise the array engine takes over just before
the first such tick, or wherever the tiles have stopped paying.

It sweeps Mazoyer's table up to n = 10,000 over 30 times as fast as a C loop steps those lines
(benchmarks/sweeps.py).
"""

from bisect import bisect_left
from typing import Final

import numpy as np

from fsspnet.engines import TILE_COST, cost
from fsspnet.engines.keyed_rows import Longs, OutOfRoomError
from fsspnet.engines.recorder import OnProgress, Recorder
from fsspnet.engines.tiles import Runs, TileStore, Triangle
from fsspnet.engines.transitions import Transitions
from fsspnet.model.engine import Engine
from fsspnet.model.grid import GridNetwork
from fsspnet.model.records import Records
from fsspnet.model.squad import Squad

_LONGEST_LEAP: Final = 1 << 27
_SHORTEST_LEAP: Final = 256


class _TooCostlyError(Exception):
    """The tiles have cost more than their allowance."""


class Memo:
    """The remembered tiles of one automaton, within `memory` bytes. Only one thread may use it.

    It gives up for good once it has cost `allowance` more than stepping would have, in the units of
    `cost`.
    """

    def __init__(self, transitions: Transitions, memory: int, allowance: int) -> None:
        self._transitions, self._allowance, self._balance = transitions, allowance, allowance
        self._store: TileStore | None = TileStore(transitions, memory)

    def advance(self, records: Records, progress: OnProgress) -> Recorder | None:
        """Take a run as far as pays. Return its recorder if the array engine must finish it."""
        run = _LeapingRun(self._transitions, records, progress, self._balance)
        if self._store is not None:
            try:
                run.leap_while_quiet(self._store)
            except _TooCostlyError:
                self._store = None
            self._balance = min(run.balance, self._allowance)
        return None if records.ending else run.recorder()


class _LeapingRun:
    """One run in the memo engine. Its `balance` gains the stepping saved, and pays for tiles."""

    def __init__(
        self, transitions: Transitions, records: Records, progress: OnProgress, balance: int
    ) -> None:
        network, squad = records.network, transitions.squad
        assert isinstance(network, GridNetwork)
        self._transitions, self._records, self._progress = transitions, records, progress
        self._network, self._wrapped = network, network.topology.wrapped
        self._recorder: Recorder | None = None
        self._tick_cost = cost(Engine.ARRAY, Squad(squad.automaton, network, squad.bits), 1)
        self._time, self.balance = 1, balance

    def recorder(self) -> Recorder:
        """Return the run's recorder, which is made only when needed since it holds every cell."""
        if self._recorder is None:
            self._recorder = Recorder(self._transitions, self._records)
        return self._recorder

    def leap_while_quiet(self, store: TileStore) -> None:
        """Leap ever further until something happens. Halve a leap that overfills the store."""
        row, cells = store.first_row(self._network), self._network.cells
        # A ring is unrolled as far as a leap reaches. A line's margins cost nothing.
        longest = max(cells + 2, _SHORTEST_LEAP) if self._wrapped else _LONGEST_LEAP
        leap = min(max(4 * cells, _SHORTEST_LEAP), longest)
        while row is not None and leap and self._time < self._records.budget:
            was_empty = store.is_empty
            try:
                row = self._leap(store, row, min(leap, self._records.budget - self._time))
                leap = min(2 * leap, longest)
            except OutOfRoomError:
                store.forget()
                if was_empty:
                    leap = longest = leap // 2

    def _leap(self, store: TileStore, row: Runs, ticks: int) -> Runs | None:
        """Return the row so many ticks later, or None if something happened before then."""
        records = self._records
        triangle = store.triangle(row, ticks, min(self._network.generals))
        event = store.first_event(triangle, self._spend)
        if event is None:
            return self._land(store, triangle)
        together = event.volley == triangle.cells and not self._wrapped
        if together and records.until_first_firing:
            records.fire_all(self._time + event.tick)
            self.balance += event.tick * self._tick_cost
        else:
            self._move_to(self._row_with_wakings(store, triangle, event.tick - 1), event.tick - 1)
        return None

    def _land(self, store: TileStore, triangle: Triangle) -> Runs | None:
        """Return the last row of an uneventful leap, or None if it reached a fixed point."""
        ticks = triangle.ticks
        last = self._row_with_wakings(store, triangle, ticks)

        def is_last(tick: int) -> bool:
            return np.array_equal(store.row_after(triangle, tick, self._spend), last)

        if is_last(ticks - 1):
            self._move_to(last, bisect_left(range(ticks - 1), True, key=is_last) + 1, changed=False)
            return None
        self._move_to(last, ticks)
        return Runs.of(last)

    def _row_with_wakings(self, store: TileStore, triangle: Triangle, ticks: int) -> Longs:
        """Return the row so many ticks into a leap, and record the wakings if they are wanted."""
        woke_at = self.recorder().woke_at[: 0 if self._records.until_first_firing else None]
        return store.row_after(triangle, ticks, self._spend, woke_at, self._time)

    def _move_to(self, row: Longs, ticks: int, *, changed: bool = True) -> None:
        self.recorder().values = row.astype(np.uint32)
        self._time += ticks
        self.balance += ticks * self._tick_cost
        self._records.close_tick(self._time, 0, changed=changed)
        self._progress(self._time)

    def _spend(self, tiles: int) -> None:
        self._progress(self._time)
        self.balance -= tiles * TILE_COST
        if self.balance < 0:
            raise _TooCostlyError
