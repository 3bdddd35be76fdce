"""The messages between processes, and the channels that carry them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Final, TypeAlias

import msgpack
import trio

from fsspnet.model.errors import RunError
from fsspnet.net.cluster.heartbeat import move_on_after_awake

MAX_MESSAGE_BYTES: Final = 64 * 2**20
_HEADER_BYTES: Final = 4

Message: TypeAlias = tuple[Any, ...]
"""Its kind, which is a string, followed by its fields."""


class WireError(ValueError):
    """The bytes are not a message. Nothing after them can be trusted."""


def pack(message: Message) -> bytes:
    body: bytes = msgpack.packb(message, unicode_errors="backslashreplace")
    if len(body) > MAX_MESSAGE_BYTES:
        raise WireError(f"a message of {len(body):,} bytes is over the cap")
    return body


def unpack(body: bytes) -> Message:
    try:
        message = msgpack.unpackb(body, use_list=False)
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException) as error:
        raise WireError("a message is not valid msgpack") from error
    if type(message) is not tuple or not message or not isinstance(message[0], str):
        raise WireError("a message has no kind")
    return message


def delimit(body: bytes) -> bytes:
    return len(body).to_bytes(_HEADER_BYTES) + body


class MessageReader:
    """Cuts a stream into message bodies, however its bytes arrive."""

    def __init__(self, cap: int) -> None:
        self.cap = cap
        self._buffer = bytearray()

    def feed(self, data: bytes | bytearray) -> None:
        self._buffer += data

    def next_body(self) -> bytes | None:
        """None until a whole one has arrived. One over the cap is refused by its header."""
        if len(self._buffer) < _HEADER_BYTES:
            return None
        size = int.from_bytes(self._buffer[:_HEADER_BYTES])
        if size > self.cap:
            raise WireError(f"a message of {size:,} bytes is over the cap")
        end = _HEADER_BYTES + size
        if len(self._buffer) < end:
            return None
        body = bytes(self._buffer[_HEADER_BYTES:end])
        del self._buffer[:end]
        return body


class PeerError(RunError):
    """Another process is lost, silent or wrong. The message names it."""


class ConnectionLostError(PeerError):
    pass


class Channel(ABC):
    """Sending never waits or fails. Receiving finds out what is wrong, as a PeerError."""

    def __init__(self, peer: str) -> None:
        self.peer = peer
        self.broken = False
        """Whether a message could not be sent because the peer has gone."""

    @abstractmethod
    def send_body(self, body: bytes) -> None:
        """Start sending, from any thread."""

    @abstractmethod
    async def flush(self) -> None:
        """Wait until what has been sent needs no more help from this process."""

    @abstractmethod
    async def receive_body(self) -> bytes: ...

    @abstractmethod
    def close(self) -> None: ...

    def send(self, *message: object) -> None:
        self.send_body(pack(message))

    async def receive(self, *kinds: str) -> Message:
        """The next message, which must be of one of these kinds."""
        try:
            message = unpack(await self.receive_body())
        except (trio.BrokenResourceError, trio.ClosedResourceError):
            raise ConnectionLostError(f"lost the connection to {self.peer}") from None
        except WireError as error:
            raise PeerError(f"cannot talk to {self.peer}: {error}") from None
        if message[0] in kinds:
            return message
        if message[0] == "abort":
            raise PeerError(f"{self.peer} reports: {message[-1]}")
        raise PeerError(f"{self.peer} sent {message[0]!r} out of turn")

    async def receive_within(self, seconds: float, *kinds: str) -> Message:
        async with move_on_after_awake(seconds):
            return await self.receive(*kinds)
        raise self.silent_for(seconds)

    def silent_for(self, seconds: float) -> PeerError:
        return PeerError(f"{self.peer} did not answer for {seconds:.3g} s")

    def malformed(self, error: Exception) -> PeerError:
        return PeerError(f"{self.peer} sent a malformed message ({error})")

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Blame the peer for fields that cannot be taken apart."""
        try:
            yield
        except (ValueError, TypeError, LookupError) as error:
            raise self.malformed(error) from error
