"""Real workers and a real coordinator in one process, over channels that count their messages."""

import math
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial

import trio

from fsspnet.model.records import Saved
from fsspnet.net.cluster.channel import Channel, PeerError
from fsspnet.net.cluster.coordinator import coordinate
from fsspnet.net.cluster.exchange import Exchange, partners, tree
from fsspnet.net.cluster.roster import open_roster
from fsspnet.net.cluster.worker import Assignment, CoordinatorLink, Terms, run_share
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.shard import LiveNetwork, Shard
from fsspnet.plans.plan import Plan

COORDINATOR = -1


class MemoryChannel(Channel):
    """The end at process `here` of a channel to process `there`, in memory."""

    def __init__(self, cluster: "MemoryCluster", here: int, there: int) -> None:
        super().__init__("the coordinator" if there == COORDINATOR else f"worker {there}")
        self._cluster, self._here, self._there = cluster, here, there
        self.inlet, self._outlet = trio.open_memory_channel[bytes](math.inf)
        self._trio = trio.lowlevel.current_trio_token()

    def send_body(self, body: bytes) -> None:
        self._trio.run_sync_soon(self._deliver, body)

    def _deliver(self, body: bytes) -> None:
        if (self._here, self._there) not in self._cluster.cut:
            self._cluster.messages.update([self._here, self._there])
            self._cluster.channel(self._there, self._here).inlet.send_nowait(body)

    async def receive_body(self) -> bytes:
        return await self._outlet.receive()

    async def flush(self) -> None:
        pass

    def close(self) -> None:
        pass


class MemoryCluster:
    """Runs a plan's workers as tasks. Its `open` is an `Opener` for `runner.Run`."""

    def __init__(self) -> None:
        self.messages = Counter[int]()
        """How many each process has sent or received, of any kind."""
        self.cut: set[tuple[int, int]] = set()
        """Senders and receivers between which messages are lost."""
        self._channels: dict[tuple[int, int], MemoryChannel] = {}

    def channel(self, here: int, there: int) -> MemoryChannel:
        if (here, there) not in self._channels:
            self._channels[here, there] = MemoryChannel(self, here, there)
        return self._channels[here, there]

    @asynccontextmanager
    async def open(self, plan: Plan, saved: Saved | None = None) -> AsyncIterator[LiveNetwork]:
        terms, numbers = Terms(plan.workers, plan.timeout), range(plan.workers)
        async with open_plain_nursery() as nursery, open_roster(terms) as roster:
            for number in numbers:
                nursery.start_soon(self._work, plan, terms, number)
            workers = [roster.add(self.channel(COORDINATOR, number)) for number in numbers]
            async with coordinate(roster, workers, plan.parts, saved, history=plan.history) as live:
                yield live

    async def _work(self, plan: Plan, terms: Terms, number: int) -> None:
        async def connect(shard: Shard) -> Exchange:
            others = partners(shard, number, plan.workers)
            peers = {other: self.channel(number, other) for other in others}
            return Exchange(shard, peers, *tree(number, plan.workers))

        coordinator = CoordinatorLink(self.channel(number, COORDINATOR), terms)
        assignment = Assignment(plan.squad, plan.history)
        work = partial(run_share, coordinator, assignment, number, plan.workers, connect)
        with suppress(PeerError):  # The coordinator has the first cause.
            await coordinator.serve(work)
