"""A conversation with one other process, over any transport."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Final

import trio

from fsspnet.model.errors import RunError
from fsspnet.net.cluster.wire import Message, WireError, pack, unpack

_FAREWELL_SECONDS: Final = 1


class PeerError(RunError):
    """Another process is lost, silent or wrong. The message names it."""


class Channel(ABC):
    """Every wait has a deadline, and every failure is a PeerError."""

    def __init__(self, peer: str) -> None:
        self.peer = peer

    @abstractmethod
    async def send_body(self, body: bytes) -> None: ...

    @abstractmethod
    async def receive_body(self) -> bytes: ...

    async def send(self, *message: object, within: float) -> None:
        with self._watching(within):
            await self.send_body(pack(message))

    async def receive(self, *kinds: str, within: float) -> Message:
        """The next message, which must be of one of these kinds."""
        with self._watching(within):
            message = unpack(await self.receive_body())
        if message[0] in kinds:
            return message
        if message[0] == "abort":
            raise PeerError(f"{self.peer} reports: {message[-1]}")
        raise PeerError(f"{self.peer} sent {message[0]!r} out of turn")

    async def abort(self, reason: str) -> None:
        """Say why this side is giving up, if the peer is still there to hear it."""
        with trio.CancelScope(shield=True), suppress(PeerError):
            await self.send("abort", reason, within=_FAREWELL_SECONDS)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Blame the peer for fields that cannot be taken apart."""
        try:
            yield
        except (ValueError, TypeError, LookupError) as error:
            raise PeerError(f"{self.peer} sent a malformed message ({error})") from error

    @contextmanager
    def _watching(self, seconds: float) -> Iterator[None]:
        try:
            with trio.fail_after(seconds):
                yield
        except trio.TooSlowError:
            raise PeerError(f"{self.peer} did not answer for {seconds:.3g} s") from None
        except (trio.BrokenResourceError, trio.ClosedResourceError):
            raise PeerError(f"lost the connection to {self.peer}") from None
        except WireError as error:
            raise PeerError(f"cannot talk to {self.peer}: {error}") from None
