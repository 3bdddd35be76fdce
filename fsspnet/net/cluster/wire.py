"""Messages on a byte stream: a 4-byte length, then that many bytes of msgpack."""

from typing import Any, Final, TypeAlias

import msgpack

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


class Reader:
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
