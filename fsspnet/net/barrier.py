"""The tick barrier: no cell starts a tick until all have finished the one before."""

import types
from collections.abc import Generator
from contextlib import closing
from typing import Final

import trio
from outcome import Outcome, Value
from trio.lowlevel import Abort, Task, reschedule, wait_task_rescheduled

_GO: Final = Value(None)


class Barrier:
    """Parking here is most of what a cell's tick costs, so it is done on trio's lowest level.

    trio would build a request to sleep, and an outcome to wake with, for every task and tick.
    Neither ever differs, so the barrier makes one of each and reuses them.
    """

    def __init__(self, parties: int) -> None:
        self.time = 0
        self._parties = parties
        self._parked: list[Task] = []
        self._all_parked = trio.Event()
        self._cancelled = False
        with closing(wait_task_rescheduled(self._cancel)) as sleep:
            self._request_to_sleep = sleep.send(None)

    @types.coroutine
    def wait(self, task: Task) -> Generator[object, Outcome[None], None]:
        """Park `task`, the caller, until the next tick."""
        parked = self._parked
        parked.append(task)
        if len(parked) == self._parties:
            self._all_parked.set()
        woken_with = yield self._request_to_sleep
        if woken_with is not _GO:
            woken_with.unwrap()  # raises Cancelled

    async def tick(self) -> None:
        """Let every party take one step, and return when all are parked again."""
        await self._settle()
        if self._cancelled:
            await trio.lowlevel.checkpoint_if_cancelled()
            raise trio.ClosedResourceError("the network has been shut down")
        parked, self._parked = self._parked, []
        self._all_parked = trio.Event()
        self.time += 1
        for task in parked:
            reschedule(task, _GO)
        await self._settle()

    async def _settle(self) -> None:
        if len(self._parked) < self._parties:
            await self._all_parked.wait()

    def _cancel(self, _raise_cancel: object) -> Abort:
        self._cancelled = True
        return Abort.SUCCEEDED
