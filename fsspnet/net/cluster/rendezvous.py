"""How a worker finds its coordinator, and then the other workers, over TCP.

The worker calls the coordinator and says `hello`. Once welcome, it opens a port of its own and
sends that `address`. When enough workers have come, each gets the `job` with its number and all the
addresses. It sets up its shard, which tells it who its partners are, and connects to just those.

A worker that has reached the coordinator by loopback does not know what other hosts call its own.
So it gives no host, and each partner calls it at the host where that partner found the coordinator.
"""

import math
import os
import socket
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any, Final

import trio

from fsspnet.model.fingerprint import own_code
from fsspnet.net.cluster.channel import Channel, PeerError
from fsspnet.net.cluster.exchange import Exchange, partners, tree
from fsspnet.net.cluster.heartbeat import announce_suspensions
from fsspnet.net.cluster.roster import RELEASE
from fsspnet.net.cluster.tcp import Address, TcpChannel, dial, is_loopback, listen
from fsspnet.net.cluster.worker import Assignment, CoordinatorLink, Terms, claim_core, run_share
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.shard import Shard

_EVERY_INTERFACE: Final = ("0.0.0.0", "::")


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
            peers = _Peers(self.secret, channel.remote_host, channels)
            async with open_plain_nursery() as nursery:
                coordinator = await self._introduce(channel, peers, nursery)
                if self.exit_process:
                    nursery.start_soon(announce_suspensions, channel.send)
                again = await coordinator.serve(lambda: self._run_job(coordinator, peers))
        return again

    async def _introduce(
        self, channel: TcpChannel, peers: "_Peers", nursery: trio.Nursery
    ) -> CoordinatorLink:
        """Get the coordinator's terms, start listening for other workers, and tell it where."""
        channel.send("hello", RELEASE, f"{socket.gethostname()}, pid {os.getpid()}", own_code())
        try:
            _, its_host, *terms = await channel.receive_within(self.join_timeout, "welcome")
        except PeerError as error:
            raise error.at_tick(0) from None
        # Peers can reach this worker wherever they can reach the coordinator, and no further.
        here = channel.socket.getsockname()[0]
        is_beside = is_loopback(here)
        usual = Address(its_host if is_beside and its_host in _EVERY_INTERFACE else here, 0)
        host, port = await listen(nursery, self.listen_on or usual, self.secret, peers.admit)
        if host in _EVERY_INTERFACE:
            host = "" if is_beside else here
        channel.send("address", host, port)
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

    def __init__(self, secret: bytes, coordinators_host: str, to_close: ExitStack) -> None:
        self.awaited: str | None = None
        self._secret, self._coordinators_host, self._to_close = secret, coordinators_host, to_close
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
            name, (host, port) = directory[other]
            address = Address(host or self._coordinators_host, port)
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
