"""A directed link, which is a bounded channel, and the msgpack frames that it carries."""

from functools import lru_cache
from typing import Final

import msgpack


class Frame(bytes):
    """The msgpack encoding of one word, which remembers how many bits that word takes."""

    width: int


@lru_cache(maxsize=1 << 16)
def encode(word: int) -> Frame:
    width = word.bit_length()
    # msgpack's integers stop at 64 bits, so a wider word goes as big-endian bytes.
    frame = Frame(msgpack.packb(word if width <= 64 else word.to_bytes((width + 7) // 8)))
    frame.width = width
    return frame


def decode(frame: bytes) -> int:
    value = msgpack.unpackb(frame)
    if isinstance(value, bytes):
        return int.from_bytes(value)
    if type(value) is not int or value < 0:
        raise ValueError(f"a frame holds a word, not {type(value).__name__} data")
    return value


@lru_cache(maxsize=1 << 16)
def adopt(data: bytes) -> Frame:
    """The frame that another process has sent or saved. Raises ValueError if it is none."""
    return encode(decode(data))


SILENCE: Final = encode(0)
"""The frame of a cell that has nothing to say."""


class WordTooWideError(Exception):
    def __init__(self, frame: Frame) -> None:
        self.frame = frame


class Link:
    """A channel with two slots, since a cell may send this tick's frame before the last is read.

    The barrier guarantees a frame to read and room to send, so neither call ever has to wait.
    """

    __slots__ = ("_fitting", "_newer", "_older", "bits")

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self._fitting: Frame | None = None
        self._older: Frame | None = None
        self._newer: Frame | None = None

    def send(self, frame: Frame) -> None:
        if frame is not self._fitting:  # Most frames are the very one that was checked last.
            if frame.width > self.bits:
                raise WordTooWideError(frame)
            self._fitting = frame
        if self._older is None:
            self._older = frame
        elif self._newer is None:
            self._newer = frame
        else:
            raise RuntimeError("the link is full: its sender has run ahead of the barrier")

    def peek(self) -> Frame | None:
        """The frame that will be read next."""
        return self._older

    def receive(self) -> Frame:
        frame = self._older
        if frame is None:
            raise RuntimeError("the link is empty: its reader has run ahead of the barrier")
        self._older = self._newer
        self._newer = None
        return frame
