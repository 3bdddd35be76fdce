"""The messages between processes, and the channels that carry them.

A message is a tuple of plain data whose first item names its kind, such as `("go", 500)`. It
travels as msgpack, so reading one never runs code. Those bytes are its *body*. MPI keeps bodies
apart by itself, and over TCP each is preceded by its length.

A run is the following conversation, and docs/formats.md gives the fields of every kind.

    worker                         coordinator
    hello       -->                                 only over TCP, once the secret is proved
                <--   welcome                       the terms, if both run the same fsspnet
    address     -->                                 where other workers can call
                <--   job                           what to run
                <--   rows..., start                the checkpoint to go on from, if any
                <--   go                            run until this time, or a possible end
    batch...    -->                                 reports; the workers trade `tick` meanwhile
                <--   count                         once the run has ended
    batch       -->                                 the counts of traffic
                <--   finish
    bye         -->

Either side may send `abort` with a reason at any point, and the other then raises a PeerError.
"""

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
    """Return a message's body. Raises WireError if it is too long to send."""
    body: bytes = msgpack.packb(message, unicode_errors="backslashreplace")
    if len(body) > MAX_MESSAGE_BYTES:
        raise WireError(f"a message of {len(body):,} bytes is over the cap")
    return body


def unpack(body: bytes) -> Message:
    """Return the message in a body. Raises WireError if there is none."""
    try:
        message = msgpack.unpackb(body, use_list=False)
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException) as error:
        raise WireError("a message is not valid msgpack") from error
    if type(message) is not tuple or not message or not isinstance(message[0], str):
        raise WireError("a message has no kind")
    return message


def delimit(body: bytes) -> bytes:
    """Put a body's length before it, so that `MessageReader` can find it in a stream."""
    return len(body).to_bytes(_HEADER_BYTES) + body


class MessageReader:
    """Cuts a stream into message bodies of at most `cap` bytes, however the bytes arrive."""

    def __init__(self, cap: int) -> None:
        self.cap = cap
        self._buffer = bytearray()

    def feed(self, data: bytes | bytearray) -> None:
        self._buffer += data

    def next_body(self) -> bytes | None:
        """Return the next body, or None until all of it has arrived.

        Raises WireError as soon as a length is over the cap, so that such a body is never stored.
        """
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
    """The other process has hung up, or has died."""


class Channel(ABC):
    """One end of an ordered, two-way conversation with another process, which `peer` names.

    Sending never waits, so two processes that send to each other at once cannot deadlock, and a
    heartbeat can be sent from a thread. Nor does it raise if the peer has gone. Whatever is wrong
    with the peer comes out in one place, as a PeerError from `receive`.
    """

    def __init__(self, peer: str) -> None:
        self.peer = peer
        self.broken = False
        """Whether a message could not be sent because the peer has gone."""

    @abstractmethod
    def send_body(self, body: bytes) -> None:
        """Start sending a body. Any thread may call this."""

    @abstractmethod
    async def flush(self) -> None:
        """Wait until what has been sent needs no more help from this process."""

    @abstractmethod
    async def receive_body(self) -> bytes:
        """Wait for the next body. Raises trio.BrokenResourceError if the peer has gone."""

    @abstractmethod
    def close(self) -> None:
        """Hang up. What has not been flushed may be lost."""

    def send(self, *message: object) -> None:
        self.send_body(pack(message))

    async def receive(self, *kinds: str) -> Message:
        """Wait for the next message, which must be of one of these kinds.

        Raises PeerError if the peer has gone, has aborted, or sends anything else.
        """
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
        """Do as `receive`, and also raise PeerError if nothing comes in this time."""
        async with move_on_after_awake(seconds):
            return await self.receive(*kinds)
        raise self.silent_for(seconds)

    def silent_for(self, seconds: float) -> PeerError:
        """Return the error that blames the peer for this much silence."""
        return PeerError(f"{self.peer} did not answer for {seconds:.3g} s")

    def malformed(self, error: Exception) -> PeerError:
        """Return the error that blames the peer for a message with the wrong fields."""
        return PeerError(f"{self.peer} sent a malformed message ({error})")

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turn an error in taking a message apart, within the block, into a PeerError."""
        try:
            yield
        except (ValueError, TypeError, LookupError) as error:
            raise self.malformed(error) from error
