"""The tick barrier: no cell starts a tick until all have finished the one before.

Each cell waits in `next_tick`. The shard calls `tick`, which wakes them all and returns when all
are waiting again. In plain trio, the whole barrier is this:

    class PlainBarrier:
        def __init__(self, cells):
            self._cells, self._parked, self._closed = cells, trio.lowlevel.ParkingLot(), False

        async def next_tick(self, task):
            await self._parked.park()
            return not self._closed

        async def tick(self):
            await self._wait_until_all_are_parked()
            self._parked.unpark_all()
            await self._wait_until_all_are_parked()

        def close(self):
            self._closed = True
            self._parked.unpark_all()

        async def _wait_until_all_are_parked(self):
            while len(self._parked) < self._cells:
                await trio.lowlevel.checkpoint()

`Barrier` does the same with one trick. A trio task goes to sleep by yielding a request to the
scheduler, and is woken by being sent an outcome. trio builds a new request, a new outcome and
several coroutines each time, which costs far more than a cell's own work. But the scheduler only
reads the request and only passes the outcome on, so here every cell yields the same request and
is sent the same outcome, at every tick. trio does not promise that this works, so the tests run
the class above beside `Barrier` and compare the two.

With the plain barrier, a run takes about 2.4 times as long (benchmarks/emulator.py).
"""

import types
from collections.abc import Generator
from contextlib import closing
from typing import Final

import trio
from outcome import Outcome, Value
from trio.lowlevel import Abort, Task, reschedule, wait_task_rescheduled

# Every cell is woken with this. None unwraps it, which an outcome would allow only once.
_WAKE: Final = Value(None)


class Barrier:
    """Keeps a fixed number of cells in step. They must all be tasks in one cancel scope."""

    def __init__(self, cells: int) -> None:
        self._cells = cells
        self._parked: list[Task] = []
        self._closed = False
        # Run trio's own way of sleeping up to its `yield`, and keep the request that it yields.
        with closing(wait_task_rescheduled(self._on_cancel)) as sleep:
            self._sleep_request: object = sleep.send(None)

    @types.coroutine
    def next_tick(self, task: Task) -> Generator[object, Outcome[None], bool]:
        """Wait for the next tick, and return True. `task` must be the calling task.

        Returns False instead if the barrier is closed or the task is cancelled. The caller must
        then return.
        """
        self._parked.append(task)
        yield self._sleep_request
        return not self._closed

    @trio.lowlevel.enable_ki_protection
    async def tick(self) -> None:
        """Wake every cell, and return when all are waiting again.

        Raises trio.ClosedResourceError if the cells have ended.
        """
        await self._wait_until_all_are_parked()
        for task in self._parked:
            reschedule(task, _WAKE)
        self._parked.clear()
        await self._wait_until_all_are_parked()

    def close(self) -> None:
        """Have the waiting cells return, which is far cheaper than cancelling each."""
        if not self._closed:  # Cancelled cells are awake already, and must not be woken twice.
            for task in self._parked:
                reschedule(task, _WAKE)
        self._parked.clear()
        self._closed = True

    async def _wait_until_all_are_parked(self) -> None:
        # A cell waits for nothing but the barrier, so a turn or two of trio's loop parks them all.
        while len(self._parked) < self._cells and not self._closed:
            await trio.lowlevel.checkpoint()
        if self._closed:
            await trio.lowlevel.checkpoint_if_cancelled()
            raise trio.ClosedResourceError("the network has been shut down")

    def _on_cancel(self, _raise_cancel: object) -> Abort:
        """Let trio wake a cancelled cell. No tick can be completed without it."""
        self._closed = True
        return Abort.SUCCEEDED
