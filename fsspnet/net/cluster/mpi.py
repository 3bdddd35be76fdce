"""Talk between MPI ranks. Only byte buffers are sent, because mpi4py would pickle objects.

A run's ranks use channels. Ranks that work apart, as in `verify`, end by gathering everyone's exit
status. One that has failed first sends every rank an empty message, the alarm, so that those still
working can stop early and join it.
"""

import math
import os
import threading
from array import array
from collections import deque
from collections.abc import Callable
from enum import IntEnum
from itertools import accumulate
from time import monotonic, sleep
from typing import Final

import trio
from mpi4py import MPI

from fsspnet.net.cluster.channel import MAX_MESSAGE_BYTES, Channel, WireError
from fsspnet.net.cluster.exchange import Exchange
from fsspnet.net.shard import Shard

WORLD: Final = MPI.COMM_WORLD
_EAGER_SECONDS: Final = 0.01
_NAP_SECONDS: Final = 0.001
_LEISURE_SECONDS_A_RANK: Final = 0.01
_LONGEST_NAP_SECONDS: Final = 0.25
_calling_mpi = threading.Lock()  # Heartbeats use a thread, and MPI may allow one at a time.
_yield_core = getattr(os, "sched_yield", lambda: None)  # Ranks may outnumber the cores.
_ALARM_TAG: Final = 100
_STATUS_NAP_SECONDS: Final = 0.002
_unfinished: list[object] = []  # MPI keeps writing to the buffers of a gathering that timed out.


class Tag(IntEnum):
    """Rank 0 is both the coordinator and a worker, so each conversation has its own tag."""

    TO_WORKER = 0
    TO_COORDINATOR = 1
    BETWEEN_WORKERS = 2


class MpiChannel(Channel):
    """A channel to another rank, which sends with one tag and receives with another.

    It polls, since a blocking MPI call could be neither timed out nor interrupted.
    """

    def __init__(self, rank: int, sends: Tag, receives: Tag) -> None:
        role = "the coordinator" if sends is Tag.TO_COORDINATOR else f"worker {rank}"
        super().__init__(f"{role} (rank {rank})")
        self._rank, self._sends, self._receives = rank, sends, receives
        self._unsent: deque[MPI.Request] = deque()  # MPI needs their buffers until they are done.
        self._receiving: MPI.Request | None = None
        self._await = _poll if sends is Tag.BETWEEN_WORKERS else _poll_at_leisure

    def send_body(self, body: bytes) -> None:
        with _calling_mpi:
            self._unsent.append(WORLD.Isend(body, self._rank, self._sends))
            self._all_sent()

    async def flush(self) -> None:
        if self._unsent:
            await self._await(self._all_sent)

    def _all_sent(self) -> bool:
        """Drop the sends that have finished, and tell whether that was all of them."""
        while self._unsent and self._unsent[0].Test():
            self._unsent.popleft()
        return not self._unsent

    async def receive_body(self) -> bytes:
        status = MPI.Status()
        await self._await(lambda: WORLD.Iprobe(self._rank, self._receives, status))
        with _calling_mpi:
            if status.Get_count() > MAX_MESSAGE_BYTES:
                raise WireError(f"a message of {status.Get_count():,} bytes is over the cap")
            body = bytearray(status.Get_count())
            self._receiving = WORLD.Irecv(body, self._rank, self._receives)
        await self._await(self._receiving.Test)
        return bytes(body)

    def close(self) -> None:
        """Do nothing, since MPI has no connections to close."""


class CollectiveExchange(Exchange):
    """An exchange that combines the flags with `Iallreduce`, since MPI knows the best tree."""

    def __init__(self, shard: Shard) -> None:
        between = Tag.BETWEEN_WORKERS
        super().__init__(
            shard, {rank: MpiChannel(rank, between, between) for rank in shard.neighbours}
        )
        self._mine, self._everyones = array("i", [0]), array("i", [0])

    async def combine(self, flags: int) -> int:
        self.awaited, self._mine[0] = "the other ranks", flags
        with _calling_mpi:
            request = WORLD.Iallreduce(self._mine, self._everyones, MPI.BOR)
        await _poll(request.Test)
        return self._everyones[0]


def _check(ready: Callable[[], bool]) -> bool:
    """Call a test that uses MPI, while no other thread does."""
    with _calling_mpi:
        return ready()


async def _poll(ready: Callable[[], bool]) -> None:
    """Wait until `ready()`, spinning at first, since a wait within a tick is shorter than a nap."""
    eager_until = monotonic() + _EAGER_SECONDS
    while not _check(ready):
        if monotonic() < eager_until:
            _yield_core()
        else:
            await trio.sleep(_NAP_SECONDS)


async def _poll_at_leisure(ready: Callable[[], bool]) -> None:
    """Wait until `ready()`, with longer and longer naps.

    This is for talk with the coordinator. Rank 0 listens to every rank, and must leave its time to
    its own cells.
    """
    nap, longest = _NAP_SECONDS, min(_LEISURE_SECONDS_A_RANK * WORLD.size, _LONGEST_NAP_SECONDS)
    # The first call may only make MPI take a message in, and the second then finds it.
    while not (_check(ready) or _check(ready)):
        await trio.sleep(nap)
        nap = min(4 * nap, longest)


def gather_all(text: str) -> list[str]:
    """Return every rank's text, in order of rank. Every rank must call this."""
    mine, sizes = text.encode(errors="backslashreplace"), array("q", [0] * WORLD.size)
    WORLD.Allgather(array("q", [len(mine)]), sizes)
    joined = bytearray(sum(sizes))
    WORLD.Allgatherv(mine, [joined, list(sizes)])
    return [
        joined[end - size : end].decode()
        for size, end in zip(sizes, accumulate(sizes), strict=True)
    ]


def is_alarm_raised() -> bool:
    """Tell whether some rank has failed, and is waiting in `gather_statuses`."""
    return WORLD.Iprobe(MPI.ANY_SOURCE, _ALARM_TAG)


def gather_statuses(mine: int, within: float = math.inf) -> list[int] | None:
    """Return every rank's exit status, or None if some do not come `within` so many seconds.

    If `mine` is not 0, this raises the alarm. It polls, since a blocking MPI call could be neither
    timed out nor interrupted.
    """
    deadline = monotonic() + within
    sent, statuses = array("i", [mine]), array("i", [0] * WORLD.size)
    alarms = [WORLD.Isend(b"", rank, _ALARM_TAG) for rank in range(WORLD.size) if mine]
    gathering = WORLD.Iallgather(sent, statuses)
    _unfinished.append((sent, statuses))
    while not gathering.Test():
        if monotonic() > deadline:
            return None
        sleep(_STATUS_NAP_SECONDS)
    _unfinished.pop()
    for rank, status in enumerate(statuses):
        if status:
            WORLD.Recv(bytearray(), rank, _ALARM_TAG)
    MPI.Request.Waitall(alarms)
    return list(statuses)
