"""The tick barrier: no cell starts a tick until all have finished the one before."""

from collections.abc import Awaitable

import trio
from trio.lowlevel import Abort, Task, reschedule, wait_task_rescheduled


class Barrier:
    """Parks tasks on trio's lowest level, because this is the one suspension in a cell's tick."""

    def __init__(self, parties: int) -> None:
        self.time = 0
        self._parties = parties
        self._parked: list[Task] = []
        self._all_parked = trio.Event()
        self._cancelled = False
        self._on_cancel = self._cancel  # bound once, not once for each cell and tick

    def wait(self, task: Task) -> Awaitable[object]:
        """Park `task`, the caller, until the next tick."""
        parked = self._parked
        parked.append(task)
        if len(parked) == self._parties:
            self._all_parked.set()
        return wait_task_rescheduled(self._on_cancel)

    async def tick(self) -> None:
        """Let every party take one step, and return when all are parked again."""
        await self._settle()
        if self._cancelled:
            raise trio.ClosedResourceError("the network has been shut down")
        parked, self._parked = self._parked, []
        self._all_parked = trio.Event()
        self.time += 1
        for task in parked:
            reschedule(task)
        await self._settle()

    async def _settle(self) -> None:
        if len(self._parked) < self._parties:
            await self._all_parked.wait()

    def _cancel(self, _raise_cancel: object) -> Abort:
        self._cancelled = True
        return Abort.SUCCEEDED
