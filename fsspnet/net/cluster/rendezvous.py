"""How a worker finds its coordinator, and then the other workers, over TCP.

The worker calls the coordinator, opens a port of its own, and says `hello` with that address. Once
enough workers have come, each gets the `job` with its number and everyone's address. It sets up its
shard, which tells it who its partners are, and connects to just those.
"""

import math
import os
import socket
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any

import trio

from fsspnet.net.cluster.channel import Channel, PeerError
from fsspnet.net.cluster.exchange import Exchange, partners, tree
from fsspnet.net.cluster.heartbeat import announce_suspensions
from fsspnet.net.cluster.roster import VERSION
from fsspnet.net.cluster.tcp import Address, TcpChannel, dial, listen
from fsspnet.net.cluster.worker import Assignment, CoordinatorLink, Terms, claim_core, run_share
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.shard import Shard


@dataclass(frozen=True)
class TcpWorker:
    """A worker that calls a coordinator over TCP. Its `work` is what `fsspnet worker` runs."""

    coordinator: Address
    secret: bytes
    accept: Callable[[Any], Assignment]
    """Turns the job that the coordinator sends into an assignment, or raises to refuse it."""
    join_timeout: float
    listen_on: Address | None = None
    patient: bool = False
    """Whether to wait for ever for a silent coordinator. A local worker dies with it anyway."""
    exit_process: Callable[[str], None] | None = None
    """Ends the process with a reason, from a thread. Give it if the process is the worker's own."""

    async def work(self) -> None:
        """Serve the coordinator's job, and come back for each retry. Raises RunError on failure."""
        while await self._attempt():
            pass

    async def _attempt(self) -> bool:
        """Join the coordinator and serve it once. Return whether it asks for a retry."""
        name = f"the coordinator at {self.coordinator}"
        with ExitStack() as channels:
            try:
                channel = await dial(self.coordinator, name, self.secret, self.join_timeout)
            except PeerError as error:
                raise error.at_tick(0) from None
            channels.enter_context(closing(channel))
            peers = _Peers(self.secret, channels)
            async with open_plain_nursery() as nursery:
                coordinator = await self._introduce(channel, peers, nursery)
                if self.exit_process:
                    nursery.start_soon(announce_suspensions, channel.send)
                again = await coordinator.serve(lambda: self._run_job(coordinator, peers))
        return again

    async def _introduce(
        self, channel: TcpChannel, peers: "_Peers", nursery: trio.Nursery
    ) -> CoordinatorLink:
        """Start listening for other workers, tell the coordinator where, and get its terms."""
        # Peers can reach this worker wherever the coordinator can, and no further.
        here = channel.socket.getsockname()[0]
        bound = await listen(nursery, self.listen_on or Address(here, 0), self.secret, peers.admit)
        host = here if bound.host in ("0.0.0.0", "::") else bound.host
        process = f"{socket.gethostname()}, pid {os.getpid()}"
        channel.send("hello", VERSION, process, host, bound.port)
        try:
            _, *terms = await channel.receive_within(self.join_timeout, "welcome")
        except PeerError as error:
            raise error.at_tick(0) from None
        return CoordinatorLink(
            channel, Terms(*terms), patient=self.patient, orphaned=self.exit_process
        )

    async def _run_job(self, coordinator: CoordinatorLink, peers: "_Peers") -> None:
        """Wait for the job, and run this worker's share of it until cancelled."""

        async def connect(shard: Shard) -> Exchange:
            coordinator.awaited = lambda: peers.awaited
            channels = await peers.connect(number, partners(shard, number, workers), directory)
            return Exchange(shard, channels, *tree(number, workers))

        _, number, directory, job = await coordinator.next_order("job")
        assignment, workers = self.accept(job), len(directory)
        if self.exit_process:
            claim_core(number, workers)
        await run_share(coordinator, assignment, number, workers, connect)


class _Peers:
    """Connects a worker to its partners. It calls those with lower numbers, and the rest call it.

    A partner may take long to set up, so there is no deadline. If one never answers, the
    coordinator reports a deadlock.
    """

    def __init__(self, secret: bytes, to_close: ExitStack) -> None:
        self.awaited: str | None = None
        self._secret, self._to_close = secret, to_close
        self._channels: dict[int, Channel] = {}
        self._arrival = trio.Event()

    async def admit(self, peer: TcpChannel) -> None:
        """Keep the channel of a worker that has called, under the number that it gives."""
        with peer.reading():
            _, number = await peer.receive("peer")
            self._channels.setdefault(number, self._to_close.enter_context(closing(peer)))
        self._arrival.set()

    async def connect(
        self, number: int, others: Sequence[int], directory: Sequence[Any]
    ) -> dict[int, Channel]:
        """Return a channel to each of `others`. `directory` has each worker's name and address."""
        for other in others:
            name, place = directory[other]
            address = Address(*place)
            if other < number:
                self.awaited = f"{name} to answer at {address}"
                peer = await dial(address, name, self._secret, math.inf)
                self._channels[other] = self._to_close.enter_context(closing(peer))
                peer.send("peer", number)
            while other not in self._channels:
                self.awaited, self._arrival = f"{name} to call", trio.Event()
                await self._arrival.wait()
            self._channels[other].peer = name
        return {other: self._channels[other] for other in others}
