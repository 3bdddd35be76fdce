"""Channels between MPI ranks. Only byte buffers are sent, because mpi4py would pickle objects."""

import os
from array import array
from collections.abc import Callable
from enum import IntEnum
from itertools import accumulate
from typing import Final

import trio
from mpi4py import MPI

from fsspnet.net.cluster.channel import Channel
from fsspnet.net.cluster.wire import MAX_MESSAGE_BYTES, WireError

WORLD: Final = MPI.COMM_WORLD
_EAGER_SECONDS: Final = 0.003
_NAP_SECONDS: Final = 0.001
_yield_core = getattr(os, "sched_yield", lambda: None)  # for more ranks than cores


class Tag(IntEnum):
    """Rank 0 is both the coordinator and a worker, so each conversation has its own tag."""

    TO_WORKER = 0
    TO_COORDINATOR = 1
    BETWEEN_WORKERS = 2


class MpiChannel(Channel):
    """Polls, since a blocking MPI call could be neither timed out nor interrupted."""

    def __init__(self, rank: int, sends: Tag, receives: Tag) -> None:
        role = "the coordinator" if sends is Tag.TO_COORDINATOR else f"worker {rank}"
        super().__init__(f"{role} (rank {rank})")
        self._rank, self._sends, self._receives = rank, sends, receives
        self._unfinished: list[MPI.Request] = []

    async def send_body(self, body: bytes) -> None:
        await self._finish(WORLD.Isend(body, self._rank, self._sends))

    async def receive_body(self) -> bytes:
        status = MPI.Status()
        await _poll(lambda: WORLD.Iprobe(self._rank, self._receives, status))
        if status.Get_count() > MAX_MESSAGE_BYTES:
            raise WireError(f"a message of {status.Get_count():,} bytes is over the cap")
        body = bytearray(status.Get_count())
        await self._finish(WORLD.Irecv(body, self._rank, self._receives))
        return bytes(body)

    async def _finish(self, request: MPI.Request) -> None:
        self._unfinished.append(request)  # If we are cancelled, MPI still needs its buffer.
        await _poll(request.Test)
        self._unfinished.remove(request)


async def _poll(ready: Callable[[], bool]) -> None:
    eager_until = trio.current_time() + _EAGER_SECONDS
    while not ready():
        if trio.current_time() < eager_until:
            _yield_core()
            await trio.lowlevel.checkpoint()
        else:
            await trio.sleep(_NAP_SECONDS)


def gather_all(text: str) -> list[str]:
    """Every rank's text, on every rank."""
    mine, sizes = text.encode(errors="backslashreplace"), array("q", [0] * WORLD.size)
    WORLD.Allgather(array("q", [len(mine)]), sizes)
    joined = bytearray(sum(sizes))
    WORLD.Allgatherv(mine, [joined, list(sizes)])
    return [
        joined[end - size : end].decode()
        for size, end in zip(sizes, accumulate(sizes), strict=True)
    ]
